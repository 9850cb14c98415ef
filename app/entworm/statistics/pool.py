"""The bins of all streams of a point, side by side."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from entworm.statistics.bins import COVERED, FIRST, Arrays, Bins, tallies_in

MOST_BINS = 1024  # more would slow the jackknife and gain nothing, but each stream may keep BINS_PER_STREAM
BINS_PER_STREAM = 8
MEMORY = 2**28  # bytes of pooled bins, where longer bins can achieve that
FEWEST_BINS = 16


@dataclass(frozen=True, eq=False)
class Pool:
    """Bin i holds `updates[i]` updates of stream `stream[i]`, in order. No bin spans two streams.

    Bins have `length` updates, except the last of each stream, which takes the remainder.
    """

    sums: Arrays
    stream: np.ndarray
    updates: np.ndarray
    length: int

    @property
    def progress(self) -> tuple[np.ndarray, np.ndarray]:
        """For each bin: the updates of its stream before it, and the updates of its whole stream."""
        whole = np.bincount(self.stream, self.updates).astype(np.int64)
        return np.cumsum(self.updates) - self.updates - (np.cumsum(whole) - whole)[self.stream], whole[self.stream]

    @property
    def count(self) -> int:
        """The number of equal bins that these are worth."""
        return round(1 / np.sum((self.updates / self.updates.sum()) ** 2))

    def joined(self, length: int) -> "Pool":
        """With neighbours joined to bins of `length`, a multiple of the present one."""
        before, whole = self.progress
        starts = np.flatnonzero((before % length == 0) & ((before == 0) | (2 * (whole - before) >= length)))
        sums = {name: np.add.reduceat(values, starts) for name, values in self.sums.items()}
        return Pool(sums, self.stream[starts], np.add.reduceat(self.updates, starts), length)

    def holding(self, sums: Arrays) -> "Pool":
        return Pool(sums, self.stream, self.updates, self.length)


def kept_slots(bins: Bins, drop: float) -> range:
    """The slots that hold updates, the open one too, less the first share `drop` of the stream."""
    return range(math.ceil(drop * bins.updates / bins.length), bins.closed + (bins.filled > 0))


def pool(streams: Sequence[Bins], drop: float = 0.0) -> Pool:
    """Every stream must have a slot left."""
    alone = alike([_alone(bins, kept_slots(bins, drop)) for bins in streams])
    updates = sum(int(each.updates.sum()) for each in alone)
    size = sum(values[0].nbytes for values in alone[0].sums.values())
    most = max(min(max(MOST_BINS, BINS_PER_STREAM * len(alone)), MEMORY // size), 2 * FEWEST_BINS)
    length = max(each.length for each in alone)
    while updates > most * length:
        length *= 2
    alone = [each.joined(length) for each in alone]
    return Pool(
        {name: np.concatenate([each.sums[name] for each in alone]) for name in alone[0].sums},
        np.repeat(np.arange(len(alone)), [len(each.updates) for each in alone]),
        np.concatenate([each.updates for each in alone]),
        length,
    )


def single_updates(streams: Sequence[Bins], drop: float = 0.0) -> Arrays:
    """The tallies of some single updates, spread over the run; large tallies have none."""
    step = math.ceil(sum(len(kept_slots(bins, drop)) for bins in streams) / MOST_BINS)
    firsts = alike([_firsts(bins, kept_slots(bins, drop), step) for bins in streams])
    return {name: np.concatenate([each.sums[name] for each in firsts]) for name in firsts[0].sums}


def _firsts(bins: Bins, slots: range, step: int) -> Pool:
    """The first update of every `step`-th bin. It counts for a tally that covers the whole of that bin."""
    whole, chosen = _alone(bins, slots), slice(slots.start, slots.stop, step)
    sums = {name.removesuffix(FIRST): values[chosen] for name, values in bins.sums.items() if name.endswith(FIRST)}
    for name in [name for name in sums if name + COVERED in bins.sums]:
        sums[name + COVERED] = (whole.sums[name + COVERED] == whole.updates[:, None])[::step].astype(float)
        sums[name] = (sums[name].T * sums[name + COVERED].ravel()).T
    return Pool(sums, whole.stream[::step], np.ones_like(whole.updates[::step]), 1)


def alike(streams: list[Pool]) -> list[Pool]:
    """The same streams with the same tallies, although different releases may have run them."""
    examples = {name: each.sums[name][0] for each in streams for name in tallies_in(each.sums)}
    partial = [name for name in examples if any(name not in s.sums or name + COVERED in s.sums for s in streams)]
    for each in streams:
        for name in partial:
            each.sums.setdefault(name + COVERED, each.updates[:, None] * float(name in each.sums))
            each.sums.setdefault(name, np.zeros((len(each.updates), *examples[name].shape)))
    return streams


def _alone(bins: Bins, slots: range) -> Pool:
    sums = {name: values[slots.start : slots.stop] for name, values in bins.sums.items() if not name.endswith(FIRST)}
    updates = np.minimum(bins.length, bins.updates - bins.length * np.arange(slots.start, slots.stop))
    return Pool(sums, np.zeros(len(slots), int), updates, bins.length)
