"""A point's bins, numbered along their chains, for programs that correlate one export with another.

A bin's number must not depend on what else was gathered. So each seed has the bins that its whole chains would have
alone, whatever is dropped and whichever seeds are merged in. Usually those are the very bins of the analysis.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from entworm.statistics.bins import Arrays, Bins
from entworm.statistics.pool import Pool, concatenated, kept_slots, one_stream, pool


@dataclass(frozen=True, eq=False)
class Series:
    chain: np.ndarray  # of each bin: its index in the result's `streams`
    number: np.ndarray  # of each bin within its chain, from 1
    length: np.ndarray  # of each bin's grid, in updates
    influences: Arrays  # empty if they are the result's own

    @classmethod
    def plain(cls, bins: Pool) -> "Series":
        """Number the bins of a pool of whole chains."""
        return cls(bins.stream, bins.progress[0] // bins.length + 1, np.full(len(bins.stream), bins.length), {})


def series(
    chains: Mapping[tuple[int, int], Bins], drop: float, analysed: Pool, influences: Callable[[Pool], Arrays]
) -> Series | None:
    """Number the bins of `chains`, which go by (seed, stream) as in `analysed`. Give None if `Series.plain` will do."""
    seeds = {seed for seed, _ in chains}
    if not drop and len(seeds) == 1:
        return None
    lengths = {seed: pool([bins for name, bins in chains.items() if name[0] == seed]).length for seed in seeds}
    numbers, pools = zip(*(_on_grid(bins, drop, lengths[seed]) for (seed, _), bins in chains.items()), strict=True)
    whole = concatenated(pools)
    length = np.array([each.length for each in pools])[whole.stream]
    own = {} if np.array_equal(whole.updates, analysed.updates) else influences(whole)
    return Series(whole.stream, np.concatenate(numbers), length, own)


def _on_grid(bins: Bins, drop: float, length: int) -> tuple[np.ndarray, Pool]:
    """Cut what is kept of a chain into the bins of the whole chain, and number them. The first may be short."""
    slots = kept_slots(bins, drop)
    kept, before = one_stream(bins, slots), bins.length * np.array(slots)
    last = max(1, (2 * bins.updates + length) // (2 * length))  # Less than half a bin at the end joins its neighbour.
    numbers, starts = np.unique(np.minimum(before // length + 1, last), return_index=True)
    return numbers, kept.grouped(starts, length)
