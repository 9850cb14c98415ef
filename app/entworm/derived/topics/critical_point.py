"""The critical coupling and the exponent ν, from the finite-size scaling of ∂ℓH."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from entworm.causes import NOT_CRITICAL
from entworm.derived.description import Axis, Column, Plot, Trace, critical_topic, fitted
from entworm.derived.fits.collapse_fit import Datum, collapse
from entworm.derived.fits.result import Fit
from entworm.derived.points.critical_models import no_power_laws
from entworm.derived.points.similar import in_units_of_t, proportions, similar
from entworm.derived.points.survey import Rows, Survey, depth, grouped
from entworm.physics.point import Point

FEWEST_KAPPAS = 3  # Each size needs so many.
LOOSE = 0.3  # With a larger relative error of ν, the data show no scaling.
LARGE_CORRECTIONS = 0.5  # On the largest lattice, the corrections may vary by this fraction of the scaling function.


def theory(point: Point) -> tuple:
    """Give a key that is the same for slabs whose models differ in κ alone."""
    return replace(point.model, kappa=0.01), point.replicas


def families(survey: Survey) -> Iterator[list[Point]]:
    """Find the scans in κ on lattices of one shape. Each family is sorted by size and then by κ."""
    usable = [p for p in survey.having("dH") if not p.mu and p.charge is None and survey.best[p]["dH"].error]
    scans = grouped(usable, lambda point: (theory(point), point.space, point.nt, point.ell))
    by_first = {scan[0]: scan for scan in scans.values() if len(scan) >= FEWEST_KAPPAS}
    for firsts in similar(by_first, lambda a, b: 0 if theory(a) == theory(b) else math.inf):
        yield [point for first in firsts for point in sorted(by_first[first], key=lambda point: point.kappa)]


def off_critical(family: list[Point], fit: Fit) -> str:
    if reason := no_power_laws(family[0]):
        return reason
    kappas, nu = [point.kappa for point in family], fit["nu"]
    # The free model ends at its critical point, so no scan can span it.
    if family[0].model.lam and not min(kappas) < fit["kappa_c"].value < max(kappas):
        return NOT_CRITICAL("the model does not look critical in this range of κ: the fit puts κ_c outside it")
    if nu.total_error > LOOSE * nu.value:
        return NOT_CRITICAL("the model does not look critical, or the data are too noisy: they hardly fix ν")
    largest = np.array([point.nt == family[-1].nt for point in family])
    if fit.corrections[largest].std() > LARGE_CORRECTIONS * fit.leading[largest].std():
        return NOT_CRITICAL("the model does not look critical: the corrections are large even on the largest lattice")
    return ""


def fits(survey: Survey) -> Iterator[tuple[list[Point], Fit]]:
    for family in families(survey):
        data = [Datum(p.kappa, p.nt, min(depth(p), p.nt, *p.space), in_units_of_t(survey, p)) for p in family]
        fit = collapse(data)
        yield family, fit.with_warning(off_critical(family, fit))


@critical_topic(
    "critical_point",
    "The critical point",
    needs="kind: renyi at μ = 0, on lattices of one shape in three or more sizes, each at three or more κ",
    gives="kappa_c nu",
)
def critical_point(survey: Survey) -> Rows:
    """On lattices of one shape, ∂ℓH/V⊥ in units of T is a function of (κ − κ_c) N_t^(1/ν), up to corrections. So ∂ℓH
    alone gives κ_c and ν.
    """
    for family, fit in fits(survey):
        lattices = {"proportions": proportions(family[-1]), "sizes": len({point.nt for point in family})}
        yield survey.shared_row(family, "kappa", **lattices, **fit.coefficients, **fit.quality)


@critical_topic(
    "collapse",
    "The collapse",
    needs="the same as the critical point",
    columns=(Column("scaling_variable", r"(\kappa/\kappa_c - 1)\,N_t^{1/\nu}"),),
)
def collapsed(survey: Survey) -> Rows:
    """The data are shown as measured, and without the fitted corrections or their error."""
    for family, fit in fits(survey):
        for point, leading, corrections in zip(family, fit.leading, fit.corrections, strict=True):
            y = in_units_of_t(survey, point)
            yield survey.row(
                point,
                proportions=proportions(family[-1]),
                scaling_variable=(point.kappa / fit["kappa_c"].value - 1) * point.nt ** (1 / fit["nu"].value),
                s_r_scaled=y,
                corrected=y - corrections,
                fit=fitted(leading, fit["nu"]),
            )


Y = r"$N_t^{<d-1>}\,\partial_\ell H_{<r>}/V_\perp$"
AXES = Axis(Y, Trace("s_r_scaled")), Axis("the same, less corrections", Trace("corrected"), Trace("fit", "fit", "line"))
PLOTS = (Plot("collapse", "collapse", "kappa", AXES, "nt", x=("scaling_variable",), free=("space", "ell")),)
