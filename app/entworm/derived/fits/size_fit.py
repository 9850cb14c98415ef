"""The area, corner and constant terms of H, from similar boxes of several sizes.

    d = 2:  H = 2 corner log(chord) + constant + inverse/chord
    d = 3:  H = per_area area + 4 corner log(size) + constant + inverse/size
    d = 4:  H = per_area area + per_edge edges + 8 corner log(size) + constant + inverse/size

On exact data of the free field, a fit without the last term misses half of a right angle's logarithm.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from entworm.causes import DOUBTFUL_FIT
from entworm.derived.fits.linear import linear_fit
from entworm.derived.fits.result import Fit
from entworm.derived.points.shapes import bounded_sides, size
from entworm.physics.region import Region
from entworm.statistics.estimate import Estimate

DOUBTFUL_CORNER = DOUBTFUL_FIT.advising("A corner term in doubt", "Add larger regions, and ask for a smaller `error`.")
FEWEST_SIZES = 3
LEAST_SIDE = 3  # A smaller box is all corner.
SAFETY = 2  # A logarithm converges slowly, so a change of the fit shows only a part of what is left out.
LEADING = {  # These are the leading terms, by the dimension of space.
    1: ("corner", "constant"),
    2: ("per_area", "corner", "constant"),
    3: ("per_area", "per_edge", "corner", "constant"),
}


def terms(box: Region) -> dict[str, float]:
    """Give what multiplies each coefficient."""
    dimensions, length = len(box.space), size(box)
    if dimensions == 1:  # Conformal symmetry gives the dependence on the ring's length.
        length = box.space[0] / math.pi * math.sin(math.pi * length / box.space[0])
    return {
        "per_area": box.area,
        "per_edge": 4 * sum(bounded_sides(box)),
        "corner": 2**dimensions * math.log(length),
        "constant": 1.0,
        "inverse": 1 / length,
        "inverse_square": length**-2,
        "per_volume": box.volume,
    }


def fewest_sizes(dimensions: int) -> int:
    return max(FEWEST_SIZES, len(LEADING[dimensions]))


def fit_range(boxes: Sequence[Region]) -> list[Region]:
    """Sort the boxes by size, and leave out the very small ones as far as the fit can spare them."""
    boxes = sorted(boxes, key=size)
    while len(boxes) > len(LEADING[len(boxes[0].space)]) + 2 and min(bounded_sides(boxes[0])) < LEAST_SIDE:
        del boxes[0]
    return boxes


def size_fit(entropies: Mapping[Region, Estimate]) -> Fit:
    """Fit H of similar boxes in at least `fewest_sizes` sizes. The fit's stability gives the systematic error."""

    def fit_to(boxes: Sequence[Region], names: Sequence[str]) -> Fit:
        rows = [terms(box) for box in boxes]
        design = {name: [row[name] for row in rows] for name in names}
        return linear_fit(design, [entropies[box] for box in boxes], cause=DOUBTFUL_CORNER)

    boxes = fit_range(list(entropies))
    leading = LEADING[len(boxes[0].space)]
    names = (*leading, "inverse")[: len(boxes)]
    fit = fit_to(boxes, names)
    if fit.dof:
        short_distance = [fit_to(boxes[1:], names), fit_to(boxes, (*names, "inverse_square"))]
        long_distance = [fit_to(boxes[:-1], names), fit_to(boxes, (*names, "per_volume"))]
    else:
        short_distance, long_distance = [fit_to(boxes, leading)], []

    coefficients = dict(fit.coefficients)
    for name in names:
        for variations in (short_distance, long_distance):
            changes = [abs(each[name].value - fit[name].value) for each in variations if name in each.coefficients]
            coefficients[name] = coefficients[name].with_systematic(SAFETY * max(changes, default=0.0))
    corner = coefficients["corner"]
    if not abs(corner.value) > 2 * corner.total_error:
        undetermined = DOUBTFUL_CORNER("the logarithm is undetermined: it is within two errors of zero")
        coefficients["corner"] = corner.with_warning(undetermined)
    return replace(fit, coefficients=coefficients).with_warning(_too_few_sizes(boxes, len(leading)))


def _too_few_sizes(boxes: Sequence[Region], leading: int) -> str:
    remedy = f"give {leading + 2} sizes with sides of {LEAST_SIDE} or more"
    if len(boxes) == leading:
        return DOUBTFUL_CORNER(f"fit lacks its 1/size term, which can double the logarithm: {remedy}")
    if min(bounded_sides(boxes[0])) < LEAST_SIDE:
        return DOUBTFUL_CORNER(f"fit rests on boxes that are too small for its form: {remedy}")
    return ""
