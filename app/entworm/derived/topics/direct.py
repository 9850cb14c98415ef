"""s_r from plain lattices alone.

With f = log Z per site, s_r is the step-scaling derivative of f. It vanishes at κ = 0, where the sites decouple, and
its slopes in κ and μ are the step-scaling derivatives of `energy` and `n`. So integrate along κ, then along μ.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from entworm.derived.scales import rest_masses, scales
from entworm.derived.survey import Row, Survey, plain, quality
from entworm.derived.topics.maxwell import density_step, step_scaling
from entworm.physics.point import Point
from entworm.statistics.interpolation import FEWEST_NODES, Curve
from entworm.statistics.quantity import Quantity


@dataclass(frozen=True, eq=False)
class Leg:
    """`slopes[κ]` of s_r, for the couplings and extents of `start`, which has κ = 0."""

    start: Point
    r: int
    slopes: dict[float, Quantity]


def at_kappa(point: Point, kappa: float) -> Point:
    return replace(point, model=replace(point.model, kappa=kappa))


def kappa_legs(survey: Survey) -> Iterator[Leg]:
    for r in sorted({2, *(slab.replicas for slab in survey.slabs())}):
        legs: dict[Point, dict[float, Quantity]] = defaultdict(dict)
        for hot in survey.plain_lattices("energy"):
            if cold := survey.best.get(plain(hot, nt=r * hot.nt), {}).get("energy"):
                legs[at_kappa(hot, 0.0)][hot.model.kappa] = step_scaling(survey.best[hot]["energy"], cold, hot.nt, r)
        for start, slopes in legs.items():
            if len(slopes) < FEWEST_NODES:
                continue
            if start.nt > 1:
                slopes[0.0] = Quantity(0.0)  # exact: only graphs of nt links or more feel the extent
            steps = np.diff(sorted(slopes))
            # A scan that begins far from κ = 0 is no path, whatever an interpolation would make of it.
            if 0.0 in slopes and steps[0] < 3.001 * steps[1:].max():
                yield Leg(start, r, slopes)


def along_mu(survey: Survey, start: Point, mu: float, r: int) -> Quantity | None:
    """The change of s_r from the plain lattice `start` to the same at `mu`."""
    if mu == start.mu:
        return Quantity(0.0)
    mus = {0.0, *(point.mu for point in survey.plain_lattices("n"))}
    slopes = {node: step for node in mus if (step := density_step(survey, plain(start, mu=node), r))}
    if len(slopes) < FEWEST_NODES or not all(min(slopes) <= end <= max(slopes) for end in (start.mu, mu)):
        return None
    return Curve(slopes).integral(start.mu, mu)


def path(survey: Survey) -> Iterator[Row]:
    for leg in kappa_legs(survey):
        curve = Curve(leg.slopes)
        for kappa, slope in sorted(leg.slopes.items()):
            yield survey.row(at_kappa(leg.start, kappa), replicas=leg.r, slope=slope, direct=curve.integral(0, kappa))


def direct(survey: Survey) -> Iterator[Row]:
    """Each slab's s_r beside the most precise one that any path on the same spatial lattice gives."""
    masses, legs = rest_masses(survey), list(kappa_legs(survey))

    @cache  # so that all μ share one quadrature error
    def along_kappa(leg: Leg, kappa: float) -> Quantity:
        return Curve(leg.slopes).integral(0, kappa)

    for slab in survey.slabs("s_r"):
        kappa, found = slab.model.kappa, []
        for leg in legs:
            corner = at_kappa(leg.start, kappa)
            reaches = leg.r == slab.replicas and corner == plain(slab, mu=corner.mu) and kappa <= max(leg.slopes)
            if reaches and (rest := along_mu(survey, corner, slab.mu, leg.r)):
                found.append(along_kappa(leg, kappa) + rest)
        if found:
            s_r, best = survey.best[slab]["s_r"], min(found, key=quality)
            yield survey.row(slab, s_r=s_r, direct=best, difference=s_r - best, **scales(slab, masses))
