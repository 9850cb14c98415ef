"""The continuum limit at a critical point, where s_r/T^(d-1) is a function of μ/T alone."""

import math
from collections.abc import Iterator
from dataclasses import replace

from entworm.causes import NOT_CRITICAL, NOT_THERMAL
from entworm.derived.description import Axis, Plot, Topic, Trace, has_charge
from entworm.derived.fits.continuum_fit import IMPROVED, SLOW, Extrapolation, Form, extrapolate
from entworm.derived.points.critical_models import UNCHECKED, free_mass, known, no_power_laws
from entworm.derived.points.similar import FEWEST, family_row, in_units_of_t, similar
from entworm.derived.points.survey import Row, Survey, extents, plain
from entworm.derived.sheets import summary
from entworm.derived.thermal.finite_size import SAFETY
from entworm.derived.thermal.free_field import FreeFields
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

SAME_MU, SAME_MASS = 0.005, 0.05  # the relative tolerance of μ/T, and of a free field's m/T
LIGHT = 0.1  # a mass in units of T that stands for a superfluid's phonon
LARGE = {2: 4096, 3: 256, 4: 48}  # by d: the extent of a lattice that stands for an infinite one, at N_t = 3 or 4
CURVE = 30  # nodes of a drawn fit


def mass_mismatch(a: Point, b: Point) -> float:
    first, second = (free_mass(point) * point.nt for point in (a, b))
    return abs(first - second) / max(first, 1)


def apart(a: Point, b: Point) -> float:
    """One model and one μ/T. A free field may instead keep m/T fixed, and prefers to."""
    if a.replicas != b.replicas or not math.isclose(a.mu * a.nt, b.mu * b.nt, rel_tol=SAME_MU):
        return math.inf
    if not (a.model.lam or b.model.lam) and a.model.N == b.model.N and mass_mismatch(a, b) < SAME_MASS:
        return mass_mismatch(a, b)
    return 1 if a.model == b.model else math.inf


def families(survey: Survey) -> list[list[Point]]:
    found = similar((point for point in survey.grand_slabs() if survey.best[point]["dH"].error), apart)
    return sorted(found, key=lambda family: (family[-1].model.N, -family[-1].model.lam, family[-1].mu * family[-1].nt))


def form(finest: Point) -> Form:
    critical = known(finest)
    slow = 0 if not finest.model.lam else IMPROVED if critical and critical.improved else SLOW
    return Form(len(finest.space) + 1, finest.replicas, slow)


def fit(family: list[Point], values: list[Estimate]) -> Extrapolation:
    return extrapolate([point.nt for point in family], values, form(family[-1]))


def entropy_fit(survey: Survey, family: list[Point]) -> Extrapolation:
    """Its limit has every warning, and a systematic error for the finite volume too."""
    found = fit(family, [in_units_of_t(survey, point) for point in family])
    limit = found.limit.with_warning(off_critical(family, found))
    return replace(found, limit=in_infinite_volume(limit, finite_size(family[-1]) * limit.value))


def off_critical(family: list[Point], found: Extrapolation) -> str:
    finest = family[-1]
    if not finest.model.lam:
        scales = all(mass_mismatch(finest, point) < SAME_MASS for point in family)
        return (
            ""
            if scales
            else NOT_CRITICAL("the model does not look critical: a free field needs one m N_t on all lattices")
        )
    if reason := no_power_laws(finest):
        return reason
    if found.runs_away or not found.limit.is_clear_of_zero:
        return NOT_CRITICAL("the model does not look critical: s_r in units of T does not settle above 0 as N_t grows")
    return "" if known(finest) else UNCHECKED


