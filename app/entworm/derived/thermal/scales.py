"""The masses that a job has measured, and the scales that they set for its other points."""

import math
from dataclasses import dataclass

from entworm.causes import FINITE_SIZE
from entworm.derived.points.survey import Row, Survey, depth, extents, quality
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

LIMIT = 0.5  # of ξ_max/ℓ
WITHIN, BEYOND, UNCHECKED = f"ξ/ℓ ≤ {LIMIT}", f"ξ/ℓ > {LIMIT}", "unchecked"
LEAST_EXTENT = 4  # in units of 1/m₀; a lattice shifts a mass by terms of order exp(-m₀L)
LIGHTER = 3  # errors by which a neutral mass must lie below the charged one to count as the lighter
CHARGED = ("mass_minus", "mass_plus")
ONE = Estimate(1.0)


@dataclass(frozen=True)
class Masses:
    """Those of one plain lattice. `neutral` has the determined ones, by the number of their component."""

    lattice: Point
    charged: Estimate  # the mean of the two, which is m₀ while they split as m₀ ∓ μ
    lighter_charged: Estimate
    neutral: dict[int, Estimate]

    def lighter_neutral(self, charged: Estimate) -> dict[int, Estimate]:
        return {i: m for i, m in self.neutral.items() if (charged - m).value > LIGHTER * (charged - m).error}


def size_warnings(lattice: Point, m0: float, user: Point | None = None) -> list[str]:
    """Why a mass from `lattice` is not the vacuum's. A short extent does no harm to a `user` whose own is as short."""
    needed = sorted(user.space) if user else [math.inf] * len(lattice.space)
    short = [extent for extent, other in zip(sorted(lattice.space), needed, strict=True) if extent < other]
    sizes = {"L": ("volume", min(short, default=math.inf)), "N_t": ("temperature", lattice.nt)}
    where = f"{extents(lattice.space)} nt={lattice.nt}"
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
    """Of the point's model at ±`mu`: trusted ones first, then from the largest space, then from the coldest lattice."""
    known = [
        masses_on(survey, lattice, point)
        for lattice in survey.plain_lattices(*CHARGED)
        if (lattice.model, len(lattice.space), abs(lattice.mu)) == (point.model, len(point.space), abs(mu))
        and lattice.charge is point.charge is None  # a fixed charge has no μ to set against the masses
    ]

    def rank(masses: Masses) -> tuple:
        warned, error = quality(masses.charged)
        return warned, -min(masses.lattice.space), -math.prod(masses.lattice.space), -masses.lattice.nt, error

    return min((masses for masses in known if masses.charged.value > 0), key=rank, default=None)


def excitations(survey: Survey, point: Point) -> tuple[Estimate, Masses] | None:
    """The lowest energy of a charged particle at the point's μ, and the masses that gave it.

    It is m₀ - |μ| only where charge is conserved. With a charged source it must be measured at that μ.
    """
    if point.model.charged_source and point.mu:
        masses = best_masses(survey, point, point.mu)
        return (masses.lighter_charged, masses) if masses else None
    masses = best_masses(survey, point)
    return (masses.charged - Estimate(abs(point.mu)), masses) if masses else None


def scales(survey: Survey, point: Point) -> Row:
    """The columns that need masses. A slab always has a `regime`."""
    columns: Row = {}
    if rest := best_masses(survey, point):
        m0 = rest.charged
        columns = {"m0": m0, "mu_over_m0": point.mu / m0.value, "T_over_m0": 1 / (m0.value * point.nt)}
    if point.replicas == 1:
        return columns
    if not (found := excitations(survey, point)):
        return columns | {"regime": UNCHECKED}
    charged, masses = found
    neutral = min((mass.value for mass in masses.lighter_neutral(masses.charged).values()), default=math.inf)
    gap, least_gap = min(charged.value, neutral), 1 / (LIMIT * depth(point))
    columns["xi_over_ell"] = 1 / (gap * depth(point)) if gap > 0 else math.inf
    columns["regime"] = WITHIN if gap >= least_gap else BEYOND
    if not point.model.charged_source:
        columns["mu_limit"] = max(masses.charged.value - least_gap, 0.0) if neutral >= least_gap else 0.0
    return columns
