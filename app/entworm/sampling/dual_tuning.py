"""Wang–Landau tuning of the generalized worm's weights c, so that it visits all bins equally often."""

import math

import numpy as np

from entworm.kernels.dual.state import Worm
from entworm.sampling.sampler import Arrays

LEVELS = 8  # a visit adds 1/2, 1/4 ... 1/256 to -log c
RISE = 8  # what a round adds to -log c of Z, and of each bin if the histogram is flat
MOST_ROUNDS = 12  # at one level, so that a histogram that never gets flat cannot stall the tuning
LEVEL, ROUND, DONE = range(3)


class WangLandau:
    """Works in rounds of a fixed number of worms, and halves its step after each round that was flat."""

    def __init__(self, worm: Worm) -> None:
        self.worm = worm
        self.progress = np.zeros(3, np.int64)
        self.before = worm.profile.copy()
        self.reached = np.zeros(len(worm.profile), np.uint8)
        self.state: Arrays = {"tuning": self.progress, "tuning_before": self.before, "tuning_reached": self.reached}
        self._set_boost()

    @property
    def frozen(self) -> bool:
        return bool(self.progress[LEVEL] == LEVELS)

    @property
    def updates_left(self) -> int:
        """In this round."""
        return int(RISE * 2 ** (self.progress[LEVEL] + 1) - self.progress[DONE])

    def count(self, updates: int) -> None:
        self.progress[DONE] += updates
        if self.updates_left:
            return
        settled = self._is_flat() or self.progress[ROUND] + 1 == MOST_ROUNDS
        self.progress[:] = self.progress[LEVEL] + settled, 0 if settled else self.progress[ROUND] + 1, 0
        profile = self.worm.profile
        profile /= profile[-1]
        if self.frozen:
            # A bin out of reach has run up a huge c, which would trap the worm if the boundary opened a way to it.
            profile[self.reached == 0] = 1
        self.before[:] = profile
        self._set_boost()

    def _is_flat(self) -> bool:
        """Whether no new bin turned up, and each known one had at least half as many visits as Z."""
        rise = self.worm.profile / self.before
        known = self.reached == 1
        self.reached |= rise > 1
        return bool(known.sum() == self.reached.sum() and rise[known].min() > math.exp(RISE / 2))

    def _set_boost(self) -> None:
        self.worm.boost[0] = 1 if self.frozen else math.exp(0.5 ** (self.progress[LEVEL] + 1))
