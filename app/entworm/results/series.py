"""A point's bins, numbered along their chains, for programs that correlate one export with another.

A bin's number must not depend on what else was gathered. So each seed has the bins that its whole chains would have
alone, whatever is dropped and whichever seeds are merged in. Usually those are the very bins of the analysis.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from entworm.statistics.bins import FIRST, Arrays, Bins
from entworm.statistics.pool import Pool, alike, kept_slots, pool


@dataclass(frozen=True, eq=False)
class Series:
    chain: np.ndarray  # of each bin: its index in the result's `streams`
    number: np.ndarray  # of each bin within its chain, from 1
    length: np.ndarray  # of each bin's grid, in updates
    influences: Arrays  # empty if they are the result's own

    @classmethod
    def plain(cls, bins: Pool) -> "Series":
        """Of a pool of whole chains."""
        return cls(bins.stream, bins.progress[0] // bins.length + 1, np.full(len(bins.stream), bins.length), {})


def series(
    chains: Mapping[tuple[int, int], Bins], drop: float, analysed: Pool, influences: Callable[[Pool], Arrays]
) -> Series | None:
    """`chains` are keyed by (seed, stream), in the order of `analysed`. None if `Series.plain` is right."""
    seeds = {seed for seed, _ in chains}
    if not drop and len(seeds) == 1:
        return None
    lengths = {seed: pool([bins for name, bins in chains.items() if name[0] == seed]).length for seed in seeds}
    numbers, parts = zip(*(_on_grid(bins, drop, lengths[seed]) for (seed, _), bins in chains.items()), strict=True)
    chain = np.repeat(np.arange(len(parts)), [len(part.updates) for part in parts])
    updates = np.concatenate([part.updates for part in parts])
    length = np.array([part.length for part in parts])[chain]
    if np.array_equal(updates, analysed.updates):
        return Series(chain, np.concatenate(numbers), length, {})
    filled = alike(list(parts))
    sums = {name: np.concatenate([part.sums[name] for part in filled]) for name in analysed.sums}
    return Series(chain, np.concatenate(numbers), length, influences(Pool(sums, chain, updates, int(length.max()))))


def _on_grid(bins: Bins, drop: float, length: int) -> tuple[np.ndarray, Pool]:
    """What is kept of a chain, in the bins of the whole chain, with their numbers. The first may be short."""
    kept = kept_slots(bins, drop)
    before = bins.length * np.arange(kept.start, kept.stop)
    last = max(1, (2 * bins.updates + length) // (2 * length))  # under half a bin at the end joins its neighbour
    numbers, starts = np.unique(np.minimum(before // length + 1, last), return_index=True)
    sums = {
        name: np.add.reduceat(values[kept.start : kept.stop], starts)
        for name, values in bins.sums.items()
        if not name.endswith(FIRST)
    }
    updates = np.add.reduceat(np.minimum(bins.length, bins.updates - before), starts)
    return numbers, Pool(sums, np.zeros(len(starts), int), updates, length)
