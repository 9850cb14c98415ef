"""Sums of measurements in a bounded number of bins. A *slot* is the place of one bin in the arrays."""

from dataclasses import dataclass, replace

import numpy as np

Arrays = dict[str, np.ndarray]

MOST_SLOTS = 256
FEWEST_SLOTS = 32
COARSE_SLOTS = 16
MEMORY = 32 * 2**20  # Large tallies get fewer slots, down to FEWEST_SLOTS, to stay within so many bytes.
SMALL = 4096  # A tally of at most so many entries also keeps the first update of each bin.
FIRST = ".first"
COVERED = ".covered"


def capacity(tally_bytes: int) -> int:
    """Give the number of slots for tallies of this total size."""
    slots = MOST_SLOTS
    while slots > FEWEST_SLOTS and slots * tally_bytes > MEMORY:
        slots //= 2
    return slots


def tallies_in(sums: Arrays) -> list[str]:
    return [name for name in sums if not name.endswith((FIRST, COVERED))]


@np.errstate(all="ignore")
def completed(sums: Arrays) -> Arrays:
    """Scale a tally that missed some of the `updates` to what it would be over all, so that its mean is right."""
    partial = [name for name in tallies_in(sums) if name + COVERED in sums]
    return sums | {name: (sums[name].T * (sums["updates"] / sums[name + COVERED]).T.ravel()).T for name in partial}


@dataclass
class Bins:
    """The bins of a chain are `closed` full ones of `length` updates, then the open one with `filled` updates.

    sums[name][slot] is a tally's sum over a bin. When the slots run out, neighbours merge and the length doubles.
    sums[name + FIRST][slot] is the bin's first update alone: tau_int needs the scatter of single updates.
    sums[name + COVERED][slot] counts the updates that added to a tally, if that is not all of them.
    """

    sums: Arrays
    length: int = 1
    closed: int = 0
    filled: int = 0

    @classmethod
    def like(cls, tally: Arrays) -> "Bins":
        kept = tally | {name + FIRST: value for name, value in tally.items() if value.size <= SMALL}
        slots = capacity(sum(value.nbytes for value in kept.values()))
        return cls({name: np.zeros((slots, *value.shape)) for name, value in kept.items()})

    def coarse(self, tally: Arrays) -> "Bins":
        """Make a few long bins, empty so far, for other tallies. `add` fills them whenever one of our bins closes."""
        updates, length = self.closed * self.length, 1
        while updates >= COARSE_SLOTS * length:
            length *= 2
        sums = {name: np.zeros((COARSE_SLOTS, *value.shape)) for name, value in tally.items()}
        return Bins(sums, length, *divmod(updates, length))

    def with_coarse_slots(self) -> "Bins":
        """Give the coarse bins of format 3, which had fewer slots, room for as many as new ones have."""
        spare = {name: [(0, COARSE_SLOTS - len(sums))] + [(0, 0)] * (sums.ndim - 1) for name, sums in self.sums.items()}
        return replace(self, sums={name: np.pad(sums, spare[name]) for name, sums in self.sums.items()})

    @property
    def slots(self) -> int:
        return len(next(iter(self.sums.values())))

    @property
    def updates(self) -> int:
        return self.closed * self.length + self.filled

    @property
    def room(self) -> int:
        """Count the updates until `record` is due, which is after the first of a bin and after its last."""
        return self.length - self.filled if self.filled else 1

    def adopt(self, tally: Arrays) -> None:
        """Resume with these tallies, and load the open bin into them. Stored bins may have other tallies."""
        updates = np.clip(self.updates - self.length * np.arange(self.slots), 0, self.length).astype(float)[:, None]
        for name in tallies_in(self.sums):
            if name not in tally:
                self.sums.setdefault(name + COVERED, updates.copy())
        for name, value in tally.items():
            if name not in self.sums:
                self.make_room(name, value.shape)
                self.sums[name + COVERED] = np.zeros_like(updates)
            value[...] = self.sums[name][self.closed]

    def make_room(self, name: str, shape: tuple[int, ...]) -> None:
        """Add a tally that has been zero so far."""
        self.sums[name] = np.zeros((self.slots, *shape))
        if self.sums[name][0].size <= SMALL:
            self.sums[name + FIRST] = np.zeros((self.slots, *shape))

    def record(self, tally: Arrays, updates: int) -> None:
        """Make `tally`, which grew by `updates`, the open bin; if that fills the bin, close it and clear the tally."""
        for name, value in tally.items():
            self.sums[name][self.closed] = value
            if not self.filled and name + FIRST in self.sums:
                self.sums[name + FIRST][self.closed] = value
            if name + COVERED in self.sums:
                self.sums[name + COVERED][self.closed] += updates
        if self._grow(updates):
            for value in tally.values():
                value.fill(0)

    def add(self, tally: Arrays, updates: int) -> None:
        """Add `tally` to the open bin, which must have room for its `updates`, and clear it."""
        for name, value in tally.items():
            self.sums[name][self.closed] += value
            value.fill(0)
        self._grow(updates)

    def _grow(self, updates: int) -> bool:
        """Count more updates in the open bin. If they fill it, close it and return True."""
        self.filled += updates
        if self.filled < self.length:
            return False
        self.closed, self.filled = self.closed + 1, 0
        if self.closed == self.slots:
            self._merge_pairs()
        return True

    def _merge_pairs(self) -> None:
        self.closed, self.length = self.closed // 2, self.length * 2
        for name, sums in self.sums.items():
            sums[: self.closed] = sums[0::2] if name.endswith(FIRST) else sums[0::2] + sums[1::2]
            sums[self.closed :] = 0
