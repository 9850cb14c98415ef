"""The first half of an automatic thermalisation, which lasts until the copies have met.

Half of them start ordered and half disordered, so they approach equilibrium from opposite sides. What is left of their
starts then cancels in their mean, and shows in their scatter. Only the copies' states decide, so a run repeats exactly.
"""

import math

import numpy as np

from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.sampling.fast.starts import disordered

MOST_SUMS = 7  # A reading holds up to so many sums over the lattice, for each copy.
READINGS = 4  # So many are kept. The oldest was taken after about half as many sweeps as the newest.
FEWEST_SWEEPS = 16
USUAL_SWEEPS = 128
FEWEST_SITE_UPDATES = 2**17  # A small lattice hides its transient in noise, and its usual sweeps take no time.
MEMORY = 0.7  # If two readings correlate more than this over the copies, the copies remember their past.
SWEEPS, TWO_STARTS = range(2)


class Meeting:
    def __init__(self, point: Point) -> None:
        self.point = point
        self.progress = np.array([0, disordered(point).any()], np.int64)
        self.readings = np.zeros((READINGS, MOST_SUMS, COPIES))

    @property
    def sweeps(self) -> int:
        return int(self.progress[SWEEPS])

    @property
    def next_sweeps(self) -> int:
        """Give the number of sweeps until the next reading."""
        return max(self.sweeps // 4, 1)

    def read(self, sums: np.ndarray) -> None:
        """Note sums[sum over the lattice, copy] after the `next_sweeps`."""
        self.progress[SWEEPS] += self.next_sweeps
        self.readings[:] = np.roll(self.readings, -1, axis=0)
        self.readings[-1, : len(sums)] = sums

    def has_met(self) -> bool:
        fewest = np.clip(FEWEST_SITE_UPDATES // self.point.lattice.sites, FEWEST_SWEEPS, USUAL_SWEEPS)
        if self.sweeps < fewest or not self.progress[TWO_STARTS]:
            return False
        earlier, now = self.readings[0], self.readings[-1]
        return not (halves_are_apart(now, disordered(self.point)) or all_drift(earlier, now) or remember(earlier, now))

    def gives_up(self, susceptibility: float) -> bool:
        """A disordered start can trap a vortex. So the wait has a limit, which grows with the correlation length."""
        length = min(2 * math.sqrt(susceptibility), max(self.point.lattice.shape))
        return self.sweeps >= USUAL_SWEEPS + 6 * length


def halves_are_apart(sums: np.ndarray, half: np.ndarray) -> bool:
    """Tell whether some sum is higher in all copies of one half than in any of the other."""
    ours, theirs = sums[:, half], sums[:, ~half]
    return bool(((ours.min(axis=1) > theirs.max(axis=1)) | (ours.max(axis=1) < theirs.min(axis=1))).any())


def all_drift(earlier: np.ndarray, now: np.ndarray) -> bool:
    """Tell whether some sum has moved the same way in all copies, as the charge does while a condensate fills."""
    return bool(((now > earlier).all(axis=1) | (now < earlier).all(axis=1)).any())


def remember(earlier: np.ndarray, now: np.ndarray) -> bool:
    """Tell whether the copies that were high in some sum are still the high ones, as a trapped one would be."""
    a, b = (sums - sums.mean(axis=1, keepdims=True) for sums in (earlier, now))
    return bool(((a * b).sum(axis=1) > MEMORY * np.sqrt((a * a).sum(axis=1) * (b * b).sum(axis=1))).any())
