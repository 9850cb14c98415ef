"""The blocks into which a point's measurements are cut for its jackknife, and how they join into longer ones."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from entworm.statistics.bins import Arrays
from entworm.statistics.pool import Pool

FEWEST_IN_TIME = 16  # Fewer stretches of time would say too little about an error, unless they are whole copies.


@dataclass(frozen=True, eq=False)
class Blocks:
    """A block is a stretch of time in one copy of the lattice. They are ordered by stream, then copy, then time.

    Where a chain has no copies, or has not kept them apart, the whole chain counts as one copy.
    """

    weight: np.ndarray  # in proportion to the block's measurements
    copy: np.ndarray  # numbered through all streams
    stream: np.ndarray

    @classmethod
    def in_a_row(cls, weight: np.ndarray) -> "Blocks":
        """Make the blocks of one chain without copies."""
        return cls(weight, np.zeros(len(weight), int), np.zeros(len(weight), int))

    @classmethod
    def concatenated(cls, sets: list["Blocks"]) -> "Blocks":
        """Put independent sets of blocks end to end."""

        def renumbered(numbers: list[np.ndarray]) -> np.ndarray:
            offsets = np.cumsum([0, *(each[-1] + 1 for each in numbers[:-1])])
            return np.concatenate([each + offset for each, offset in zip(numbers, offsets, strict=True)])

        return cls(
            np.concatenate([each.weight for each in sets]),
            renumbered([each.copy for each in sets]),
            renumbered([each.stream for each in sets]),
        )

    def __len__(self) -> int:
        return len(self.weight)

    @cached_property
    def share(self) -> np.ndarray:
        return self.weight / self.weight.sum()

    @cached_property
    def levels(self) -> list[np.ndarray]:
        """List the ways to join the blocks: not at all, in pairs, ..., into whole copies, into whole streams.

        Each level is given by the first block of every group.
        """
        whole = np.bincount(self.copy, self.weight)[self.copy]
        before = np.cumsum(self.weight) - self.weight
        middle = (before - before[np.searchsorted(self.copy, self.copy)] + self.weight / 2) / whole  # from 0 to 1
        # Each copy is halved again and again. A short one begins later, so that all stretches are about equally long.
        delay = np.rint(np.log2(whole.max() / whole))
        deepest = math.floor(math.log2(whole.max() / np.median(self.weight) / 1.4))
        levels = [np.arange(len(self))]
        for halvings in range(deepest, -1, -1):
            stretch = np.floor(middle * 2 ** np.maximum(halvings - delay, 0))
            starts = _starts(self.copy, stretch)
            if len(starts) >= FEWEST_IN_TIME:
                levels.append(starts)
        levels += [_starts(self.copy), _starts(self.stream)]
        return list({len(starts): starts for starts in levels if len(starts) > 1}.values())

    def starts_for_at_most(self, most: int) -> np.ndarray:
        """Find the first block of each group, at the finest level that has no more than `most` groups."""
        for starts in [np.arange(len(self)), *self.levels]:
            if len(starts) <= most:
                return starts
        streams = _starts(self.stream)
        return streams[:: math.ceil(len(streams) / most)]

    def joined(self, starts: np.ndarray) -> "Blocks":
        copy, stream = (np.unique(each[starts], return_inverse=True)[1] for each in (self.copy, self.stream))
        return Blocks(np.add.reduceat(self.weight, starts), copy, stream)


def copies_as_streams(sums: Arrays, updates: np.ndarray, length: int) -> Pool:
    """Rearrange sums[bin, ..., copy] as a pool in which each copy takes the place of a stream."""
    rows = {name: np.concatenate(np.moveaxis(values, -1, 0)) for name, values in sums.items()}
    copies = next(iter(sums.values())).shape[-1]
    return Pool(rows, np.arange(copies).repeat(len(updates)), np.tile(updates, copies), length)


def _starts(*labels: np.ndarray) -> np.ndarray:
    """Find where any of the labels changes."""
    return np.flatnonzero(np.diff(labels, prepend=-1).any(axis=0))
