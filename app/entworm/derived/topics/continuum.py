"""The continuum limit at a critical point, where s_r/T^(d-1) is a function of μ/T alone."""

import math
from dataclasses import replace

from entworm.causes import NOT_CRITICAL, NOT_THERMAL
from entworm.derived.description import Axis, Column, Plot, Trace, critical_topic, fitted, has_charge
from entworm.derived.fits.continuum_fit import IMPROVED, SLOW, Ansatz, extrapolate, runs_away, unconstrained
from entworm.derived.fits.result import Fit
from entworm.derived.points.critical_models import critical_point_of, free_mass, why_not_critical
from entworm.derived.points.similar import FEWEST, in_units_of_t, proportions, similar
from entworm.derived.points.survey import Row, Rows, Survey, plain
from entworm.derived.thermal.finite_size import SAFETY
from entworm.derived.thermal.free_field import FreeFields
from entworm.physics.parameters import space_text
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

SAME_MU, SAME_MASS = 0.005, 0.05  # Within a family, μ/T and a free field's m/T may differ by these fractions.
LIGHT = 0.1  # This mass, in units of T, stands for a superfluid's phonon.
LARGE = {2: 4096, 3: 256, 4: 48}  # For each d, this extent stands for an infinite one at N_t = 3 or 4.
CURVE = 30  # A fit is drawn through so many nodes.


def mass_mismatch(a: Point, b: Point) -> float:
    first, second = (free_mass(point) * point.nt for point in (a, b))
    return abs(first - second) / max(first, 1)


def distance(a: Point, b: Point) -> float:
    """Two slabs belong together at one model and one μ/T. Two of a free field belong better at one m/T."""
    if a.replicas != b.replicas or not math.isclose(a.mu * a.nt, b.mu * b.nt, rel_tol=SAME_MU):
        return math.inf
    if a.model.lam == b.model.lam == 0 and a.model.N == b.model.N and mass_mismatch(a, b) < SAME_MASS:
        return mass_mismatch(a, b)
    return 1 if a.model == b.model else math.inf


def families(survey: Survey) -> list[list[Point]]:
    found = similar((point for point in survey.grand_slabs() if survey.best[point]["dH"].error), distance)
    return sorted(found, key=lambda family: (family[-1].model.N, -family[-1].model.lam, family[-1].mu * family[-1].nt))


def ansatz_for(slab: Point) -> Ansatz:
    """The free field has no slow correction, and an improved model has a small one at its critical point."""
    if not slab.model.lam:
        return Ansatz(slab.lattice.d, slab.replicas, slow=0)
    known = critical_point_of(slab)
    is_improved = known and known.improved and not why_not_critical(slab)
    return Ansatz(slab.lattice.d, slab.replicas, IMPROVED if is_improved else SLOW)


def entropy_fit(survey: Survey, family: list[Point]) -> Fit:
    """Extrapolate s_r/T^(d-1). The limit has all the warnings, and a systematic error for the finite volume too."""
    finest, nts = family[-1], [point.nt for point in family]
    values = [in_units_of_t(survey, point) for point in family]
    fit = extrapolate(nts, values, ansatz_for(finest))
    limit = fit["limit"]
    if not finest.model.lam:
        if any(mass_mismatch(finest, point) >= SAME_MASS for point in family):
            limit = limit.with_warning(NOT_CRITICAL("the model does not look critical: a free field needs one m N_t"))
    elif runs_away(nts, values, ansatz_for(finest)) or not limit.is_clear_of_zero:
        unsettled = "the model does not look critical: s_r in units of T does not settle above 0 as N_t grows"
        limit = limit.with_warning(NOT_CRITICAL(unsettled))
    else:
        limit = limit.with_warning(why_not_critical(finest))
    limit = in_infinite_volume(limit, finite_size(finest) * limit.value)
    return replace(fit, coefficients=fit.coefficients | {"limit": limit})


