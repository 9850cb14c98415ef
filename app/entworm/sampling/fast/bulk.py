"""One fixed geometry, treated evenly. An update is one sweep."""

import numpy as np

from entworm.kernels.stages import LOOPS
from entworm.physics.point import Point
from entworm.physics.region import Region
from entworm.physics.slow_modes import AMPLITUDE
from entworm.sampling.fast.base import FastSampler

TURN = 6  # sweeps
SMALL = 1000  # sites; a few worms change the charge of a smaller lattice
MORE_WORMS = 4  # for a light field, whose amplitude only the worms move, and the density with it


class BulkSampler(FastSampler):
    def __init__(self, point: Point, seed: np.random.SeedSequence, variables: str) -> None:
        super().__init__(point, seed, variables, focus=Region(point.space))

    def focus(self) -> None:
        """Where worms fill the lattice, ρ and the charge move only by many alternations, and few measurements do."""
        point = self.point
        filling = self.mix.mean_work(LOOPS) / max(point.lattice.sites, SMALL) if point.mu or point.charge else 0
        self.spread(settled=True, turn=TURN if filling > 0.1 else 1, worms=MORE_WORMS if self.matter[AMPLITUDE] else 1)
