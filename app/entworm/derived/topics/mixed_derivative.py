"""The μ derivative of ∂ℓH, found from ∂ℓH itself and from the replica system's charge density."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from entworm.derived.curves import rise
from entworm.derived.survey import Row, Survey, series
from entworm.physics.point import Point
from entworm.statistics.interpolation import Curve


def slopes(survey: Survey) -> Iterator[tuple[list[Point], Curve]]:
    for run in series(survey.slabs("dmu_dH"), "mu"):
        values = {point.mu: survey.best[point]["dmu_dH"] for point in run}
        yield run, Curve(values, odd=True, area=partial(rise, survey, run[0]))


def mixed_derivative(survey: Survey) -> Iterator[Row]:
    """A finite difference is the derivative's mean over the step, so that mean is what it is compared with."""
    for run, slope in slopes(survey):
        for left, right in pairwise(run):
            per_step = 1 / (right.mu - left.mu)
            from_dh = per_step * (survey.best[right]["dH"] - survey.best[left]["dH"])
            from_n = per_step * slope.integral(left.mu, right.mu)
            steps = {"mu_next": right.mu, "mu_mid": (left.mu + right.mu) / 2}
            yield survey.row(left, **steps, from_dH=from_dh, from_n=from_n, difference=from_dh - from_n)


def mu_integral(survey: Survey) -> Iterator[Row]:
    """∂ℓH from its value at the μ nearest to zero and the integral of `dmu_dH`."""
    for run, slope in slopes(survey):
        anchor = min(run, key=lambda point: abs(point.mu))
        for point in run:
            integrated = survey.best[anchor]["dH"] + slope.integral(anchor.mu, point.mu)
            yield survey.row(point, dH=survey.best[point]["dH"], integrated=integrated)
