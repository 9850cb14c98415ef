"""One fixed geometry, treated evenly. An update is one sweep."""

import numpy as np

from entworm.physics.point import Point
from entworm.physics.region import Region
from entworm.sampling.fast.base import FastSampler


class BulkSampler(FastSampler):
    def __init__(self, point: Point, seed: np.random.SeedSequence, variables: str) -> None:
        super().__init__(point, seed, variables, focus=Region(point.space))

    def focus(self) -> None:
        self.spread(settled=True)
