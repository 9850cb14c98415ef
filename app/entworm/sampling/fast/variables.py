"""What a fast sampler needs from the variables that it runs on."""

from typing import Any, Protocol

import numpy as np

from entworm.kernels.clusters import Scratch
from entworm.kernels.lanes import WIDTH
from entworm.kernels.rng import seeded
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import Window


class Variables(Protocol):
    name: str  # as in the table of tallies
    copies: int  # of the lattice, in one chain
    state: Arrays
    recipes: list[Recipe]
    column_work: float  # of the stages in a focused round, for each replica of a column

    @property
    def system(self) -> Any:
        """What the kernels get."""

    def kernel(self, measures: str, window: Window) -> tuple[Any, ...]:
        """The entry point, then the arguments that it takes last."""

    def tune(self, mix: Mix) -> None:
        """Adapt the updates and the recipes to what has been counted."""


def lane_generators(seed: np.random.SeedSequence) -> np.ndarray:
    return np.transpose([seeded(child) for child in seed.spawn(WIDTH)]).copy()


def scratch(sites: int, components: int) -> Scratch:
    return Scratch(np.zeros(sites, np.uint32), np.zeros(sites), np.zeros(components))


def columns(prefix: str, records: np.ndarray) -> Arrays:
    return {f"{prefix}_{name}": records[name] for name in records.dtype.names or ()}
