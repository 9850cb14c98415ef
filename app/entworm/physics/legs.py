"""The way from one region to a larger one, in legs of one layer each.

Legs are moved into a standard position, so those that a symmetry of the lattice relates are the same leg. A box loses
a layer of its longest side first, so the way to a square leads through all smaller squares.
"""

import functools
import itertools
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from entworm.physics.cells import Box, Cells
from entworm.physics.region import Leg, Region

OUTSIDE, BASE, ADDED, BESIDE = range(4)  # labels of the sites; the regions beside a leg count on from BESIDE
Axes = tuple[int, ...]


class GluedLeg(NamedTuple):
    """This is a leg with all else that a symmetry must respect: the other regions of its gluing, and open edges.

    The leg changes columns from the permutation outside it to that of its base.
    """

    leg: Leg
    beside: tuple[Region, ...] = ()  # one region for each further permutation
    open: Axes = ()


@functools.lru_cache(maxsize=4096)
def layers(whole: GluedLeg) -> Counter[GluedLeg]:
    """Split a step of any size into standard legs of one layer, and count how often each occurs."""
    found: Counter[GluedLeg] = Counter()
    step = standard(whole)
    while step.leg.length:
        last, step = _peel(step)
        found[last] += 1
    return Counter(dict(reversed(found.items())))


def standard(glued: GluedLeg) -> GluedLeg:
    """Choose the one among a leg's translates, mirror images and rotations that stands for them all."""
    return _standard(glued, *_labelled(glued))


def fewest_layers(region: Region) -> int:
    """Give a lower bound on the legs that lead to a region, without making them."""
    cells = Cells.of(region.space, region.boxes)
    mask = cells.mask(region.boxes)
    return region.volume // max(int(cells.profile(mask, axis).max()) for axis in range(mask.ndim))


def _labelled(glued: GluedLeg, *cuts: Box) -> tuple[Cells, np.ndarray]:
    """Cut space into cells that each have one label, and also at the edges of the `cuts`."""
    regions = [(ADDED, glued.leg.region), (BASE, glued.leg.base), *enumerate(glued.beside, BESIDE)]
    cells = Cells.of(glued.leg.region.space, [*cuts, *(box for _, region in regions for box in region.boxes)])
    labels = np.full(cells.shape, OUTSIDE, np.uint8)
    for label, region in regions:
        labels[cells.mask(region.boxes)] = label
    return cells, labels


def _standard(glued: GluedLeg, cells: Cells, labels: np.ndarray) -> GluedLeg:
    """Take the image whose labels, read site by site, come last in alphabetical order."""
    space, axes = cells.space, range(labels.ndim)
    ways = [list(_ways_to_read(cells, labels, axis, axis in glued.open)) for axis in axes]
    alike = [[b for b in axes if (space[a], a in glued.open) == (space[b], b in glued.open)] for a in axes]
    # All images are compared on common cells, which have the edges of each.
    edges = [
        sorted(
            {0, space[a]}
            | {step * (x - start) % space[a] for b in alike[a] for start, step in ways[b] for x in cells.edges[b]}
        )
        for a in axes
    ]
    sources = [[_sources(cells.edges[a], edges[a], *way) for way in ways[a]] for a in axes]
    images = [
        (labels.transpose(order), np.ix_(*chosen))
        for order in itertools.product(*alike)
        if len(set(order)) == len(order)
        for chosen in itertools.product(*(sources[axis] for axis in order))
    ]
    first_layers = [turned[first[:1], *rest].tobytes() for turned, (first, *rest) in images]  # These decide most.
    tied = itertools.compress(images, map(max(first_layers).__eq__, first_layers))
    best, common = max((turned[index] for turned, index in tied), key=np.ndarray.tobytes), Cells(edges)
    leg = Leg(Region.of_cells(common, best == BASE), Region.of_cells(common, (best == BASE) | (best == ADDED)))
    beside = tuple(Region.of_cells(common, best == BESIDE + i) for i in range(len(glued.beside)))
    return GluedLeg(leg, beside, glued.open)


def _ways_to_read(cells: Cells, labels: np.ndarray, axis: int, is_open: bool) -> Iterator[tuple[int, int]]:
    """Give the edge from which an image may read this axis, with its step of 1 or -1.

    A periodic axis is read from after its widest gap, with the fullest layers first.
    """
    is_fixed = is_open or (labels == labels.take([0], axis)).all()
    profile = cells.profile(labels, axis)
    for step in (1, -1):
        if is_fixed:
            yield 0, step
            continue
        counts = profile[::step]
        filled = np.flatnonzero(counts)
        gaps = np.diff(filled, prepend=filled[-1] - len(counts))
        starts = filled[gaps == gaps.max()]
        starts = starts[counts[starts] == counts[starts].max()].tolist()
        orders = [np.roll(counts, -start).tolist() for start in starts] if starts[1:] else [[]]
        yield from ((step * start, step) for start in itertools.compress(starts, map(max(orders).__eq__, orders)))


def _sources(ours: list[int], image: list[int], start: int, step: int) -> np.ndarray:
    """Find which of our cells lies at each cell of an image, along one axis. Both are given by their edges."""
    sites = (start + step * np.array(image[:-1]) - (step < 0)) % ours[-1]
    return np.searchsorted(ours, sites, "right") - 1


@functools.lru_cache(maxsize=2**16)
def _peel(step: GluedLeg) -> tuple[GluedLeg, GluedLeg]:
    """Split a step into its last leg and the step up to there."""
    cells, labels = _labelled(step)
    if not (layer := _last_layer(cells, labels == ADDED, step.open)):
        return _standard(step, cells, labels), _standard(step, cells, np.where(labels == ADDED, OUTSIDE, labels))
    cells, labels = _labelled(step, layer)
    added, last = labels == ADDED, cells.mask([layer])
    leg, rest = np.where(added & ~last, BASE, labels), np.where(added & last, OUTSIDE, labels)
    return _standard(step, cells, leg), _standard(step, cells, rest)


def _last_layer(cells: Cells, added: np.ndarray, open: Axes) -> Box | None:
    """Choose the layer to add last, or None if there is only one.

    A direction that the sites fill all the way round is cut only if all are.
    """
    choices = []
    for axis, length in enumerate(cells.space):
        counts = cells.profile(added, axis)
        filled = np.flatnonzero(counts)
        if len(filled) == 1:
            return None
        # The sites end on both sides of their widest gap, or of the open edge.
        gaps = np.diff(filled, append=filled[0] + length)
        widest = len(filled) - 1 if axis in open else int(gaps.argmax())
        for end in (filled[widest], filled[(widest + 1) % len(filled)]):
            choices.append((len(filled) < length, len(filled), counts[end], axis, int(end)))
    *_, axis, end = max(choices)
    sides = [(end, 1) if each == axis else (0, length) for each, length in enumerate(cells.space)]
    return Box(*zip(*sides, strict=True))
