"""The critical coupling and the exponent ν, from the finite-size scaling of ∂ℓH."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from entworm.causes import NOT_CRITICAL
from entworm.derived.description import Axis, Plot, Topic, Trace
from entworm.derived.fits.collapse_fit import Collapse, Sample, collapse
from entworm.derived.points.critical_models import no_power_laws
from entworm.derived.points.similar import family_row, in_units_of_t, similar
from entworm.derived.points.survey import Row, Survey, depth
from entworm.derived.sheets import summary
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

FEWEST_KAPPAS = 3  # at each size
LOOSE = 0.3  # a relative error of ν beyond which the data show no scaling
LARGE_CORRECTIONS = 0.5  # of F's variation, on the largest lattice


def families(survey: Survey) -> Iterator[list[Point]]:
    """The scans in κ on lattices of one shape, by size and then by κ."""
    scans = defaultdict(list)
    for point in survey.having("dH"):
        if not point.mu and point.charge is None and survey.best[point]["dH"].error:
            scans[replace(point.model, kappa=0.01), point.replicas, point.space, point.nt, point.ell].append(point)
    wide = {run[0]: run for run in scans.values() if len(run) >= FEWEST_KAPPAS}

    def apart(a: Point, b: Point) -> float:
        return 0 if (replace(a.model, kappa=b.model.kappa), a.replicas) == (b.model, b.replicas) else math.inf

    for firsts in similar(wide, apart):
        yield [point for first in firsts for point in sorted(wide[first], key=lambda point: point.model.kappa)]


def off_critical(family: list[Point], fit: Collapse) -> str:
    if reason := no_power_laws(family[0]):
        return reason
    kappas = [point.model.kappa for point in family]
    # The free model ends at its critical point, so no scan can span it.
    if family[0].model.lam and not min(kappas) < fit.kappa_c.value < max(kappas):
        return NOT_CRITICAL("the model does not look critical in this range of κ: the fit puts κ_c outside it")
    if math.hypot(fit.nu.error, fit.nu.systematic) > LOOSE * fit.nu.value:
        return NOT_CRITICAL("the model does not look critical, or the data are too noisy: they hardly fix ν")
    largest = np.array([point.nt == family[-1].nt for point in family])
    if fit.corrections[largest].std() > LARGE_CORRECTIONS * fit.leading[largest].std():
        return NOT_CRITICAL(
            "the model does not look critical: the corrections rival the scaling function on the largest lattice"
        )
    return ""


def fits(survey: Survey) -> Iterator[tuple[list[Point], Collapse]]:
    for family in families(survey):
        shortest = (min(depth(point), point.nt, *point.space) for point in family)
        samples = zip(family, shortest, strict=True)
        fit = collapse([Sample(p.model.kappa, p.nt, length, in_units_of_t(survey, p)) for p, length in samples])
        doubt = off_critical(family, fit)
        yield family, replace(fit, kappa_c=fit.kappa_c.with_warning(doubt), nu=fit.nu.with_warning(doubt))


def critical_point(survey: Survey) -> Iterator[Row]:
    for family, fit in fits(survey):
        yield family_row(survey, family, "kappa") | {
            "sizes": len({point.nt for point in family}),
            "kappa_c": fit.kappa_c,
            "nu": fit.nu,
            "chi2": fit.chi2,
            "dof": fit.dof,
            "p_value": fit.p_value,
        }


def collapsed(survey: Survey) -> Iterator[Row]:
    """The data of each fit, and the same less the fitted corrections. Their errors leave those of the fit out."""
    for family, fit in fits(survey):
        proportions, doubts = family_row(survey, family)["proportions"], summary(fit.nu.warnings)
        for point, leading, corrections in zip(family, fit.leading, fit.corrections, strict=True):
            y = in_units_of_t(survey, point)
            yield survey.row(
                point,
                proportions=proportions,
                scaling_variable=(point.model.kappa / fit.kappa_c.value - 1) * point.nt ** (1 / fit.nu.value),
                s_r_scaled=y,
                corrected=y - Estimate(float(corrections)),
                fit=float(leading),
                fit_warning=doubts or None,
            )


TOPICS = (
    Topic(
        "critical_point",
        "The critical point",
        critical_point,
        "κ_c and ν from ∂ℓH alone: on lattices of one shape, ∂ℓH/V⊥ in units of T is a function of "
        "(κ − κ_c) N_t^(1/ν), up to corrections.",
        "kind: renyi at μ = 0, on lattices of one shape in three or more sizes, each at three or more κ",
        regular_only="renyi",
    ),
    Topic(
        "collapse",
        "The collapse",
        collapsed,
        "The data against the scaling variable, as measured and with the fitted corrections removed.",
        "the same as the critical point",
        regular_only="renyi",
    ),
)
Y = r"$N_t^{<d-1>}\,\partial_\ell H_{<r>}/V_\perp$"
AXES = Axis(Y, Trace("s_r_scaled")), Axis("the same, less corrections", Trace("corrected"), Trace("fit", "fit", "line"))
PLOTS = (Plot("collapse", "collapse", "kappa", AXES, "nt", x=("scaling_variable",), free=("space", "ell")),)
