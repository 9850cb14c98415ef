"""The masses that a job has measured, and the scales that they set for its other points."""

import math
from dataclasses import dataclass

from entworm.causes import FINITE_SIZE
from entworm.derived.description import Column
from entworm.derived.points.survey import Row, Survey, depth, quality
from entworm.physics.parameters import space_text
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

LIMIT = 0.5  # The paper expects ∂ℓH to be thermal up to this ξ_max/ℓ.
WITHIN, BEYOND, UNCHECKED = f"ξ/ℓ ≤ {LIMIT}", f"ξ/ℓ > {LIMIT}", "unchecked"
LEAST_EXTENT = 4  # A lattice shifts a mass by terms of order exp(-m₀L), so m₀L must be this large.
LIGHTER = 3  # A neutral mass counts as the lighter one if it lies so many errors below the charged one.
CHARGED = ("mass_minus", "mass_plus")
SCALES = (
    Column("mu_over_m0", r"\mu/m_0"),
    Column("T_over_m0", "T/m_0"),
    Column("xi_over_ell", r"\xi_\mathrm{max}/\ell", is_log=True),
)


@dataclass(frozen=True)
class Masses:
    """These are the masses of one plain lattice. `neutral` has the determined ones, by their component."""

    lattice: Point
    charged: Estimate  # This is the mean of the two, which is m₀ while they split as m₀ ∓ μ.
    lighter_charged: Estimate
    neutral: dict[int, Estimate]

    @property
    def lighter_neutral(self) -> dict[int, Estimate]:
        """These neutral masses lie clearly below the charged one."""
        below = {i: self.charged - mass for i, mass in self.neutral.items()}
        return {i: self.neutral[i] for i, each in below.items() if each.value > LIGHTER * each.error}


def size_warnings(lattice: Point, m0: float, user: Point | None = None) -> list[str]:
    """Warn if the masses of `lattice` are not the vacuum's.

    `user` is the point for which they are wanted. A short spatial extent does no harm if that point's is as short.
    """
    needed = sorted(user.space) if user else [math.inf] * len(lattice.space)
    short = [extent for extent, other in zip(sorted(lattice.space), needed, strict=True) if extent < other]
    sizes = {"L": ("volume", min(short, default=math.inf)), "N_t": ("temperature", lattice.nt)}
    where = f"{space_text(lattice.space)} nt={lattice.nt}"
    return [
        FINITE_SIZE(f"m₀{symbol} = {m0 * size:.2g} on {where} is small: the finite {cause} may shift the masses")
        for symbol, (cause, size) in sizes.items()
        if m0 * size < LEAST_EXTENT
    ]


def masses_on(survey: Survey, lattice: Point, user: Point | None = None) -> Masses:
    found = survey.best[lattice]
    minus, plus = (found[name] for name in CHARGED)
    mean = 0.5 * (minus + plus)
    warnings = size_warnings(lattice, mean.value, user)
    lighter = min(minus, plus, key=lambda mass: mass.value)
    neutral = {i: found[name] for i in range(3, lattice.model.N + 1) if (name := f"mass_{i}") in found}
    determined = {i: mass for i, mass in neutral.items() if mass.value > 0 and mass.error and mass.is_clear_of_zero}
    return Masses(lattice, mean.with_warning(*warnings), lighter.with_warning(*warnings), determined)


def best_masses(survey: Survey, point: Point, mu: float = 0.0) -> Masses | None:
    """Find the masses of the point's model at ±`mu`. Trusted ones are best, then the largest, then the coldest."""
    known = [
        masses_on(survey, lattice, point)
        for lattice in survey.plain_lattices(*CHARGED)
        if (lattice.model, len(lattice.space), abs(lattice.mu)) == (point.model, len(point.space), abs(mu))
        and lattice.charge is point.charge is None  # A fixed charge has no μ to set against the masses.
    ]

    def rank(masses: Masses) -> tuple:
        warned, error = quality(masses.charged)
        return warned, -min(masses.lattice.space), -math.prod(masses.lattice.space), -masses.lattice.nt, error

    return min((masses for masses in known if masses.charged.value > 0), key=rank, default=None)


def excitations(survey: Survey, point: Point) -> tuple[Estimate, Masses] | None:
    """Give the lowest energy of a charged particle at the point's μ, and the masses that gave it.

    It is m₀ - |μ| only where charge is conserved. With a charged source it must be measured at that μ.
    """
    if point.model.charged_source and point.mu:
        masses = best_masses(survey, point, point.mu)
        return (masses.lighter_charged, masses) if masses else None
    masses = best_masses(survey, point)
    return (masses.charged - abs(point.mu), masses) if masses else None


def scales(survey: Survey, point: Point) -> Row:
    """Give the columns that set the point's scales against the masses. A slab has a `regime` even without them."""
    columns: Row = {}
    if rest := best_masses(survey, point):
        m0 = rest.charged
        columns = {"m0": m0, "mu_over_m0": point.mu / m0.value, "T_over_m0": 1 / (m0.value * point.nt)}
    if point.replicas == 1:
        return columns
    if not (found := excitations(survey, point)):
        return columns | {"regime": UNCHECKED}
    charged, masses = found
    neutral = min((mass.value for mass in masses.lighter_neutral.values()), default=math.inf)
    gap, least_gap = min(charged.value, neutral), 1 / (LIMIT * depth(point))
    columns["xi_over_ell"] = 1 / (gap * depth(point)) if gap > 0 else math.inf
    columns["regime"] = WITHIN if gap >= least_gap else BEYOND
    if not point.model.charged_source:
        columns["mu_limit"] = max(masses.charged.value - least_gap, 0.0) if neutral >= least_gap else 0.0
    return columns
