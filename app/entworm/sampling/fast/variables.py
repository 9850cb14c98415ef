"""What a fast sampler needs from the variables that it runs on, and what both kinds of them share."""

import math
from typing import Any, Protocol

import numpy as np

from entworm.kernels.clusters import Scratch
from entworm.kernels.lanes.random import GENERATORS
from entworm.kernels.rng import seeded
from entworm.kernels.stages import SHIFTS, TURNS
from entworm.kernels.survey import SUMS, survey
from entworm.kernels.wiring import ACROSS, AFTER, BEFORE, INWARDS, table_of
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.slow_modes import SLOW_MODES
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.ties import replicas_of
from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import Window


class Variables(Protocol):
    name: str  # as in the table of tallies
    state: Arrays

    def recipes(self, susceptibility: float) -> list[Recipe]:
        """For a point at which a free worm, or on the spins a cluster, has this mean size. It is 0 until counted."""

    @property
    def system(self) -> Any:
        """What the kernels get."""

    def gauges(self) -> np.ndarray:
        """Give some sums over the lattice [sum, copy], which stop drifting when a copy is in equilibrium."""

    def kernel(self, measures: str, window: Window) -> tuple[Any, ...]:
        """The entry point, then the arguments that it takes last."""

    def tune(self, mix: Mix) -> None:
        """Adapt to what has been counted, and to the new rates."""


def common_parts(point: Point, order: SiteOrder, seed: np.random.SeedSequence, components: int) -> dict[str, Any]:
    """The fields that the systems of both variables have, besides the variables themselves and the sources."""
    lattice, ends = point.lattice, 2 * point.replicas * point.leg.length
    room, model = lattice.sites if components else 0, point.model
    neighbours = order.renumbered(lattice.glued(point.successors(point.leg.base)))
    return {
        "neighbours": table_of(neighbours, ends),
        "ends": ends,
        "partners": _partners(point, order, neighbours[:ends]),
        "rng": seeded(seed),
        "lane_rng": np.transpose([seeded(child) for child in seed.spawn(GENERATORS)]).copy(),
        "scratch": Scratch(np.zeros(room + 1, np.uint32), np.zeros(room + 1), np.zeros(components)),
        "replicas": replicas_of(point, order, neighbours, components),
        "moves": np.zeros((len(SLOW_MODES), COPIES)),
        "kappa": (*[model.kappa] * (lattice.d - 1), model.time_hopping) * 2,
        "lam": model.lam,
    }


def _partners(point: Point, order: SiteOrder, neighbours: np.ndarray) -> np.ndarray:
    """Make the table `s.partners` of wiring.py, from the neighbours of the ends."""
    leg, forwards, backwards = point.leg, point.lattice.d - 1, 2 * point.lattice.d - 1
    last, first = (order.number[sites] for sites in point.lattice.seam(leg.moving))
    partners = np.zeros((len(neighbours), 4), np.int32)
    partners[last, ACROSS], partners[last, INWARDS] = forwards, neighbours[last, backwards]
    partners[first, ACROSS], partners[first, INWARDS] = backwards, neighbours[first, forwards]
    for when, region in ((BEFORE, leg.base), (AFTER, leg.region)):
        following = np.take_along_axis(first, point.successors(region)[leg.moving.columns], axis=1)
        partners[last, when], partners[following, when] = following, last
    return partners


def field_sums(system: Any) -> np.ndarray:
    """Give the rows of kernels/survey.py."""
    sums = np.zeros((len(SUMS), COPIES))
    if system.field.shape[1]:
        survey(system, sums)
    return sums


def whole_moves(point: Point, components: int) -> list[Recipe]:
    """What they get in a focused round, beyond the least, follows from what they achieve: see slow.py."""
    kinds = [TURNS, SHIFTS][: (1 + point.model.is_linear) * (components > 0)]
    return [Recipe(kind, 0.1, 1e-6, 0.0, 1.0) for kind in kinds]


def aligned(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(size + 64, np.uint8)
    start = -room.ctypes.data % 64
    return room[start : start + size].view(dtype).reshape(shape)


def columns(prefix: str, records: np.ndarray) -> Arrays:
    return {f"{prefix}_{name}": records[name] for name in records.dtype.names or ()}
