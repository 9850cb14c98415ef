"""∂ℓH against ℓ, N_t and μ."""

import math
from collections.abc import Iterator
from functools import partial

from entworm.causes import DOUBTFUL_FIT
from entworm.derived.description import DH, DH_AXIS, Axis, Column, Plot, Topic, Trace, has_charge
from entworm.derived.points.survey import Row, Survey, series
from entworm.derived.thermal.finite_size import thermal
from entworm.derived.thermal.plateau import FEWEST_ON_PLATEAU, plateau, weighted_mean
from entworm.statistics.estimate import Estimate

NO_PLATEAU = DOUBTFUL_FIT(f"no plateau: a constant fits no {FEWEST_ON_PLATEAU} of the deepest points")


def against_ell(survey: Survey) -> Iterator[Row]:
    for run in series(survey.having("dH"), "ell"):
        values = survey.along_ell(run[0], "dH")
        inside = plateau(values)
        rows = {point: survey.row(point, ell_mid=point.ell + 0.5, dH=values[point]) for point in run}
        if inside:
            mean = weighted_mean([thermal(survey, point, "dH") for point in inside])
            rows |= {point: rows[point] | {"plateau": mean, "difference": values[point] - mean} for point in inside}
        else:
            rows = {point: row | {"plateau": Estimate(math.nan, warning=NO_PLATEAU)} for point, row in rows.items()}
        yield from rows.values()


def against(along: str, survey: Survey) -> Iterator[Row]:
    for run in series(survey.slabs(), along, fewest=2):
        for point in run:
            yield survey.row(point, dH=survey.best[point]["dH"])


TOPICS = (
    Topic(
        "dH_ell",
        "∂ℓH against ℓ",
        against_ell,
        "The plateau is the weighted mean over the widest range that a constant fits with p ≥ 0.05. "
        "Smaller errors move its start to larger ℓ.",
        "kind: renyi at three or more ell",
        checked_over=("ell",),
        columns=(Column("ell_mid", r"\ell + 1/2", is_whole=True),),
        failure="The plateau is not flat yet: add wider slabs.",
    ),
    Topic(
        "dH_nt",
        "∂ℓH against the time extent",
        partial(against, "nt"),
        "Of a scan in ℓ, only the slab that is nearest to half of the lattice is shown.",
        "kind: renyi at two or more nt",
    ),
    Topic(
        "dH_mu",
        "∂ℓH against μ",
        partial(against, "mu"),
        "On the plateau, ∂ℓH is V⊥ times the step-scaling entropy density.",
        "kind: renyi at two or more μ",
        possible=has_charge,
    ),
)
PLATEAU = Axis(DH, Trace("dH"), Trace("plateau", "plateau", "line"))
PLOTS = (
    Plot("dH_ell", "dH_ell", "ell", (PLATEAU,), colour="nt", panels=("mu",), x=("ell_mid",)),
    Plot("dH_nt", "dH_nt", "nt", (DH_AXIS,), colour="mu"),
    Plot("dH_mu", "dH_mu", "mu", (DH_AXIS,), colour="nt"),
)
