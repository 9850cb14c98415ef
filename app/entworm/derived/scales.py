"""Masses, and the correlation length that decides where ∂ℓH is thermodynamic."""

import math
from collections.abc import Iterator
from dataclasses import replace

from entworm.derived.survey import Row, Survey, depth, quality, series
from entworm.physics.point import Point
from entworm.statistics.quantity import Quantity

LIMIT = 0.5  # of ξ_max/ℓ
WITHIN, BEYOND = f"ξ/ℓ ≤ {LIMIT}", f"ξ/ℓ > {LIMIT}"
ONE = Quantity(1.0)


def rest_masses(survey: Survey) -> dict[Point, Quantity]:
    """m₀ on each plain lattice at μ = 0, where the two charged masses are equal."""
    return {
        point: 0.5 * (survey.best[point]["mass_minus"] + survey.best[point]["mass_plus"])
        for point in survey.plain_lattices("mass_minus", "mass_plus")
        if point.mu == 0
    }


def scales(point: Point, masses: dict[Point, Quantity]) -> Row:
    """The columns that need m₀, taken from the model's coldest lattice that gives a trusted one."""
    known = [other for other in masses if other.model == point.model and other.lattice.d == point.lattice.d]
    if not known:
        return {}
    m0 = masses[min(known, key=lambda other: (bool(masses[other].warnings), -other.nt, quality(masses[other])))]
    columns: Row = {"m0": m0, "mu_over_m0": (Quantity(point.mu) / m0).value, "T_over_m0": (ONE / m0).value / point.nt}
    if point.kind == "renyi":
        gap = m0.value - abs(point.mu)
        ratio = 1 / (gap * depth(point)) if gap > 0 else math.inf
        columns |= {
            "xi_over_ell": ratio,
            "regime": WITHIN if ratio <= LIMIT else BEYOND,
            "mu_limit": max(m0.value - 1 / (LIMIT * depth(point)), 0.0),
        }
    return columns


def mass_against_source(survey: Survey) -> Iterator[Row]:
    for point, m0 in rest_masses(survey).items():
        yield survey.row(point, j=math.hypot(*point.model.sources), m0=m0, xi0=ONE / m0)


def spectrum(survey: Survey) -> Iterator[Row]:
    masses = rest_masses(survey)
    measured = [
        point for point in survey.plain_lattices() if any(name.startswith("mass_") for name in survey.best[point])
    ]
    for run in series(measured, "mu", fewest=2):
        m0 = masses.get(replace(run[0], mu=0.0))
        for point in run:
            shifts = {"mass_minus": -point.mu, "mass_plus": point.mu}
            for name, mass in survey.best[point].items():
                if name.startswith("mass_"):
                    dilute = m0 and name in shifts and abs(point.mu) < m0.value
                    expected = m0.value + shifts[name] if m0 and dilute else None
                    yield survey.row(point, observable=name, mass=mass, xi=ONE / mass, expected=expected)
