"""kind: renyi with algorithm: fast."""

import math
from typing import Any

import numpy as np

from entworm.kernels.hybrid.boundary import COLUMN_WORK, ROUNDS, Boundary, run_renyi
from entworm.physics.point import Point
from entworm.physics.tallies import SeamTally
from entworm.sampling.hybrid.base import WARM_EPOCHS, HybridSampler, thermal_sweeps
from entworm.statistics.bennett import log_steps

FOCUSED_EPOCHS = 12
MEASURING_SHARE = 0.15  # of the work


class RenyiSampler(HybridSampler):
    """Thermalises evenly, since focused updates would leave the bulk cold; then turns to the seam."""

    def __init__(self, point: Point, seed: np.random.SeedSequence) -> None:
        super().__init__(point, seed)
        perp = point.leg.length
        last, first = (self.layout.number[ends] for ends in point.lattice.seam(point.leg.moving))
        self.boundary = Boundary(last, first, tilt=np.ones(perp), walk=np.zeros(2, np.int64))
        self.state |= {"tilt": self.boundary.tilt, "walk": self.boundary.walk}
        self.start_tallies(SeamTally)
        warm = math.ceil(thermal_sweeps(point) / WARM_EPOCHS / ROUNDS)
        self.epochs = [warm] * WARM_EPOCHS + [64 + 2 * perp] * FOCUSED_EPOCHS
        self.tune(0)

    def run(self, tally: Any, updates: int, work: int) -> int:
        return run_renyi(self.system, self.mix.stages, self.cursors, self.boundary, tally, updates, work)

    def tune(self, epoch: int) -> None:
        focused = self.mix.shares * COLUMN_WORK * self.point.leg.length / MEASURING_SHARE
        self.mix.tune(self.mix.even() if epoch < WARM_EPOCHS else focused, settled=epoch > WARM_EPOCHS // 2)
        self.flatten_histogram()

    def flatten_histogram(self) -> None:
        """Cancel the free energy of each step. One not yet seen from both sides borrows its neighbours'."""
        known = np.flatnonzero(np.minimum(self.trial.chance[0, :-1], self.trial.chance[1, 1:]) > 10)
        if len(known):
            steps = log_steps(self.trial.tries, self.trial.chance)
            self.boundary.tilt[:] = np.exp(-np.interp(np.arange(len(steps)), known, steps[known]))
