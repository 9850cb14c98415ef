"""kind: renyi with algorithm: fast."""

import math

import numpy as np

from entworm.kernels.hybrid.boundary import COLUMN_WORK, ROUNDS, Boundary, SeamTally, run_renyi
from entworm.observables.bennett import log_steps
from entworm.physics.point import Point
from entworm.sampling.hybrid.base import WARM_EPOCHS, HybridSampler, thermal_sweeps

FOCUSED_EPOCHS = 12
MEASURING_SHARE = 0.15  # of the work


class RenyiSampler(HybridSampler):
    """Thermalises evenly, since focused updates would leave the bulk cold; then turns to the seam."""

    def __init__(self, point: Point, seed: np.random.SeedSequence) -> None:
        super().__init__(point, seed)
        perp = point.lattice.perp
        last, first = (self.layout.number[ends] for ends in point.lattice.seam(point.ell))
        self.boundary = Boundary(last, first, tilt=np.ones(perp), walk=np.zeros(2, np.int64))
        self.state |= {"tilt": self.boundary.tilt, "walk": self.boundary.walk}
        self.start_tallies(SeamTally(*map(np.zeros, [(2, perp + 1)] * 4 + [perp + 1, 1, 1, 1])))
        warm = math.ceil(thermal_sweeps(point) / WARM_EPOCHS / ROUNDS)
        self.epochs = [warm] * WARM_EPOCHS + [64 + 2 * perp] * FOCUSED_EPOCHS
        self.tune(0)

    def run(self, tally: SeamTally, updates: int, work: int) -> int:
        return run_renyi(self.system, self.mix.stages, self.cursors, self.boundary, tally, updates, work)

    def tune(self, epoch: int) -> None:
        focused = self.mix.shares * COLUMN_WORK * self.point.lattice.perp / MEASURING_SHARE
        self.mix.tune(self.mix.even() if epoch < WARM_EPOCHS else focused, settled=epoch > WARM_EPOCHS // 2)
        self.flatten_histogram()

    def flatten_histogram(self) -> None:
        """Cancel the free energy of each step. One not yet seen from both sides borrows its neighbours'."""
        known = np.flatnonzero(np.minimum(self.trial.chance[0, :-1], self.trial.chance[1, 1:]) > 10)
        if len(known):
            steps = log_steps(self.trial.tries, self.trial.chance)
            self.boundary.tilt[:] = np.exp(-np.interp(np.arange(len(steps)), known, steps[known]))
