"""∂ℓH against ℓ, N_t and μ, and the densities in units of the temperature."""

import math
from collections.abc import Iterator

from entworm.derived.points.survey import Row, Survey, extents, plain, quality, series
from entworm.derived.thermal.finite_size import borrowed, thermal
from entworm.derived.thermal.plateau import FEWEST_ON_PLATEAU, plateau, weighted_mean
from entworm.derived.thermal.scales import scales
from entworm.derived.topics.maxwell import plain_spaces
from entworm.statistics.quantity import Quantity

NO_PLATEAU = f"no plateau: a constant fits no {FEWEST_ON_PLATEAU} of the deepest points"


def against_ell(survey: Survey) -> Iterator[Row]:
    for run in series(survey.having("dH"), "ell"):
        values = survey.along_ell(run[0], "dH")
        inside = plateau(values)
        mean = Quantity(math.nan).with_warning(NO_PLATEAU)
        if inside:
            mean = weighted_mean([thermal(survey, point, "dH") for point in inside])
        for point in run:
            fitted = {"plateau": mean} if point in inside or not inside else {}
            fitted |= {"difference": values[point] - mean} if point in inside else {}
            yield survey.row(point, ell_mid=point.ell + 0.5, dH=values[point], **fitted)


def against(along: str, survey: Survey) -> Iterator[Row]:
    for run in series(survey.slabs(), along, fewest=2):
        for point in run:
            yield survey.row(point, dH=survey.best[point]["dH"])


def entropy_density(survey: Survey) -> Iterator[Row]:
    for point in survey.slabs("s_r"):
        s_r = thermal(survey, point, "s_r")
        columns: Row = {"s_r": s_r, "s_r_scaled": point.nt ** len(point.space) * s_r}
        spaces = plain_spaces(survey, point) if point.charge is None else [point.space]
        found = {space: survey.density(plain(point, space=space)) for space in spaces}
        densities = {space: borrowed(survey, point, space, n) for space, n in found.items() if n and n.value}
        if densities:
            space = min(densities, key=lambda space: (space != point.space, quality(densities[space])))
            columns |= {"s_r_over_n": s_r / densities[space], "n_from": extents(space)}
        yield survey.row(point, **columns, **scales(survey, point))


def charge_density(survey: Survey) -> Iterator[Row]:
    for run in series([point for point in survey.plain_lattices("n") if point.mu], "mu"):
        for point in run:
            n = survey.best[point]["n"]
            yield survey.row(point, n=n, n_scaled=point.nt ** len(point.space) * n, **scales(survey, point))
