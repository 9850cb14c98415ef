"""kind: fixed, without correlators. An update is one sweep."""

import math
from typing import Any

import numpy as np

from entworm.kernels.hybrid.bulk import Axes, run_fixed
from entworm.physics.point import Point
from entworm.physics.tallies import BulkTally
from entworm.sampling.hybrid.base import WARM_EPOCHS, HybridSampler, thermal_sweeps


class FixedSampler(HybridSampler):
    def __init__(self, point: Point, seed: np.random.SeedSequence) -> None:
        super().__init__(point, seed)
        j = point.model.charged_source or 1.0
        self.axes = Axes(point.space[0], point.model.sources[0] / j, point.model.sources[1] / j)
        self.start_tallies(BulkTally)
        self.epochs = [math.ceil(thermal_sweeps(point) / WARM_EPOCHS)] * WARM_EPOCHS
        self.tune(0)

    def run(self, tally: Any, updates: int, work: int) -> int:
        return run_fixed(self.system, self.mix.stages, self.cursors, self.axes, tally, updates, work)

    def tune(self, epoch: int) -> None:
        self.mix.tune(self.mix.even(), settled=epoch > WARM_EPOCHS // 2)
