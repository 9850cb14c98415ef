"""∂ℓH against ℓ, N_t and μ."""

import math

from entworm.causes import DOUBTFUL_FIT
from entworm.derived.description import DH, DH_AXIS, Axis, Column, Plot, Trace, has_charge, topic
from entworm.derived.fits.linear import linear_fit
from entworm.derived.points.survey import Rows, Survey, series
from entworm.derived.thermal.finite_size import thermal
from entworm.derived.thermal.plateau import FEWEST_ON_PLATEAU, plateau
from entworm.statistics.estimate import Estimate

NO_PLATEAU = DOUBTFUL_FIT.advising("No plateau", "Add wider slabs, in a longer lattice if need be.")(
    f"no plateau: a constant fits no {FEWEST_ON_PLATEAU} of the deepest points"
)


def against(along: str, survey: Survey) -> Rows:
    for run in series(survey.slabs(), along, fewest=2):
        for point in run:
            yield survey.row(point, dH=survey.best[point]["dH"])


@topic(
    "dH_ell",
    "∂ℓH against ℓ",
    needs="kind: renyi at three or more ell",
    checked_over=("ell",),
    columns=(Column("ell_mid", r"\ell + 1/2", is_whole=True),),
    failure="The plateau is not flat yet: add wider slabs.",
)
def against_ell(survey: Survey) -> Rows:
    """The plateau is the weighted mean over the widest range that a constant fits with p ≥ 0.05. Smaller errors move
    its start to larger ℓ.
    """
    for run in series(survey.having("dH"), "ell"):
        values = survey.along_ell(run[0], "dH")
        inside = plateau(values)
        rows = {point: survey.row(point, ell_mid=point.ell + 0.5, dH=values[point]) for point in run}
        if inside:
            mean = linear_fit({"mean": 1}, [thermal(survey, point, "dH") for point in inside])["mean"]
            rows |= {point: rows[point] | {"plateau": mean, "difference": values[point] - mean} for point in inside}
        else:
            rows = {point: row | {"plateau": Estimate(math.nan, warning=NO_PLATEAU)} for point, row in rows.items()}
        yield from rows.values()


@topic("dH_nt", "∂ℓH against the time extent", needs="kind: renyi at two or more nt")
def against_nt(survey: Survey) -> Rows:
    """Of a scan in ℓ, only the slab that is nearest to half of the lattice is shown."""
    return against("nt", survey)


@topic("dH_mu", "∂ℓH against μ", needs="kind: renyi at two or more μ", possible=has_charge)
def against_mu(survey: Survey) -> Rows:
    """On the plateau, ∂ℓH is V⊥ times the step-scaling entropy density."""
    return against("mu", survey)


PLATEAU = Axis(DH, Trace("dH"), Trace("plateau", "plateau", "line"))
PLOTS = (
    Plot("dH_ell", "dH_ell", "ell", (PLATEAU,), colour="nt", panels=("mu",), x=("ell_mid",)),
    Plot("dH_nt", "dH_nt", "nt", (DH_AXIS,), colour="mu"),
    Plot("dH_mu", "dH_mu", "mu", (DH_AXIS,), colour="nt"),
)
