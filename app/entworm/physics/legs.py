"""The way from one region to a larger one, in legs of one layer each.

Legs are moved into a standard position, so those that a symmetry of the lattice relates are the same leg. A box loses
a layer of its longest side first, so the way to a square leads through all smaller squares.
"""

import functools
import itertools
from collections import Counter
from collections.abc import Iterator

import numpy as np

from entworm.physics.region import Leg, Region

OUTSIDE, BASE, ADDED = range(3)


@functools.lru_cache(maxsize=4096)
def legs(base: Region, region: Region) -> Counter[Leg]:
    """How often each leg counts in H(region) - H(base)."""
    found: Counter[Leg] = Counter()
    step = standard(Leg(base, region))
    while step.length:
        last, step = _peel(step)
        found[last] += 1
    return Counter(dict(reversed(found.items())))


def standard(leg: Leg) -> Leg:
    """The one among the leg's translates, mirror images and rotations that stands for them all."""
    labels = (ADDED * leg.region.mask - (ADDED - BASE) * leg.base.mask).astype(np.uint8)
    best = max((shifted for image in _images(labels) for shifted in _anchored(image)), key=np.ndarray.tobytes)
    return Leg(Region.of_mask(best == BASE), Region.of_mask(best != OUTSIDE))


@functools.lru_cache(maxsize=2**16)
def _peel(step: Leg) -> tuple[Leg, Leg]:
    """The last leg of a step, and the step up to there."""
    rest = step.region - Region.of_mask(_last_layer(step.moving.mask))
    return standard(Leg(rest, step.region)), standard(Leg(step.base, rest))


def _last_layer(added: np.ndarray) -> np.ndarray:
    """A direction that the sites fill all the way round is cut only if every direction is."""
    choices = []
    for axis, length in enumerate(added.shape):
        counts = _profile(added, axis)
        filled = np.flatnonzero(counts)
        if len(filled) == 1:
            return added
        gaps = np.diff(filled, append=filled[0] + length)
        widest = int(gaps.argmax())
        for end in (filled[widest], filled[(widest + 1) % len(filled)]):
            choices.append((len(filled) < length, len(filled), counts[end], axis, end))
    *_, axis, end = max(choices)
    return added & (np.indices(added.shape, sparse=True)[axis] == end)


def _profile(labels: np.ndarray, axis: int) -> np.ndarray:
    return labels.sum(axis=tuple(other for other in range(labels.ndim) if other != axis), dtype=np.int64)


def _images(labels: np.ndarray) -> Iterator[np.ndarray]:
    for order in itertools.permutations(range(labels.ndim)):
        if (turned := labels.transpose(order)).shape == labels.shape:
            for steps in itertools.product((1, -1), repeat=labels.ndim):
                yield turned[tuple(slice(None, None, step) for step in steps)]


def _anchored(labels: np.ndarray) -> Iterator[np.ndarray]:
    """The few translates that start after the widest gap along each axis, with the fullest layers first."""
    starts = []
    for axis, length in enumerate(labels.shape):
        counts = _profile(labels, axis)
        filled = np.flatnonzero(counts)
        if (labels == np.roll(labels, 1, axis)).all():
            starts.append([0])
            continue
        gaps = np.diff(filled, prepend=filled[-1] - length)
        orders = {int(start): np.roll(counts, -start).tolist() for start in filled[gaps == gaps.max()]}
        fullest = max(orders.values())
        starts.append([start for start, order in orders.items() if order == fullest])
    for corner in itertools.product(*starts):
        yield np.roll(labels, [-start for start in corner], range(labels.ndim))
