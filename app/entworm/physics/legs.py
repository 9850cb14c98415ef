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

OUTSIDE, BASE, ADDED, BESIDE = range(4)
Axes = tuple[int, ...]


class Scene(NamedTuple):
    """A leg changes columns from the permutation outside it to that of its base. Any others lie `beside` it."""

    leg: Leg
    beside: tuple[Region, ...] = ()  # one for each permutation
    open: Axes = ()


def legs(base: Region, region: Region) -> Counter[Leg]:
    """How often each leg counts in H(region) - H(base), on a periodic lattice."""
    return Counter({scene.leg: count for scene, count in layers(Scene(Leg(base, region))).items()})


def standard(leg: Leg, open: Axes = ()) -> Leg:
    """The one among the leg's translates, mirror images and rotations that stands for them all."""
    return _standard(Scene(leg, (), open)).leg


@functools.lru_cache(maxsize=4096)
def layers(whole: Scene) -> Counter[Scene]:
    """How often each leg counts in a step of any size."""
    found: Counter[Scene] = Counter()
    step = _standard(whole)
    while step.leg.length:
        last, step = _peel(step)
        found[last] += 1
    return Counter(dict(reversed(found.items())))


def _standard(scene: Scene) -> Scene:
    leg, beside, open = scene
    labels = (ADDED * leg.region.mask - (ADDED - BASE) * leg.base.mask).astype(np.uint8)
    for label, region in enumerate(beside, BESIDE):
        labels[region.mask] = label
    images = (shifted for image in _images(labels, open) for shifted in _anchored(image, open))
    best = max(images, key=np.ndarray.tobytes)
    leg = Leg(Region.of_mask(best == BASE), Region.of_mask((best == BASE) | (best == ADDED)))
    return Scene(leg, tuple(Region.of_mask(best == BESIDE + i) for i in range(len(beside))), open)


@functools.lru_cache(maxsize=2**16)
def _peel(step: Scene) -> tuple[Scene, Scene]:
    """The last leg of a step, and the step up to there."""
    base, region = step.leg.base, step.leg.region
    rest = region - Region.of_mask(_last_layer(step.leg.moving.mask, step.open))
    return _standard(step._replace(leg=Leg(rest, region))), _standard(step._replace(leg=Leg(base, rest)))


def _last_layer(added: np.ndarray, open: Axes) -> np.ndarray:
    """A direction that the sites fill all the way round is cut only if every direction is."""
    choices = []
    for axis, length in enumerate(added.shape):
        counts = _profile(added, axis)
        filled = np.flatnonzero(counts)
        if len(filled) == 1:
            return added
        gaps = np.diff(filled, append=filled[0] + length)
        widest = len(filled) - 1 if axis in open else int(gaps.argmax())
        for end in (filled[widest], filled[(widest + 1) % len(filled)]):
            choices.append((len(filled) < length, len(filled), counts[end], axis, end))
    *_, axis, end = max(choices)
    return added & (np.indices(added.shape, sparse=True)[axis] == end)


def _profile(labels: np.ndarray, axis: int) -> np.ndarray:
    return labels.sum(axis=tuple(other for other in range(labels.ndim) if other != axis), dtype=np.int64)


def _images(labels: np.ndarray, open: Axes) -> Iterator[np.ndarray]:
    for order in itertools.permutations(range(labels.ndim)):
        if (turned := labels.transpose(order)).shape == labels.shape and all(order[axis] in open for axis in open):
            for steps in itertools.product((1, -1), repeat=labels.ndim):
                yield turned[tuple(slice(None, None, step) for step in steps)]


def _anchored(labels: np.ndarray, open: Axes) -> Iterator[np.ndarray]:
    """The few translates that start after the widest gap along each axis, with the fullest layers first."""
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
