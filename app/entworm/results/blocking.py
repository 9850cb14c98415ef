"""Cuts the streams of a point into the blocks of its jackknife, with each copy of the lattice kept apart."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from entworm.statistics.bins import COVERED, Arrays, Bins
from entworm.statistics.blocks import Blocks, by_copy_in_a_row
from entworm.statistics.pool import MOST_BINS, Pool, kept_slots, pool
from entworm.statistics.warnings import drift_shapes

SHAPES = "drift shapes"


@dataclass(frozen=True, eq=False)
class Blocked:
    """A point's tallies in blocks. They may lack the last few updates of a stream, which no copy's bin holds yet."""

    blocks: Blocks
    sums: Arrays  # a block of one copy has its share of the `updates`
    shapes: np.ndarray  # [block, shape]: the means of `drift_shapes`
    copies: int  # in all streams
    length: int  # updates in the longest blocks of one copy


def blocked(
    bins: Pool, streams: Sequence[Bins], by_copy: Sequence[Bins | None], drop: float = 0.0, shortest: int = 1
) -> Blocked:
    """`bins` is the pool of these streams. No block is shorter than `shortest` updates."""
    parts, sums, length = [], [], 0
    for number, stream in enumerate(streams):
        own = []
        for part, start, copies in _parts(bins, number, stream, by_copy[number] if by_copy else None, drop):
            part = part.joined(math.ceil(shortest / part.length) * part.length)
            whole, weight = stream.updates - stream.length * kept_slots(stream, drop).start, part.updates / copies
            shapes = drift_shapes(start + part.progress[0], part.updates, whole) * weight[:, None]
            sums.append(_with_tallies_of(bins, part.sums, weight) | {SHAPES: shapes})
            own.append(Blocks(weight, part.stream, np.zeros(len(weight), int)))
            length = max(length, part.length)
        together = Blocks.concatenated(own)
        parts.append(Blocks(together.weight, together.copy, np.zeros(len(together), int)))
    blocks = Blocks.concatenated(parts)
    starts = blocks.fewer(max(MOST_BINS, len(bins.updates)))
    joined = {name: np.add.reduceat(np.concatenate([each[name] for each in sums]), starts) for name in sums[0]}
    shapes = joined.pop(SHAPES) / joined["updates"]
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


def _parts(bins: Pool, number: int, stream: Bins, by_copy: Bins | None, drop: float) -> Iterator[tuple[Pool, int, int]]:
    """Give the stream's bins of all copies together, then those of each copy.

    Each part comes with the number of kept updates before it, and with the number of copies that share its updates.
    """
    apart, first = kept_apart(stream, by_copy, drop), kept_slots(stream, drop).start
    if not (by_copy and apart):
        rows = slice(*np.searchsorted(bins.stream, [number, number + 1]))
        own = {name: values[rows] for name, values in bins.sums.items()}
        yield Pool(own, 0 * bins.stream[rows], bins.updates[rows], bins.length), 0, 1
        return
    ratio = by_copy.length // stream.length
    if together := apart.start * ratio - first:
        yield pool([Bins({name: sums[first:] for name, sums in stream.sums.items()}, stream.length, together)]), 0, 1

    slots = np.array(apart)
    sums = {name: values[slots] for name, values in by_copy.sums.items()}
    copies = sums.pop("updates").shape[-1]
    for name, counts in stream.sums.items():
        if name.endswith(COVERED):
            sums[name] = np.add.reduceat(counts[: stream.closed], slots * ratio)[..., None].repeat(copies, -1) / copies
    updates = np.minimum(by_copy.length, by_copy.updates - by_copy.length * slots)
    yield by_copy_in_a_row(sums, updates, by_copy.length), together * stream.length, copies


def _with_tallies_of(bins: Pool, sums: Arrays, weight: np.ndarray) -> Arrays:
    """Give a part the tallies of the whole pool, in which other releases may have kept other ones."""
    found = {"updates": weight[:, None]}
    for name, example in bins.sums.items():
        if name in sums:
            found[name] = sums[name]
        elif name.endswith(COVERED):
            found[name] = weight[:, None] * (name.removesuffix(COVERED) in sums)
        else:
            found[name] = np.zeros((len(weight), *example.shape[1:]))
    return found
