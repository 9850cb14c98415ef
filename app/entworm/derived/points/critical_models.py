"""The critical points that the report knows, and why another model may not be at one."""

import math
from typing import NamedTuple

from entworm.causes import NOT_CRITICAL
from entworm.physics.point import Point

# By N, in d = 3: the non-linear model's κ_c, and the exponent ν, from Hasenbusch, Deng, Ferrenberg and their coworkers.
CRITICAL = {1: (0.2216546, 0.62997), 2: (0.45416476, 0.67175), 3: (0.693003, 0.7117), 4: (0.935856, 0.748)}
UNCHECKED = NOT_CRITICAL("criticality unchecked: κ is not that of a critical point that the report knows")
OFF = 0.01  # the largest |κ/κ_c - 1| N_t^(1/ν) that counts as critical


class Known(NamedTuple):
    kappa: float
    nu: float
    improved: bool = False  # it has next to no correction that falls more slowly than 1/N_t²


# By (d, N, λ).
KNOWN = {(3, N, math.inf): Known(*values) for N, values in CRITICAL.items()} | {
    (3, 2, 2.1): Known(0.5091503, CRITICAL[2][1], improved=True),  # Campostrini and others, cond-mat/0605083
    (2, 1, math.inf): Known(math.asinh(1) / 2, 1.0, improved=True),
}


def known(point: Point) -> Known | None:
    """The critical point from which this lattice cannot tell its model."""
    model = point.model
    found = KNOWN.get((len(point.space) + 1, model.N, model.lam))
    if found and not any(model.sources) and abs(model.kappa / found.kappa - 1) * point.nt ** (1 / found.nu) < OFF:
        return found
    return None


def no_power_laws(point: Point) -> str:
    """Why no κ gives this model a critical point with power laws, and only with those."""
    model, d = point.model, len(point.space) + 1
    if model.lam and any(model.sources):
        return NOT_CRITICAL("the model does not look critical: a source opens a gap")
    if model.lam and (d == 4 or (d == 2 and model.N > 1)):
        return NOT_CRITICAL(f"criticality unchecked: in d = {d} this model has logarithms, which the fit leaves out")
    return ""


def free_mass(point: Point) -> float:
    """Of the free model, at μ = 0."""
    return math.acosh(1 / point.model.kappa - len(point.space)) if point.model.kappa else math.inf