def finite_size(slab: Point) -> float:
    """The relative effect of the finite volume, estimated from free fields on a coarse lattice of this shape.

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
    """The fit's systematic error and the volume's are independent."""
    too_small = abs(effect) > max(math.hypot(limit.error, limit.systematic), 0.02 * abs(limit.value))
    return limit.with_systematic(math.hypot(limit.systematic, effect) - limit.systematic).with_warning(
        NOT_THERMAL("∂ℓH may not be thermal: the slab or the lattice is small against N_t") if too_small else ""
    )


def densities(survey: Survey, family: list[Point]) -> Row:
    """[n(T) - n(T/r)]/T^(d-1), by the Maxwell relation and from plain lattices; and n/T^(d-1) from those."""
    r = family[-1].replicas

    def limit(values: dict[Point, Estimate]) -> Estimate | None:
        noisy = {point: value for point, value in values.items() if value.error}
        return fit(list(noisy), list(noisy.values())).limit if len(noisy) >= FEWEST else None

    def density(point: Point, times: int) -> Estimate | None:
        n = survey.density(plain(point, nt=times * point.nt))
        return n and point.nt ** len(point.space) * n

    sloped = (point for point in family if "dmu_dH" in survey.best[point])
    step = limit({point: (1 - 1 / r) * in_units_of_t(survey, point, "dmu_dH", 1) for point in sloped})
    hot = {point: n for point in family if (n := density(point, 1))}
    plain_step = limit({point: n - cold for point, n in hot.items() if (cold := density(point, r))})
    difference = step - plain_step if step and plain_step else None
    found = {"n_step_scaled": step, "n_step_plain": plain_step, "difference": difference, "n_scaled": limit(hot)}
    return {name: value for name, value in found.items() if value}


def where(survey: Survey, family: list[Point], *without: str) -> Row:
    finest = family[-1]
    scaled_mass = len({point.model for point in family}) > 1
    row = family_row(survey, family, *without, *["kappa"] * scaled_mass)
    row |= {"mass_over_T": float(f"{free_mass(finest) * finest.nt:.3g}")} if scaled_mass else {}
    return row | {"mu_over_T": float(f"{finest.mu * finest.nt:.4g}")}


def continuum(survey: Survey) -> Iterator[Row]:
    for family in families(survey):
        found = entropy_fit(survey, family)
        quality = {"chi2": found.chi2, "dof": found.dof, "p_value": found.p_value}
        yield where(survey, family) | {"sizes": len(family), "s_r_scaled": found.limit} | quality


def continuum_density(survey: Survey) -> Iterator[Row]:
    for family in families(survey):
        if family[-1].mu and (found := densities(survey, family)):
            doubts = entropy_fit(survey, family).limit.warnings
            yield where(survey, family) | {name: value.with_warning(*doubts) for name, value in found.items()}


def continuum_approach(survey: Survey) -> Iterator[Row]:
    """Each fit's data, then its curve, and at 1/N_t² = 0 its limit."""
    for family in families(survey):
        found, row = entropy_fit(survey, family), where(survey, family, "nt", "mu", "ell")
        for point in family:
            lattice = {"space": extents(point.space), "nt": point.nt, "inverse_nt2": point.nt**-2}
            yield row | lattice | {"s_r_scaled": in_units_of_t(survey, point)}
        row["fit_warning"] = summary(found.limit.warnings)
        nts = [family[0].nt * CURVE / step for step in range(CURVE, 0, -1)]
        for nt, value in zip(nts, found.curve(nts), strict=True):
            yield row | {"inverse_nt2": nt**-2, "fit": float(value)}
        yield row | {"inverse_nt2": 0.0, "s_r_scaled": found.limit, "fit": found.limit.value}


LATTICE = "space", "nt", "mu", "ell"
TOPICS = (
    Topic(
        "continuum",
        "The continuum limit",
        continuum,
        "∂ℓH/V⊥ in units of T, as N_t → ∞ at a fixed μ/T. At a critical point it is universal.",
        "kind: renyi at a critical κ, with one μ·nt and one shape in units of nt, at three or more nt",
        regular_only="renyi",
    ),
    Topic(
        "continuum_approach",
        "The approach to the continuum",
        continuum_approach,
        "The data, the fitted curves, and the limits at 1/N_t² = 0.",
        "the same as the continuum limit",
        regular_only="renyi",
    ),
    Topic(
        "continuum_density",
        "The charge density in the continuum",
        continuum_density,
        "n(T) − n(T/r) in units of T, from ∂μ∂ℓH by the Maxwell relation, and from plain lattices. "
        "∂ℓH is blind to the density at T = 0.",
        "the same as the continuum limit, at μ ≠ 0; for the check, kind: fixed on the same spaces at nt and r·nt",
        checked_over=("mu_over_T", *LATTICE),
        failure="Take wider lattices and a larger nt, and look at the Maxwell relation at each nt.",
        regular_only="renyi",
        possible=has_charge,
    ),
)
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
