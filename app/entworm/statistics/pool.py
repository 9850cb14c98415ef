"""The bins of all streams of a point, side by side."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from entworm.statistics.bins import COVERED, FIRST, Arrays, Bins, tallies_in

MOST_BINS = 1024  # More would slow the jackknife and gain nothing, but each stream may keep BINS_PER_STREAM.
BINS_PER_STREAM = 8
MEMORY = 2**28  # Bins are joined until they fit into so many bytes, if enough of them remain.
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
        """Give for each bin the updates of its stream before it, and the updates of its whole stream."""
        whole = np.bincount(self.stream, self.updates).astype(np.int64)
        return np.cumsum(self.updates) - self.updates - (np.cumsum(whole) - whole)[self.stream], whole[self.stream]

    @property
    def count(self) -> int:
        """Give the number of equal bins that these are worth."""
        return round(1 / np.sum((self.updates / self.updates.sum()) ** 2))

    def joined(self, length: int) -> "Pool":
        """Join neighbours into bins of `length`, which is a multiple of the present one."""
        before, whole = self.progress
        starts = np.flatnonzero((before % length == 0) & ((before == 0) | (2 * (whole - before) >= length)))
        return self.grouped(starts, length)

    def grouped(self, starts: np.ndarray, length: int) -> "Pool":
        """Add up the bins from each start to the next."""
        sums = {name: np.add.reduceat(values, starts) for name, values in self.sums.items()}
        return Pool(sums, self.stream[starts], np.add.reduceat(self.updates, starts), length)

    def holding(self, sums: Arrays) -> "Pool":
        """Give the same bins with other sums in them."""
        return Pool(sums, self.stream, self.updates, self.length)


def kept_slots(bins: Bins, drop: float) -> range:
    """List the slots that hold updates, the open one too, but for the first share `drop` of the stream."""
    return range(math.ceil(drop * bins.updates / bins.length), bins.closed + (bins.filled > 0))


def one_stream(bins: Bins, slots: range) -> Pool:
    """Make a pool of these slots of one stream."""
    sums = {name: values[slots.start : slots.stop] for name, values in bins.sums.items() if not name.endswith(FIRST)}
    updates = np.minimum(bins.length, bins.updates - bins.length * np.arange(slots.start, slots.stop))
    return Pool(sums, np.zeros(len(slots), int), updates, bins.length)


def pool(streams: Sequence[Bins], drop: float = 0.0) -> Pool:
    """Pool the streams at one bin length. Each must have a slot left after `drop`."""
    alone = [one_stream(bins, kept_slots(bins, drop)) for bins in streams]
    updates = sum(int(each.updates.sum()) for each in alone)
    bin_bytes = sum(values[0].nbytes for values in _all_tallies(alone).values())
    wanted = max(MOST_BINS, BINS_PER_STREAM * len(alone))
    most = max(min(wanted, MEMORY // bin_bytes), 2 * FEWEST_BINS)
    length = max(each.length for each in alone)
    while updates > most * length:
        length *= 2
    return concatenated([each.joined(length) for each in alone])


def single_updates(streams: Sequence[Bins], drop: float = 0.0) -> Arrays:
    """Give the small tallies of some single updates, spread over the run."""
    step = math.ceil(sum(len(kept_slots(bins, drop)) for bins in streams) / MOST_BINS)
    return concatenated([_first_updates(bins, kept_slots(bins, drop), step) for bins in streams]).sums


def concatenated(streams: Sequence[Pool]) -> Pool:
    """Put the pools of single streams end to end. They may have different tallies, if different releases ran them."""
    tallies = _all_tallies(streams)
    filled = [with_tallies(each.sums, each.updates, tallies) for each in streams]
    return Pool(
        {name: np.concatenate([sums[name] for sums in filled]) for name in tallies},
        np.repeat(np.arange(len(streams)), [len(each.updates) for each in streams]),
        np.concatenate([each.updates for each in streams]),
        max(each.length for each in streams),
    )


def with_tallies(sums: Arrays, updates: np.ndarray, examples: Arrays) -> Arrays:
    """Give some bins the same tallies as the `examples`. A tally that they lack is zero, and covers no update."""
    found = {}
    for name, example in examples.items():
        if name in sums:
            found[name] = sums[name]
        elif name.endswith(COVERED) and name.removesuffix(COVERED) in sums:
            found[name] = updates[:, None].astype(float)
        else:
            found[name] = np.zeros((len(updates), *example.shape[1:]))
    return found


def _all_tallies(streams: Sequence[Pool]) -> Arrays:
    """Collect an example of each tally. One that some stream lacks needs a count of the updates that it covers."""
    examples = {name: values for each in streams for name, values in each.sums.items()}
    for name in tallies_in(examples):
        if any(name not in each.sums for each in streams):
            examples[name + COVERED] = np.zeros((1, 1))
    return examples


def _first_updates(bins: Bins, slots: range, step: int) -> Pool:
    """Take the first update of every `step`-th bin. It counts only for the tallies that cover the whole of that bin."""
    whole, chosen = one_stream(bins, slots), slice(slots.start, slots.stop, step)
    sums = {name.removesuffix(FIRST): values[chosen] for name, values in bins.sums.items() if name.endswith(FIRST)}
    for name in [name for name in sums if name + COVERED in bins.sums]:
        sums[name + COVERED] = (whole.sums[name + COVERED] == whole.updates[:, None])[::step].astype(float)
        sums[name] = (sums[name].T * sums[name + COVERED].ravel()).T
    return Pool(sums, whole.stream[::step], np.ones_like(whole.updates[::step]), 1)
