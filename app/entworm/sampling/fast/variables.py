"""What the hybrid variables and the spins share."""

import math
from typing import Any

import numpy as np

from entworm.kernels.clusters import Scratch
from entworm.kernels.lanes.random import GENERATORS
from entworm.kernels.lattice_sums import SUMS, sum_fields
from entworm.kernels.rng import seeded
from entworm.kernels.stages import GLOBAL_ROTATIONS, GLOBAL_SHIFTS, STORED_NAMES
from entworm.kernels.wiring import PARTNERS, table_of
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.slow_modes import SLOW_MODES
from entworm.sampling.fast.mix import Recipe
from entworm.sampling.fast.replicas import replicas_of
from entworm.sampling.fast.site_order import SiteOrder
from entworm.statistics.bins import Arrays


def common_parts(point: Point, order: SiteOrder, seed: np.random.SeedSequence, components: int) -> dict[str, Any]:
    """Make the entries that `Spins` and the hybrid `System` have in common."""
    lattice, ends = point.lattice, 2 * point.replicas * point.leg.length
    room, model = lattice.sites if components else 0, point.model
    neighbours = order.renumbered(lattice.glued(point.successors(point.leg.base)))
    return {
        "neighbours": table_of(neighbours, ends),
        "ends": ends,
        "partners": _partners(point, order, neighbours[:ends]),
        "rng": seeded(seed),
        "lane_rng": np.transpose([seeded(child) for child in seed.spawn(GENERATORS)]).copy(),
        "scratch": Scratch(np.zeros(room, np.uint32), np.zeros(room), np.zeros(components)),
        "replicas": replicas_of(point, order, neighbours, components),
        "moves": np.zeros((len(SLOW_MODES), COPIES)),
        "kappa": (*[model.kappa] * (lattice.d - 1), model.time_hopping) * 2,
        "lam": model.lam,
    }


def _partners(point: Point, order: SiteOrder, neighbours: np.ndarray) -> np.ndarray:
    """Make the table `s.partners` of wiring.py, from the neighbours of the ends."""
    leg, forwards, backwards = point.leg, point.lattice.d - 1, 2 * point.lattice.d - 1
    last, first = (order.number[sites] for sites in point.lattice.seam(leg.moving))
    partners = np.zeros(len(neighbours), PARTNERS)
    partners["across"][last], partners["inwards"][last] = forwards, neighbours[last, backwards]
    partners["across"][first], partners["inwards"][first] = backwards, neighbours[first, forwards]
    for when, region in (("before", leg.base), ("after", leg.region)):
        following = np.take_along_axis(first, point.successors(region)[leg.moving.columns], axis=1)
        partners[when][last], partners[when][following] = following, last
    return partners


def field_sums(system: Any) -> np.ndarray:
    """Give the sums of kernels/lattice_sums.py, which are 0 if the field has no components."""
    sums = np.zeros((len(SUMS), COPIES))
    if system.field.shape[1]:
        sum_fields(system, sums)
    return sums


def global_moves(point: Point, components: int) -> list[Recipe]:
    """Give the recipes of the global moves. A token focused work makes their stages exist, and slow.py adds to it."""
    if not components:
        return []
    kinds = [GLOBAL_ROTATIONS, GLOBAL_SHIFTS] if point.model.is_linear else [GLOBAL_ROTATIONS]
    return [Recipe(kind, 0.1, 1e-6, 0.0, 1.0) for kind in kinds]


def aligned(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    """Make an array of zeros that starts on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(size + 64, np.uint8)
    start = -room.ctypes.data % 64
    return room[start : start + size].view(dtype).reshape(shape)


def stored_fields(prefix: str, records: np.ndarray) -> Arrays:
    """Give a view of each field of the records, under its name in a checkpoint."""
    return {f"{prefix}_{STORED_NAMES.get(name, name)}": records[name] for name in records.dtype.names or ()}
