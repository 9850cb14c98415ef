"""The sites of shapes that are not boxes: a ball, and a list."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from entworm.physics import bounds
from entworm.physics.cells import Box

BALL_KEYS, LIST_KEYS = ({"center", "radius"}, {"centre", "radius"}), ({"sites"},)
CENTER = bounds.Interval(-bounds.MOST_SITES, bounds.MOST_SITES)
RADIUS = bounds.Interval(0, bounds.MOST_SITES)
SLACK = 1e-12  # A site at exactly the radius belongs to the ball, however the numbers were rounded.


class Misfit(ValueError):
    """This error means that a region is well formed, but does not fit into this space."""


def is_outline(given: Any) -> bool:
    return isinstance(given, Mapping) and given.keys() in BALL_KEYS + LIST_KEYS


def ball(space: tuple[int, ...], given: Mapping[str, Any], open: tuple[int, ...] = ()) -> tuple[list[int], np.ndarray]:
    """Give a corner, and the ball's mask from there on, which holds the image of each site nearest to the center.

    An open edge cuts the ball off.
    """
    key = "center" if "center" in given else "centre"
    center = [bounds.checked(key, CENTER, x) for x in coordinates(space, key, given[key])]
    radius = bounds.checked("radius", RADIUS, given["radius"])
    corner = [0 if axis in open else math.ceil(x - space[axis] / 2) for axis, x in enumerate(center)]
    ends = [min(first + n, math.floor(x + radius) + 2) for first, n, x in zip(corner, space, center, strict=True)]
    corner = [max(first, math.floor(x - radius) - 1) for first, x in zip(corner, center, strict=True)]
    steps = np.indices([max(end - first, 0) for first, end in zip(corner, ends, strict=True)], sparse=True)
    squares = sum((first + step - x) ** 2 for first, step, x in zip(corner, steps, center, strict=True))
    mask = np.asarray(squares <= radius**2 * (1 + SLACK))
    if not mask.any():
        raise ValueError(f"no site lies within {radius:g} of {center}; give a larger radius")
    return corner, mask


def listed(space: tuple[int, ...], sites: Any) -> list[tuple[int, ...]]:
    if not bounds.is_list(sites) or not len(sites) or not all(map(bounds.is_list, sites)):
        raise ValueError("`sites` needs a list of sites, each a list of its coordinates, like [[0, 0], [2, 1]]")
    return [tuple(bounds.checked("sites", bounds.PLACE, x) for x in coordinates(space, "sites", s)) for s in sites]


def coordinates(space: tuple[int, ...], key: str, values: Any) -> Any:
    if not bounds.is_list(values) or len(values) != len(space):
        fault = Misfit if bounds.is_list(values) else ValueError
        lattice = "x".join(map(str, space))
        raise fault(
            f"`{key}` needs a list with one number for each dimension of the space {lattice}{hint(key, values)}"
        )
    return values


def hint(key: str, given: Any) -> str:
    """Suggest the right form for `size: 4` and `size: 4x4`."""
    if key != "size" or bounds.is_list(given):
        return ""
    sides = str(given)[:40].lower().replace("×", "x").split("x")
    return f"; write `side: {sides[0]}`" if len(sides) == 1 else f"; write `size: [{', '.join(map(str.strip, sides))}]`"


def nearest(space: tuple[int, ...], one: Sequence[Box], other: Sequence[Box], open: tuple[int, ...] = ()) -> float:
    """Give the least distance between the sites of two sets of boxes, on a way that crosses no open edge."""
    # An open axis counts as a periodic one of twice the length, so that no distance wraps round it.
    periods = [n * (2 if axis in open else 1) for axis, n in enumerate(space)]
    starts, sizes = np.transpose(other, (1, 0, 2))
    least = math.inf
    for at, size in one:
        gaps = np.minimum((starts - at) % periods - size + 1, (at - starts) % periods - sizes + 1).clip(0)
        least = min(least, (gaps**2).sum(axis=1).min())
    return math.sqrt(least)
