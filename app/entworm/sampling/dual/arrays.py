"""The arrays of a fresh chain on the dual variables."""

import math

import numpy as np

from entworm.kernels.dual.state import CURSOR, OPEN, STAGE, Config, Snake, Tallies, Worm
from entworm.physics.channels import MINUS, PLUS, channels, sourced
from entworm.physics.point import Point
from entworm.physics.tallies import DualTally, tally_shapes
from entworm.physics.weights import pair_factors, source_strengths
from entworm.statistics.bins import Arrays

STAGES_PER_REPLICA = 512  # This is room for differences of k across the seam. Needing more is an error.
PATIENCE = 1_000_000  # A plaquette update is rejected after so many steps. An ordinary one takes some hundreds.


def empty_config(point: Point) -> Config:
    model, lattice = point.model, point.lattice
    d = lattice.d
    fugacity = np.ones((model.N, 2 * d))
    fugacity[PLUS, d - 1] = fugacity[MINUS, 2 * d - 1] = math.exp(point.mu)
    fugacity[MINUS, d - 1] = fugacity[PLUS, 2 * d - 1] = math.exp(-point.mu)
    moduli = [model.charged_source] * 2 + list(model.sources[2:])
    condensates = [j / modulus / modulus if j else 0.0 for j, modulus in zip(model.sources, moduli, strict=True)]
    return Config(
        bonds=np.zeros((model.N, lattice.sites, d + 1), np.int32),
        pairs=np.zeros((model.N, lattice.sites), np.int32),
        flux=np.zeros(d + 1, np.int64),
        neighbours=lattice.neighbours(point.leg.base).astype(np.int32),
        couplings=np.column_stack([np.full((model.N, d), model.kappa), source_strengths(model)]),
        pair_factors=pair_factors(model.N, model.lam),
        fugacity=fugacity,
        scales=np.array([*condensates, 1 / point.space[0]]),
    )


def untuned_worm(point: Point) -> Worm:
    shape, pairs = point.lattice.shape, channels(point.model)
    places = np.indices(shape).reshape(len(shape), -1)
    channel = np.zeros((point.model.N,) * 2, np.int64)
    channel[tuple(np.transpose(pairs))] = np.arange(len(pairs))
    # Differences run from 1 - extent to extent - 1, which puts a zero difference in the middle of the table.
    separations = np.pad(np.arange(places.shape[1], dtype=np.int32).reshape(shape), [(n - 1, 0) for n in shape], "wrap")
    resolved = tally_shapes(point).get("by_tail", (1, 1, 1, *shape))[3:]
    return Worm(
        ends=np.zeros(OPEN + 1, np.int64),
        inverse_c=np.ones(len(pairs) * places.shape[1] + 1),
        boost=np.ones(1),
        channel=channel,
        sourced=np.array(sourced(point.model), np.int64),
        keys=np.array(np.ravel_multi_index(tuple(places), separations.shape), np.int32),
        separations=separations.ravel(),
        tail_slots=((places[0] * point.nt + places[-1] % point.nt) * math.prod(resolved)).astype(np.int32),
        head_slots=np.array(np.ravel_multi_index(tuple(places), resolved, mode="clip"), np.int32),
    )


def resting_snake(point: Point) -> Snake:
    d, (last, first) = point.lattice.d, point.lattice.seam(point.leg.moving)
    p_boundary = point.p_boundary if point.leg.length else 0.0
    return Snake(
        cursor=np.zeros(1, CURSOR)[0],
        stages=np.zeros((STAGES_PER_REPLICA + 2 * point.model.N) * point.replicas, STAGE),
        ways=np.zeros(2 * len(point.space), np.int64),
        last=last.astype(np.int64),
        first=first.astype(np.int64),
        spare=np.zeros(point.replicas, np.int64),
        saved=np.zeros((2, point.replicas, 2 * d - 1, point.model.N, d + 1), np.int32),
        patience=np.array([PATIENCE]),
        shares=np.array([1 - p_boundary, p_boundary * point.plaquette_share, p_boundary * (1 - point.plaquette_share)]),
    )


def as_tally(point: Point, sums: Arrays) -> Tallies:
    """Make flat views of the sums, for the kernels."""
    flat: Arrays = {name: sums.get(name, np.zeros(0)).reshape(-1) for name in DualTally._fields}
    flat["by_tail"] = flat["by_tail"].reshape(len(channels(point.model)), -1)
    return DualTally(**flat)
