"""What a scan in ℓ shows of the approach to the plateau."""

import math

import numpy as np

from entworm.derived.points.survey import depth
from entworm.physics.point import Point
from entworm.statistics.covariance import chi_squared
from entworm.statistics.estimate import Estimate, combine

FEWEST_ON_PLATEAU = 3
LEAST_P = 0.05
MOST_LEVER = 15  # errors; a plateau that would hide a larger tail is too short to show anything


def weighted_mean(values: list[Estimate]) -> Estimate:
    weights = np.array([value.error**-2 for value in values])
    return combine(weights / weights.sum(), values)


def plateau(values: dict[Point, Estimate]) -> dict[Point, Estimate]:
    """The values in the widest range of depths that a constant fits; none if there is no such range."""
    for least in sorted(set(map(depth, values))):
        inside = {point: value for point, value in values.items() if depth(point) >= least and value.error > 0}
        if len(inside) < FEWEST_ON_PLATEAU:
            break
        mean = weighted_mean(list(inside.values()))
        if chi_squared([value - mean for value in inside.values()])[2] >= LEAST_P:
            return inside
    return {}


def hidden_tail(inside: dict[Point, Estimate], point: Point) -> float:
    """The largest tail that the plateau `inside` leaves room for at `point`, or infinity if it cannot tell.

    The slowest tail is a massless field's, a/w in the width w of either region. So fit that, and take a or its error.
    """
    if point not in inside:
        return math.inf
    errors, ell = np.array([value.error for value in inside.values()]), np.array([each.ell for each in inside])
    tails = []
    for widths in (ell + 0.5, point.space[0] - ell - 0.5):
        shape = widths[list(inside).index(point)] / widths
        fit = np.linalg.pinv(np.column_stack([shape, np.ones_like(shape)]) / errors[:, None]) / errors
        tails.append(combine(fit[0], inside.values()))
    if max(tail.error for tail in tails) > MOST_LEVER * inside[point].error:
        return math.inf
    return max(max(abs(tail.value), tail.error) for tail in tails)
