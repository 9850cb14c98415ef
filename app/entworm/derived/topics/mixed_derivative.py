"""The μ derivative of ∂ℓH, found from ∂ℓH itself and from the replica system's charge density."""

import math
from functools import partial
from itertools import pairwise

from entworm.causes import COARSE_GRID, MISMATCH
from entworm.derived.description import DH, FAULT, MIXED, Axis, Column, Plot, Trace, has_charge, topic
from entworm.derived.mu_scans.curves import rise
from entworm.derived.points.survey import Rows, Survey, series
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate
from entworm.statistics.interpolation import Curve

APART = 3  # The two derivatives may differ by so many errors.


def slopes(survey: Survey) -> list[tuple[list[Point], Curve]]:
    found = []
    for run in series(survey.slabs("dmu_dH"), "mu"):
        values = {point.mu: survey.best[point]["dmu_dH"] for point in run}
        found.append((run, Curve(values, odd=True, area=partial(rise, survey, run[0]))))
    return found


def compared(survey: Survey, left: Point, right: Point, integral: Estimate) -> Estimate:
    """Add a warning to the integral of `dmu_dH` over a step, if it misses the change of `dH`."""
    change = survey.best[right]["dH"] - survey.best[left]["dH"]
    miss = change - integral
    # The grid's error excuses a miss only while it is small against the change.
    if not abs(miss.value) > APART * math.hypot(miss.error, min(miss.systematic, 0.1 * abs(change.value))):
        return integral
    step = f"from μ={left.mu:g} to {right.mu:g}"
    if rise(survey, left, left.mu, right.mu):
        return integral.with_warning(MISMATCH(f"the integral of ∂μ∂ℓH {step} disagrees with the change of ∂ℓH"))
    return integral.with_warning(
        COARSE_GRID(f"the grid may be too coarse to follow ∂μ∂ℓH {step}: it misses the change of ∂ℓH")
    )


@topic(
    "mixed_derivative",
    "The two mixed derivatives",
    needs="kind: renyi at three or more μ",
    checked_over=("mu",),
    columns=(Column("mu_mid", r"\mu"),),
    failure=f"The usual cause is a grid in μ too coarse for the peak: add μ where the curve has gaps. {FAULT}",
    possible=has_charge,
)
def mixed_derivative(survey: Survey) -> Rows:
    """The finite difference of ∂ℓH over each step in μ stands beside the step's mean of the derivative that the replica
    system's charge density gives. They are equal on any lattice, so this tests the simulation.
    """
    for run, slope in survey.remembered(slopes, survey):
        for left, right in pairwise(run):
            per_step = 1 / (right.mu - left.mu)
            from_dh = per_step * (survey.best[right]["dH"] - survey.best[left]["dH"])
            from_n = per_step * compared(survey, left, right, slope.integral(left.mu, right.mu))
            steps = {"mu_next": right.mu, "mu_mid": (left.mu + right.mu) / 2}
            yield survey.row(left, **steps, from_dH=from_dh, from_n=from_n, difference=from_dh - from_n)


@topic("mu_integral", "∂ℓH by integration over μ", needs="kind: renyi at three or more μ", possible=has_charge)
def mu_integral(survey: Survey) -> Rows:
    """The band starts from ∂ℓH at the μ nearest to zero, and integrates ∂μ∂ℓH. Its errors are strongly correlated."""
    for run, slope in survey.remembered(slopes, survey):
        anchor = min(run, key=lambda point: abs(point.mu))
        steps = {(a.mu, b.mu): compared(survey, a, b, slope.integral(a.mu, b.mu)) for a, b in pairwise(run)}
        missed = {ends: own for ends, step in steps.items() if (own := [w for w in step.warnings if not w.origin])}
        for point in run:
            low, high = sorted((anchor.mu, point.mu))
            warnings = (each for (a, b), own in missed.items() if low <= a < b <= high for each in own)
            integrated = survey.best[anchor]["dH"] + slope.integral(anchor.mu, point.mu).with_warning(*warnings)
            yield survey.row(point, dH=survey.best[point]["dH"], integrated=integrated)


SLOPES = Axis(MIXED, Trace("from_n", r"from $\partial_\ell\tilde n$", "band"), Trace("from_dH", f"from {DH}"))
INTEGRAL = Axis(DH, Trace("integrated", r"$\partial_\ell\tilde n$, integrated", "band"), Trace("dH", "measured"))
PLOTS = (
    Plot("mixed_derivative", "mixed_derivative", "mu", (SLOPES,), panels=("nt",), x=("mu_mid",)),
    Plot("mu_integral", "mu_integral", "mu", (INTEGRAL,), panels=("nt",)),
)
