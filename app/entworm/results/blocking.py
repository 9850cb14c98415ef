"""The blocks of a point's jackknife, cut from its streams with each copy of the lattice kept apart."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from entworm.statistics.bins import COVERED, Arrays, Bins
from entworm.statistics.blocks import Blocks, copies_as_streams
from entworm.statistics.pool import MOST_BINS, Pool, kept_slots, pool, with_tallies
from entworm.statistics.warnings import drift_shapes

SHAPES = "drift shapes"


@dataclass(frozen=True, eq=False)
class Blocked:
    """These are a point's tallies in blocks. They may lack a stream's last updates, which no copy's bin holds yet."""

    blocks: Blocks
    sums: Arrays  # The copies of a stream share its `updates`.
    shapes: np.ndarray  # [block, shape]: the means of `drift_shapes`
    copies: int  # in all streams
    length: int  # updates in the longest blocks of one copy


def blocked(
    bins: Pool, streams: Sequence[Bins], by_copy: Sequence[Bins | None], drop: float = 0.0, shortest: int = 1
) -> Blocked:
    """Cut the streams, whose pool is `bins`, into blocks of at least `shortest` updates."""
    of_streams, sums, length = [], [], 0
    for number, stream in enumerate(streams):
        kept_updates = stream.updates - stream.length * kept_slots(stream, drop).start
        of_sections = []
        for section, start, copies in _sections(bins, number, stream, by_copy[number] if by_copy else None, drop):
            section = section.joined(math.ceil(shortest / section.length) * section.length)
            weight = section.updates / copies
            shapes = drift_shapes(start + section.progress[0], section.updates, kept_updates) * weight[:, None]
            sums.append({"updates": weight[:, None], SHAPES: shapes} | with_tallies(section.sums, weight, bins.sums))
            of_sections.append(Blocks(weight, section.stream, np.zeros(len(weight), int)))
            length = max(length, section.length)
        together = Blocks.concatenated(of_sections)
        of_streams.append(Blocks(together.weight, together.copy, np.zeros(len(together), int)))
    blocks = Blocks.concatenated(of_streams)
    starts = blocks.starts_for_at_most(max(MOST_BINS, len(bins.updates)))
    joined = {name: np.add.reduceat(np.concatenate([each[name] for each in sums]), starts) for name in sums[0]}
    shapes = joined.pop(SHAPES) / joined["updates"]
    # The joined blocks are longer by about a power of two, but no longer than a stream.
    length *= min(2 ** round(math.log2(len(blocks) / len(starts))), math.ceil(bins.progress[1].max() / length))
    return Blocked(blocks.joined(starts), joined, shapes, int(blocks.copy[-1]) + 1, length)


def kept_apart(stream: Bins, by_copy: Bins | None, drop: float) -> range:
    """Find the slots of `by_copy` that count. A chain of an early format has whole ones only from where it went on."""
    if not by_copy:
        return range(0)
    counted = by_copy.sums["updates"][: by_copy.closed + 1, 0, 0]
    due = np.append(np.full(by_copy.closed, by_copy.length), by_copy.filled)
    whole_from = np.flatnonzero(counted < due).max(initial=-1) + 1
    first = max(whole_from, math.ceil(kept_slots(stream, drop).start * stream.length / by_copy.length))
    return range(first, by_copy.closed + (by_copy.filled > 0))


def _sections(
    bins: Pool, number: int, stream: Bins, by_copy: Bins | None, drop: float
) -> Iterator[tuple[Pool, int, int]]:
    """Give the stream's early bins in which the copies are added up, if it has any, and then the bins of each copy.

    Each section comes with the number of kept updates before it, and the number of copies that share its updates.
    """
    apart, first = kept_apart(stream, by_copy, drop), kept_slots(stream, drop).start
    if not (by_copy and apart):
        rows = slice(*np.searchsorted(bins.stream, [number, number + 1]))
        own = {name: values[rows] for name, values in bins.sums.items()}
        yield Pool(own, np.zeros_like(bins.stream[rows]), bins.updates[rows], bins.length), 0, 1
        return
    ratio = by_copy.length // stream.length
    together = apart.start * ratio - first
    if together:
        yield pool([Bins({name: sums[first:] for name, sums in stream.sums.items()}, stream.length, together)]), 0, 1

    slots = np.array(apart)
    sums = {name: values[slots] for name, values in by_copy.sums.items()}
    copies = sums.pop("updates").shape[-1]
    for name, counts in stream.sums.items():
        if name.endswith(COVERED):
            sums[name] = np.add.reduceat(counts[: stream.closed], slots * ratio)[..., None].repeat(copies, -1) / copies
    updates = np.minimum(by_copy.length, by_copy.updates - by_copy.length * slots)
    yield copies_as_streams(sums, updates, by_copy.length), together * stream.length, copies
