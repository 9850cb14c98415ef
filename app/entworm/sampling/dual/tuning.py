"""Wang–Landau tuning of the generalized worm's weights c, so that it visits all bins equally often."""

import math

import numpy as np

from entworm.kernels.dual.state import Worm
from entworm.statistics.bins import Arrays

# Each level lists the worms in an epoch, and what they add to -log c of a bin that is visited once per worm.
# The step ends up as 1/time: with a larger one, the slow diffusion of the head would leave dents in c.
SCHEDULE = ((16, 8), (32, 8), (64, 8), (128, 8), (256, 4), (512, 2), (1024, 1), (2048, 1), (4096, 1))
COARSE = 4  # The levels below this are repeated until an epoch is flat.
FINE = 6  # From this level on, a flat epoch ends the tuning.
MOST_EPOCHS = 16  # No level takes more, so that a histogram that never gets flat cannot stall the tuning.
LEVEL, EPOCH, DONE = range(3)


class WangLandau:
    """The tuning goes in epochs of a fixed number of worms, so its result does not depend on where a run is cut."""

    def __init__(self, worm: Worm) -> None:
        self.worm = worm
        self.progress = np.zeros(3, np.int64)
        self.before = worm.inverse_c.copy()
        self.reached = np.zeros(len(worm.inverse_c), np.uint8)
        self.state: Arrays = {"tuning": self.progress, "tuning_before": self.before, "tuning_reached": self.reached}
        self._begin_epoch()

    @property
    def frozen(self) -> bool:
        return bool(self.progress[LEVEL] == len(SCHEDULE))

    @property
    def updates_left(self) -> int:
        """Give the number of updates until this epoch ends."""
        return int(SCHEDULE[self.progress[LEVEL]][0] - self.progress[DONE])

    def count(self, updates: int) -> None:
        self.progress[DONE] += updates
        if self.updates_left:
            return
        level, epochs, flat = self.progress[LEVEL], self.progress[EPOCH] + 1, self._is_flat()
        if level < COARSE and not flat and epochs < MOST_EPOCHS:
            self.progress[:] = level, epochs, 0
        else:
            self.progress[:] = len(SCHEDULE) if flat and level >= FINE else level + 1, 0, 0
        self._begin_epoch()

    def _is_flat(self) -> bool:
        """Tell whether no new bin turned up, and each known one had at least half as many visits as Z."""
        rise = self.worm.inverse_c / self.before
        known = self.reached == 1
        self.reached |= rise > 1
        return bool(known.sum() == self.reached.sum() and rise[known].min() ** 2 > rise[-1])

    def _begin_epoch(self) -> None:
        inverse_c = self.worm.inverse_c
        inverse_c /= inverse_c[-1]
        self.before[:] = inverse_c
        if self.frozen:
            self.worm.boost[0] = 1
            # A bin out of reach has run up a huge c, which would trap the worm if the boundary opened a way to it.
            inverse_c[self.reached == 0] = 1
        else:
            worms, rise = SCHEDULE[self.progress[LEVEL]]
            self.worm.boost[0] = math.exp(rise / worms)