def without_priors(survey: Survey, family: list[Point]) -> dict[str, Estimate]:
    values = [in_units_of_t(survey, point) for point in family]
    limit = unconstrained([point.nt for point in family], values, ansatz_for(family[-1]))
    return {"unconstrained": in_infinite_volume(limit, finite_size(family[-1]) * limit.value)} if limit else {}


def finite_size(slab: Point) -> float:
    """Estimate the relative effect of the finite volume, from free fields on a coarse lattice of this shape.

    An interacting model's screening mass is about the temperature, which is T/r in the slab. At μ ≠ 0 it may vanish.
    """
    nt, r = min(slab.nt, 4), slab.replicas
    space = tuple(max(round(extent * nt / slab.nt), 2) for extent in slab.space)
    ell = int((slab.ell + 0.5) * space[0] / slab.space[0])
    if slab.model.lam:
        fields = FreeFields((LIGHT if slab.mu else 1 / r) / nt, 0.0, ())
    else:
        fields = FreeFields(free_mass(slab) * slab.nt / nt, slab.mu * slab.nt / nt, ())
    infinite = fields.thermal_s_r(tuple(max(LARGE[len(space) + 1], extent) for extent in space), nt, r)
    return SAFETY * abs((fields.thermal_s_r(space, nt, r) + fields.tail(space, nt, r, ell)) / infinite - 1)


def in_infinite_volume(limit: Estimate, effect: float) -> Estimate:
    """Add the effect of the volume to the fit's systematic error, in quadrature, since the two are independent."""
    if abs(effect) > max(limit.total_error, 0.02 * abs(limit.value)):
        limit = limit.with_warning(NOT_THERMAL("∂ℓH may not be thermal: the slab or the lattice is small against N_t"))
    return limit.with_systematic(math.hypot(limit.systematic, effect) - limit.systematic)


def densities(survey: Survey, family: list[Point]) -> dict[str, Estimate]:
    """Extrapolate [n(T) - n(T/r)]/T^(d-1), from the Maxwell relation and from plain lattices, and also n/T^(d-1)."""
    r = family[-1].replicas
    by_nt: dict[str, dict[int, Estimate]] = {"n_step_scaled": {}, "n_step_plain": {}, "n_scaled": {}}
    for point in family:
        if "dmu_dH" in survey.best[point]:
            by_nt["n_step_scaled"][point.nt] = (1 - 1 / r) * in_units_of_t(survey, point, "dmu_dH", 1)
        hot, cold = survey.density(plain(point)), survey.density(plain(point, nt=r * point.nt))
        if hot:
            by_nt["n_scaled"][point.nt] = point.nt ** len(point.space) * hot
        if hot and cold:
            by_nt["n_step_plain"][point.nt] = point.nt ** len(point.space) * (hot - cold)
    limits = {}
    for name, values in by_nt.items():
        nts = [nt for nt, value in values.items() if value.error]
        if len(nts) >= FEWEST:
            limits[name] = extrapolate(nts, [values[nt] for nt in nts], ansatz_for(family[-1]))["limit"]
        if name == "n_step_plain" and len(limits) == 2:
            limits["difference"] = limits["n_step_scaled"] - limits["n_step_plain"]
    return limits


def family_row(survey: Survey, family: list[Point], *without: str) -> Row:
    """A free field's family may have a different κ on each lattice, and then m/T takes the place of κ."""
    finest = family[-1]
    row = survey.shared_row(family, *without, proportions=proportions(finest))
    if len({point.model for point in family}) > 1:
        del row["kappa"]
        row["mass_over_T"] = float(f"{free_mass(finest) * finest.nt:.3g}")
    return row | {"mu_over_T": float(f"{finest.mu * finest.nt:.4g}")}


