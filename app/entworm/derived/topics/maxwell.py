"""The Maxwell relation: ∂μ s_r is the step-scaling derivative of n with respect to T."""

from collections.abc import Hashable, Iterator

from entworm.derived.description import MIXED, Axis, Column, Plot, Trace, has_charge, topic
from entworm.derived.mu_scans.curves import MuScan
from entworm.derived.points.survey import Rows, Survey, grouped, plain, series
from entworm.derived.thermal.finite_size import borrowed, mu_slope, thermal
from entworm.derived.thermal.free_field import FreeFields
from entworm.derived.thermal.scales import best_masses, excitations, scales
from entworm.physics.parameters import space_text
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate


def step_scaling(hot: Estimate, cold: Estimate, nt: int, r: float) -> Estimate:
    """Give [f(T) - f(T/r)] / (T - T/r) at T = 1/nt. For the pressure, that is s_r."""
    return r * nt / (r - 1) * (hot - cold)


def density_step(survey: Survey, hot: Point, r: float) -> Estimate | None:
    """Give ∂μ s_r from the plain lattice `hot` and the one r times as long."""
    n_hot, n_cold = survey.density(hot), survey.density(plain(hot, nt=round(r * hot.nt)))
    return step_scaling(n_hot, n_cold, hot.nt, r) if n_hot and n_cold else None


def plain_spaces(survey: Survey, slab: Point) -> list[tuple[int, ...]]:
    """List the spatial extents on which the slab's model has a charge density at its N_t."""
    return survey.remembered(_plain_spaces, survey).get((slab.model, slab.nt, len(slab.space)), [])


def _plain_spaces(survey: Survey) -> dict[Hashable, list[tuple[int, ...]]]:
    dense = (point for point in survey.plain_lattices("n") if point.mu)
    alike = grouped(dense, lambda point: (point.model, point.nt, len(point.space)))
    return {key: sorted({point.space for point in points}) for key, points in alike.items()}


def density_steps(survey: Survey, slab: Point) -> dict[tuple[int, ...], Estimate]:
    """Give the `density_step` at the slab's μ and N_t, for each space on which the job has it."""
    steps = {
        space: density_step(survey, plain(slab, space=space), slab.replicas) for space in plain_spaces(survey, slab)
    }
    return {space: step for space, step in steps.items() if step}


def free_deviation(survey: Survey, slab: Point, space: tuple[int, ...]) -> float | None:
    """Give the exact deviation of a free field with the measured m₀, on the same two lattices."""
    if slab.model.charged_source or not (masses := best_masses(survey, slab)):
        return None
    fields, where = FreeFields(masses.charged.value, slab.mu, ()), (slab.nt, slab.replicas)
    if fields.gap <= 0:
        return None
    left = mu_slope(lambda f: f.thermal_s_r(slab.space, *where) + f.tail(slab.space, *where, slab.ell))(fields)
    right = mu_slope(lambda f: f.thermal_s_r(space, *where))(fields)
    return left / right - 1 if right else None


def gaps(survey: Survey) -> Iterator[str]:
    """Say what the slabs of this job lack for the Maxwell relation."""
    lacking: dict[str, list[str]] = {}
    for point in survey.slabs():
        if point.mu and not density_steps(survey, point):
            pair = f"n on plain lattices with nt = {point.nt} and {point.replicas * point.nt}"
            lacking.setdefault(f"{pair} (κ = {point.model.kappa:g})", []).append(f"{point.mu:g}")
    yield from (f"{pair} at μ = {', '.join(dict.fromkeys(mus))}" for pair, mus in lacking.items())
    if not all(excitations(survey, point) for point in survey.slabs("dmu_dH")):
        yield (
            "masses, for ξ/ℓ and the effects of finite size: a large, cold plain lattice with correlators: true "
            "at μ = 0, and with a charged source at each μ"
        )


@topic(
    "maxwell",
    "Maxwell relation",
    needs="kind: renyi, and kind: fixed at the same μ with extents nt and r·nt",
    checked_over=("mu",),
    failure="The relation needs ξ ≪ ℓ, and n from the slab's own `space`. Take a wider slab or a smaller μ.",
    gaps=gaps,
    columns=(Column("plain_space", label=lambda text: f"plain {text.replace('x', '×')}", is_parameter=True),),
    regular_only="renyi",
    possible=has_charge,
)
def maxwell(survey: Survey) -> Rows:
    """∂μ∂ℓH/V⊥ stands beside [n(T) − n(T/r)]/(T − T/r) from plain lattices. They should agree while ξ is small
    against ℓ, and against the transverse extents if those differ. Here 1/ξ is the lightest gap, usually m₀ − |μ|, and ℓ
    is the width of the slab or of the rest, whichever is narrower. Grey marks ξ/ℓ > 0.5.
    """
    for point in survey.slabs("dmu_dH"):
        for space, step in density_steps(survey, point).items():
            # `thermal` and `borrowed` only add errors and warnings for finite size to the measured values.
            from_slab = thermal(survey, point, "dmu_dH") / point.lattice.perp
            from_n = borrowed(survey, point, space, step, stepped=True)
            both = {"entanglement": from_slab, "thermal": from_n, "difference": from_slab - from_n}
            yield survey.row(point, plain_space=space_text(space), **both, **scales(survey, point))


@topic(
    "maxwell_deviation",
    "Where the Maxwell relation fails",
    needs="the same as the Maxwell relation; narrow slabs show the failure best",
    regular_only="renyi",
    possible=has_charge,
)
def deviations(survey: Survey) -> Rows:
    """The deviation is the ratio of its two sides, less 1. Both come from the curves in μ, so rows of one width are
    correlated. The dashed line is exact for a free field of the same mass on the same lattices.
    """
    for mu_series in series((point for point in survey.having("dmu_dH") if point.mu), "mu", fewest=1):
        first, mus, r = mu_series[0], [point.mu for point in mu_series], mu_series[0].replicas
        spaces = plain_spaces(survey, first)
        slopes = MuScan(survey, first).at(mus) if spaces else {}
        for space in spaces:
            hot, cold = (MuScan(survey, plain(first, space=space, nt=n * first.nt)).at(mus) for n in (1, r))
            for point in mu_series:
                if "dmu_dH" in slopes.get(point.mu, ()) and point.mu in hot and point.mu in cold:
                    right = point.lattice.perp * step_scaling(hot[point.mu]["n"], cold[point.mu]["n"], point.nt, r)
                    yield survey.row(
                        point,
                        plain_space=space_text(space),
                        deviation=slopes[point.mu]["dmu_dH"] / right - 1,
                        free_deviation=free_deviation(survey, point, space),
                        **scales(survey, point),
                    )


SIDES = Trace("entanglement", MIXED + r"$/V_\perp$", "band"), Trace("thermal", r"$\Delta_T\, n$, plain lattices")
MAXWELL = Axis(r"$\partial_\mu s_{<r>}$", *SIDES)
DEVIATION = Axis("deviation from the Maxwell relation", Trace("deviation"), Trace("free_deviation", "free", "line"))
X = ("xi_over_ell", "ell")
PLOTS = (
    Plot("maxwell", "maxwell", "mu", (MAXWELL,), panels=("nt",), x=("xi_over_ell",)),
    Plot("maxwell_mu", "maxwell", "mu", (MAXWELL,), panels=("nt",)),
    Plot("maxwell_deviation", "maxwell_deviation", "ell", (DEVIATION,), "mu", panels=("plain_space",), x=X, fewest=3),
)
