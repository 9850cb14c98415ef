"""The area, corner and constant terms of H, from similar boxes of several sizes.

    d = 2:  H = 2 corner log(chord) + constant + inverse/chord
    d = 3:  H = per_area area + 4 corner log(size) + constant + inverse/size
    d = 4:  H = per_area area + per_edge edges + 8 corner log(size) + constant + inverse/size

On exact data of the free field, a fit without the last term misses half of a right angle's logarithm.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from entworm.causes import DOUBTFUL_FIT
from entworm.derived.points.shapes import bounded_sides, size
from entworm.physics.region import Region
from entworm.statistics.estimate import Estimate, combine

FEWEST_SIZES = 3
LEAST_SIDE = 3  # a smaller box is all corner
LEAST_P = 0.01
SAFETY = 2  # on a change of the fit: a logarithm converges slowly, so one more term shows only part of what is left
DETERMINED = 2  # total errors
LEADING = {
    1: ("corner", "constant"),
    2: ("per_area", "corner", "constant"),
    3: ("per_area", "per_edge", "corner", "constant"),
}


@dataclass(frozen=True)
class SizeFit:
    boxes: list[Region]  # those in its range, smallest first
    coefficients: dict[str, Estimate]
    chi2: float
    dof: int
    p_value: float

    def at(self, box: Region) -> float:
        return sum(coefficient.value * terms(box)[name] for name, coefficient in self.coefficients.items())


def terms(box: Region) -> dict[str, float]:
    """What multiplies each coefficient."""
    dimensions, length = len(box.space), size(box)
    if dimensions == 1:  # conformal symmetry gives the dependence on the ring's length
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


def least_squares(entropies: Mapping[Region, Estimate], boxes: Sequence[Region], names: Sequence[str]) -> SizeFit:
    """With the full covariance: nested boxes share most of their legs."""
    values = [entropies[box] for box in boxes]
    design = np.array([[row[name] for name in names] for row in map(terms, boxes)])
    variances, modes = np.linalg.eigh([[a.covariance(b) for b in values] for a in values])
    whiten = (modes / np.sqrt(np.maximum(variances, 1e-14 * variances[-1]))).T
    units = np.linalg.norm(whiten @ design, axis=0)
    weights = np.linalg.pinv(whiten @ design / units) @ whiten / units[:, None]
    coefficients = {name: combine(row, values) for name, row in zip(names, weights, strict=True)}
    if (dof := len(boxes) - len(names)) == 0:
        return SizeFit(list(boxes), coefficients, math.nan, 0, math.nan)
    residuals = whiten @ (np.eye(len(boxes)) - design @ weights) @ [value.value for value in values]
    chi2 = float(residuals @ residuals)
    return SizeFit(list(boxes), coefficients, chi2, dof, float(chdtrc(dof, chi2)))


def size_fit(entropies: Mapping[Region, Estimate]) -> SizeFit:
    """Of similar boxes in at least `fewest_sizes` sizes, with its stability as the systematic error."""
    boxes = sorted(entropies, key=size)
    leading = LEADING[len(boxes[0].space)]
    while len(boxes) > len(leading) + 2 and min(bounded_sides(boxes[0])) < LEAST_SIDE:
        del boxes[0]
    names = (*leading, "inverse")[: len(boxes)]
    fit = least_squares(entropies, boxes, names)
    if fit.dof:
        lattice = [(boxes[1:], names), (boxes, (*names, "inverse_square"))]
        infrared = [(boxes[:-1], names), (boxes, (*names, "per_volume"))]
    else:
        lattice, infrared = [(boxes, leading)], []
    coefficients = {name: value.with_warning(*doubts(fit)) for name, value in fit.coefficients.items()}
    for variations in (lattice, infrared):
        others = [least_squares(entropies, *variation).coefficients for variation in variations]
        for name, value in coefficients.items():
            change = max((abs(other[name].value - value.value) for other in others if name in other), default=0.0)
            coefficients[name] = value.with_systematic(SAFETY * change)
    corner = coefficients["corner"]
    if not abs(corner.value) > DETERMINED * math.hypot(corner.error, corner.systematic):
        coefficients["corner"] = corner.with_warning(
            DOUBTFUL_FIT("the logarithm is undetermined: it is within two errors of zero")
        )
    return replace(fit, coefficients=coefficients)


def doubts(fit: SizeFit) -> list[str]:
    needed = len(LEADING[len(fit.boxes[0].space)]) + 2
    remedy = f"give {needed} sizes with sides of {LEAST_SIDE} or more"
    if "inverse" not in fit.coefficients:
        return [DOUBTFUL_FIT(f"fit unchecked, and without its 1/size term, which can double the logarithm: {remedy}")]
    if not fit.dof:
        return [DOUBTFUL_FIT(f"fit unchecked, since it has as many terms as sizes: {remedy}")]
    found: list[str] = (
        [DOUBTFUL_FIT(f"fit is poor: χ² = {fit.chi2:.3g} for {fit.dof} degrees of freedom")]
        if fit.p_value < LEAST_P
        else []
    )
    if min(bounded_sides(fit.boxes[0])) < LEAST_SIDE:
        found.append(DOUBTFUL_FIT(f"fit rests on boxes that are too small for its form: {remedy}"))
    return found
