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
    leg, beside, open = glued
    labels = np.full(leg.region.space, OUTSIDE, np.uint8)
    for label, region in [(ADDED, leg.region), (BASE, leg.base), *enumerate(beside, BESIDE)]:
        labels[region.mask] = label
    images = (shifted for image in _images(labels, open) for shifted in _translates(image, open))
    best = max(images, key=np.ndarray.tobytes)
    leg = Leg(Region.of_mask(best == BASE), Region.of_mask((best == BASE) | (best == ADDED)))
    return GluedLeg(leg, tuple(Region.of_mask(best == BESIDE + i) for i in range(len(beside))), open)


@functools.lru_cache(maxsize=2**16)
def _peel(step: GluedLeg) -> tuple[GluedLeg, GluedLeg]:
    """Split a step into its last leg and the step up to there."""
    base, region = step.leg.base, step.leg.region
    rest = region - Region.of_mask(_last_layer(step.leg.moving.mask, step.open))
    return standard(step._replace(leg=Leg(rest, region))), standard(step._replace(leg=Leg(base, rest)))


def _last_layer(added: np.ndarray, open: Axes) -> np.ndarray:
    """Choose the layer to add last. A direction that the sites fill all the way round is cut only if all are."""
    choices = []
    for axis, length in enumerate(added.shape):
        counts = _profile(added, axis)
        filled = np.flatnonzero(counts)
        if len(filled) == 1:
            return added
        # The sites end on both sides of their widest gap, or of the open edge.
        gaps = np.diff(filled, append=filled[0] + length)
        widest = len(filled) - 1 if axis in open else int(gaps.argmax())
        for end in (filled[widest], filled[(widest + 1) % len(filled)]):
            choices.append((len(filled) < length, len(filled), counts[end], axis, end))
    *_, axis, end = max(choices)
    return added & (np.indices(added.shape, sparse=True)[axis] == end)


def _profile(labels: np.ndarray, axis: int) -> np.ndarray:
    return labels.sum(axis=tuple(other for other in range(labels.ndim) if other != axis), dtype=np.int64)


def _images(labels: np.ndarray, open: Axes) -> Iterator[np.ndarray]:
    """List the rotations and mirror images that map the lattice, with its open edges, onto itself."""
    for order in itertools.permutations(range(labels.ndim)):
        turned = labels.transpose(order)
        if turned.shape == labels.shape and all(order[axis] in open for axis in open):
            for steps in itertools.product((1, -1), repeat=labels.ndim):
                yield turned[tuple(slice(None, None, step) for step in steps)]


def _translates(labels: np.ndarray, open: Axes) -> Iterator[np.ndarray]:
    """List the few translates that start after the widest gap along each axis, with the fullest layers first."""
    starts = []
    for axis, length in enumerate(labels.shape):
        counts = _profile(labels, axis)
        filled = np.flatnonzero(counts)
        if axis in open or (labels == np.roll(labels, 1, axis)).all():
            starts.append([0])
            continue
        gaps = np.diff(filled, prepend=filled[-1] - length)
        orders = {int(start): np.roll(counts, -start).tolist() for start in filled[gaps == gaps.max()]}
        fullest = max(orders.values())
        starts.append([start for start, order in orders.items() if order == fullest])
    for corner in itertools.product(*starts):
        yield np.roll(labels, [-start for start in corner], range(labels.ndim))
