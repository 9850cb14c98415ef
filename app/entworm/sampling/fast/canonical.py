"""The μ at which the worms of a fixed charge run.

It changes no weight. But a worm gains exp(μ - m) for each step in time, so with a wrong μ on a cold lattice it would
run to the links at which the charge is held fixed, and stay there. So μ is tuned in slices of fixed work, which end
whether or not a worm is open.
"""

import numpy as np

from entworm.physics.point import Point

SURPLUS = 0.35  # the mean charge above Q to aim at, the open worm's included
SLICES = 600
REVERSALS = 40  # Until the correction has changed its sign so often, μ may be far off and no slice counts.
MOST_MU = 30.0
DONE, REVERSED, LAST, TOTAL = range(4)


class MuTuning:
    """This is Robbins and Monro's search, with Kesten's rule for the size of the steps."""

    def __init__(self, point: Point, mu: np.ndarray) -> None:
        self.point, self.mu = point, mu
        self.progress = np.zeros(4)
        self.work = max(4 * point.lattice.sites, 5000)

    @property
    def finished(self) -> bool:
        return bool(self.progress[DONE] >= SLICES)

    def correct(self, flux: float) -> None:
        """Correct μ after a slice. `flux` is Σ k over the temporal links, in the mean over the copies."""
        point, progress = self.point, self.progress
        excess = flux / point.nt - point.replicas * (point.charge or 0) - SURPLUS
        progress[REVERSED] += excess * progress[LAST] < 0
        progress[LAST] = excess
        step = np.clip(excess, -1, 1) / point.nt / (1 + progress[REVERSED] / 20)
        self.mu[0] = np.clip(self.mu[0] - step, -MOST_MU, MOST_MU)
        if progress[REVERSED] >= REVERSALS or abs(self.mu[0]) == MOST_MU:
            progress[DONE] += 1
            if progress[DONE] > SLICES // 2:
                progress[TOTAL] += self.mu[0]
        if self.finished:
            self.mu[0] = progress[TOTAL] / (SLICES - SLICES // 2)
