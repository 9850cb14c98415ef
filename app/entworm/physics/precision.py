"""How many copies of the lattice a chain holds, and how many bits their variables take."""

import math

import numpy as np

from entworm.physics.point import Point

COPIES = 8
ACTION = 50.0  # no site ever rises this far above the least action
MOST_BONDS = 30_000  # at one site: half of what 16 bits hold
MOST_CHARGE = 500
STIFFEST = 1e6  # λ; beyond it, single precision does not resolve the width of the potential


def is_wide(point: Point) -> bool:
    """Whether it needs doubles and 32-bit counts. That is so at extreme densities, and for nearly massless free fields.

    Their m² is a small difference, which would feel the rounding of κ.
    """
    model, hop = point.model, point.hop
    if abs(point.charge or 0) > MOST_CHARGE or STIFFEST < model.lam < math.inf:
        return True
    if not model.is_linear:
        return hop > MOST_BONDS
    # The action for each site of a uniform field of length ρ, which would bring hop ρ² bonds to it.
    rho = math.sqrt(MOST_BONDS / max(hop, 1e-9))
    return (1 - hop - 2 * model.lam) * rho**2 + model.lam * rho**4 - math.hypot(*model.sources) * rho < ACTION


def number_types(point: Point) -> tuple[np.dtype, np.dtype]:
    """Of the fields, and of the counts of bonds."""
    return (
        (np.dtype(np.float64), np.dtype(np.uint32)) if is_wide(point) else (np.dtype(np.float32), np.dtype(np.uint16))
    )
