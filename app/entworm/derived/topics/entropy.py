"""∂ℓH against ℓ, N_t and μ, and the densities in units of the temperature."""

import math
from collections.abc import Iterator

from entworm.derived.scales import rest_masses, scales
from entworm.derived.survey import Row, Survey, depth, extents, plain, quality, series
from entworm.derived.topics.maxwell import plain_spaces
from entworm.physics.point import Point
from entworm.statistics.quantity import Quantity, chi_squared, combine

FEWEST_ON_PLATEAU = 3
LEAST_P = 0.05


def plateau(values: dict[Point, Quantity]) -> tuple[Quantity, list[Point]]:
    """The weighted mean over the widest range of depths that a constant fits, and the points in that range."""
    for least in sorted(set(map(depth, values))):
        inside = [point for point in values if depth(point) >= least and values[point].error > 0]
        if len(inside) < FEWEST_ON_PLATEAU:
            break
        weights = [values[point].error ** -2 for point in inside]
        mean = (1 / sum(weights)) * combine(weights, (values[point] for point in inside))
        if chi_squared([values[point] - mean for point in inside])[2] >= LEAST_P:
            return mean, inside
    return Quantity(math.nan).doubted(f"no plateau: a constant fits no {FEWEST_ON_PLATEAU} of the deepest points"), []


def against_ell(survey: Survey) -> Iterator[Row]:
    for run in series(survey.having("dH"), "ell"):
        values = {point: survey.best[point]["dH"] for point in run}
        mean, inside = plateau(values)
        for point, dh in values.items():
            fitted = (
                {"plateau": mean, "difference": dh - mean} if point in inside else {} if inside else {"plateau": mean}
            )
            yield survey.row(point, ell_mid=point.ell + 0.5, dH=dh, **fitted)


def against(along: str, survey: Survey) -> Iterator[Row]:
    for run in series(survey.slabs(), along, fewest=2):
        for point in run:
            yield survey.row(point, dH=survey.best[point]["dH"])


def entropy_density(survey: Survey) -> Iterator[Row]:
    masses = rest_masses(survey)
    for point in survey.slabs("s_r"):
        s_r = survey.best[point]["s_r"]
        columns = {"s_r": s_r, "s_r_scaled": point.nt ** len(point.space) * s_r}
        found = {space: survey.density(plain(point, space=space)) for space in plain_spaces(survey, point)}
        densities = {space: n for space, n in found.items() if n and n.value}
        if densities:
            space = min(densities, key=lambda space: (space != point.space, quality(densities[space])))
            columns["s_r_over_n"] = s_r / densities[space]
        yield survey.row(point, **columns, n_from=extents(space) if densities else None, **scales(point, masses))


def charge_density(survey: Survey) -> Iterator[Row]:
    masses = rest_masses(survey)
    for run in series([point for point in survey.plain_lattices("n") if point.mu], "mu"):
        for point in run:
            n = survey.best[point]["n"]
            yield survey.row(point, n=n, n_scaled=point.nt ** len(point.space) * n, **scales(point, masses))