LATTICE = "space", "nt", "mu", "ell"
SHAPE = r"space {} and $\ell = {}$ in units of $N_t$"
COLUMNS = (
    Column("proportions", is_parameter=True, label=lambda text: SHAPE.format(*text.replace("x", "×").split(":"))),
    Column("mu_over_T", r"\mu/T", is_parameter=True),
    Column("mass_over_T", "m/T", is_parameter=True),
    Column("inverse_nt2", "1/N_t^2"),
)


@critical_topic(
    "continuum",
    "The continuum limit",
    needs="kind: renyi at a critical κ, with one μ·nt and one shape in units of nt, at three or more nt",
    columns=COLUMNS,
    gives="sizes",
)
def continuum(survey: Survey) -> Rows:
    """This is ∂ℓH/V⊥ in units of T, as N_t → ∞ at a fixed μ/T. At a critical point it is universal. With five N_t
    or more, `unconstrained` is the same limit from a fit that has no priors.
    """
    for family in families(survey):
        fit = entropy_fit(survey, family)
        limits = {"s_r_scaled": fit["limit"]} | without_priors(survey, family)
        yield family_row(survey, family) | {"sizes": len(family)} | limits | fit.quality


@critical_topic(
    "continuum_approach",
    "The approach to the continuum",
    needs="the same as the continuum limit",
    always=("fit", "fit_warning"),
)
def continuum_approach(survey: Survey) -> Rows:
    """These are the data of each fit, its curve, and its limit at 1/N_t² = 0."""
    for family in families(survey):
        fit, row = entropy_fit(survey, family), family_row(survey, family, "nt", "mu", "ell")
        for point in family:
            lattice = {"space": space_text(point.space), "nt": point.nt, "inverse_nt2": point.nt**-2}
            yield row | lattice | {"s_r_scaled": in_units_of_t(survey, point)}
        limit, nts = fit["limit"], [family[0].nt * CURVE / step for step in range(CURVE, 0, -1)]
        for nt, value in zip(nts, fit.at(ansatz_for(family[-1]).terms(nts)), strict=True):
            yield row | {"inverse_nt2": nt**-2, "fit": fitted(value, limit)}
        yield row | {"inverse_nt2": 0.0, "s_r_scaled": limit, "fit": fitted(limit.value, limit)}


@critical_topic(
    "continuum_density",
    "The charge density in the continuum",
    needs="the same as the continuum limit, at μ ≠ 0; for the check, kind: fixed on the same spaces at nt and r·nt",
    checked_over=("mu_over_T", *LATTICE),
    failure="Take wider lattices and a larger nt, and look at the Maxwell relation at each nt.",
    possible=has_charge,
    gives="n_scaled",
)
def continuum_density(survey: Survey) -> Rows:
    """This is n(T) − n(T/r) in units of T, from ∂μ∂ℓH by the Maxwell relation and from plain lattices. ∂ℓH is blind to
    the density at T = 0.
    """
    for family in families(survey):
        if family[-1].mu and (limits := densities(survey, family)):
            warnings = entropy_fit(survey, family)["limit"].warnings
            yield family_row(survey, family) | {name: each.with_warning(*warnings) for name, each in limits.items()}


S_R = r"$s_{<r>}/T^{<d-1>}$"
APPROACH = Axis(S_R, Trace("s_r_scaled"), Trace("fit", "fit", "line"))
STEP = Trace("n_step_scaled", r"from $\partial_\mu\partial_\ell H_{<r>}$"), Trace("n_step_plain", "plain lattices")
PLOTS = (
    Plot("continuum", "continuum", "mu_over_T", (Axis(S_R, Trace("s_r_scaled")),), free=LATTICE, fewest=2),
    Plot("continuum_approach", "continuum_approach", "inverse_nt2", (APPROACH,), "mu_over_T", ("kappa",), free=LATTICE),
    Plot(
        "continuum_density",
        "continuum_density",
        "mu_over_T",
        (Axis("$[n(T) - n(T/<r>)]/T^{<d-1>}$", *STEP),),
        free=LATTICE,
    ),
)
