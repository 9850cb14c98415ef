"""What a scan in ℓ shows of the approach to the plateau."""

import math

import numpy as np

from entworm.derived.fits.linear import linear_fit
from entworm.derived.points.survey import depth
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

FEWEST_ON_PLATEAU = 3
FLAT = 0.05  # A constant must fit with this p-value. It is strict, because a drift of the narrow slabs is expected.
MOST_LEVER = 15  # A plateau that could hide a tail of more errors than this is too short to show anything.


def plateau(values: dict[Point, Estimate]) -> dict[Point, Estimate]:
    """Give the values in the widest range of depths that a constant fits, or none if there is no such range."""
    for least in sorted(set(map(depth, values))):
        inside = {point: value for point, value in values.items() if depth(point) >= least and value.error > 0}
        if len(inside) >= FEWEST_ON_PLATEAU and linear_fit({"mean": 1}, list(inside.values())).p_value >= FLAT:
            return inside
    return {}


def hidden_tail(inside: dict[Point, Estimate], point: Point) -> float:
    """Say how far the value at `point` could still be from its limit, although it lies on this plateau.

    The slowest approach to the limit is that of a massless field, a/w in the width w of the slab or of the rest. So
    that is fitted, and the answer is a/w at the point, or its error if that is larger. It is infinite if the plateau
    cannot tell.
    """
    if point not in inside:
        return math.inf
    ell, tails = np.array([each.ell for each in inside]), []
    for widths in (ell + 0.5, point.space[0] - ell - 0.5):
        own_width = widths[list(inside).index(point)]
        tails.append(linear_fit({"tail": own_width / widths, "limit": 1}, list(inside.values()))["tail"])
    if max(tail.error for tail in tails) > MOST_LEVER * inside[point].error:
        return math.inf
    return max(max(abs(tail.value), tail.error) for tail in tails)
