"""The known critical points, and the one rule for whether a lattice is at one."""

import math
from typing import NamedTuple

from entworm.causes import CRITICAL_UNCHECKED, NOT_CRITICAL
from entworm.physics.point import Point

# These are κ_c and ν of the non-linear models in d = 3, by N, from Hasenbusch, Deng, Ferrenberg and their coworkers.
CRITICAL = {1: (0.2216546, 0.62997), 2: (0.45416476, 0.67175), 3: (0.693003, 0.7117), 4: (0.935856, 0.748)}
# A lattice of shortest extent L is critical if |κ/κ_c - 1| L^(1/ν) is below NEAR, and plainly not if it is above FAR.
NEAR, FAR = 0.01, 1.0


class CriticalPoint(NamedTuple):
    kappa: float
    nu: float
    improved: bool = False  # It has next to no correction that falls more slowly than 1/N_t².


# The key is (d, N, λ).
KNOWN = {(3, N, math.inf): CriticalPoint(*values) for N, values in CRITICAL.items()} | {
    (3, 2, 2.1): CriticalPoint(0.5091503, CRITICAL[2][1], improved=True),  # Campostrini and others, cond-mat/0605083
    (2, 1, math.inf): CriticalPoint(math.asinh(1) / 2, 1.0, improved=True),
}


def critical_point_of(point: Point) -> CriticalPoint | None:
    """Give the critical point of the point's model, if it is known."""
    return KNOWN.get((point.lattice.d, point.model.N, point.model.lam))


def why_not_critical(point: Point) -> str:
    """Warn unless an interacting model is at a known critical point, as far as its lattice can tell."""
    if reason := no_power_laws(point):
        return reason
    if known := critical_point_of(point):
        distance = abs(point.kappa / known.kappa - 1) * min(point.nt, *point.space) ** (1 / known.nu)
        if distance < NEAR:
            return ""
        if distance > FAR:
            return NOT_CRITICAL(f"the model does not look critical: κ is far from κ_c = {known.kappa:.7g}")
    return CRITICAL_UNCHECKED("criticality unchecked: κ is not that of a critical point that the report knows")


def no_power_laws(point: Point) -> str:
    """Warn if no κ gives this model a critical point that has power laws alone."""
    model, d = point.model, point.lattice.d
    if model.lam and any(model.sources):
        return NOT_CRITICAL("the model does not look critical: a source opens a gap")
    if model.lam and (d == 4 or (d == 2 and model.N > 1)):
        return CRITICAL_UNCHECKED(f"criticality unchecked: in d = {d} this model has logarithms, which the fit lacks")
    return ""


def free_mass(point: Point) -> float:
    """Give the mass of the free model with the point's κ, at μ = 0."""
    return math.acosh(1 / point.kappa - len(point.space)) if point.kappa else math.inf
