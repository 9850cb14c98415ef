"""One fixed geometry, treated evenly. An update is one sweep."""

import numpy as np

from entworm.kernels.stages import LOOPS
from entworm.physics.point import Point
from entworm.physics.region import Region
from entworm.sampling.fast.base import FastSampler

SMALL = 1000  # sites; a few worms change the charge of a smaller lattice


class BulkSampler(FastSampler):
    def __init__(self, point: Point, seed: np.random.SeedSequence, variables: str) -> None:
        super().__init__(point, seed, variables, focus=Region(point.space))

    def focus(self) -> None:
        """Where worms fill the lattice, the total charge is far slower than the fields."""
        point = self.point
        filling = self.mix.mean_work(LOOPS) / max(point.lattice.sites, SMALL) if point.mu or point.charge else 0
        self.spread(settled=True, worms=float(np.interp(filling, [0.02, 0.2], [1, 3])))
