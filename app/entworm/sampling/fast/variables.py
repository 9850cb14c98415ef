"""What a fast sampler needs from the variables that it runs on, and what both kinds of them share."""

import math
from typing import Any, Protocol

import numpy as np

from entworm.kernels.clusters import Scratch
from entworm.kernels.lanes.random import GENERATORS
from entworm.kernels.rng import seeded
from entworm.kernels.wiring import table_of
from entworm.physics.point import Point
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.sampling.fast.site_order import SiteOrder
from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import Window


class Variables(Protocol):
    name: str  # as in the table of tallies
    state: Arrays
    recipes: list[Recipe]
    column_work: float  # of the stages in a focused round, for each replica of a column

    @property
    def system(self) -> Any:
        """What the kernels get."""

    def kernel(self, measures: str, window: Window) -> tuple[Any, ...]:
        """The entry point, then the arguments that it takes last."""

    def tune(self, mix: Mix) -> None:
        """Adapt to what has been counted, and to the new rates."""


def common_parts(point: Point, order: SiteOrder, seed: np.random.SeedSequence, components: int) -> dict[str, Any]:
    """The fields that the systems of both variables have, besides the variables themselves and the sources."""
    lattice, ends = point.lattice, 2 * point.replicas * point.leg.length
    room = lattice.sites if components else 0
    return {
        "neighbours": table_of(order.renumbered(lattice.neighbours(point.leg.base)), ends),
        "ends": ends,
        "rng": seeded(seed),
        "lane_rng": np.transpose([seeded(child) for child in seed.spawn(GENERATORS)]).copy(),
        "scratch": Scratch(np.zeros(room, np.uint32), np.zeros(room), np.zeros(components)),
        "kappa": (point.model.kappa,) * (2 * lattice.d),
        "lam": point.model.lam,
    }


def aligned(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(size + 64, np.uint8)
    start = -room.ctypes.data % 64
    return room[start : start + size].view(dtype).reshape(shape)


def columns(prefix: str, records: np.ndarray) -> Arrays:
    return {f"{prefix}_{name}": records[name] for name in records.dtype.names or ()}
