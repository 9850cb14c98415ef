"""How many copies of the lattice a chain holds, and how many bits their variables take."""

import math

import numpy as np

from entworm.physics.point import Point

COPIES = 8  # This is no setting: the kernels and the checkpoints are laid out for it.
ACTION = 50.0  # No site ever rises this far above the least action.
MOST_BONDS = 30_000  # One site may hold so many, which is half of what 16 bits can count.
MOST_CHARGE = 500
STIFFEST = 1e6  # Beyond this λ, single precision does not resolve the width of the potential.


def needs_double_precision(point: Point) -> bool:
    """Tell whether the point needs doubles and 32-bit counts, as extreme densities and nearly massless free fields do.

    The m² of such a field is a small difference, which would feel the rounding of κ.
    """
    model, hop = point.model, point.hop
    if abs(point.charge or 0) > MOST_CHARGE or STIFFEST < model.lam < math.inf:
        return True
    if not model.is_linear:
        return hop > MOST_BONDS
    # A uniform field of length ρ brings hop ρ² bonds to a site. Ask whether the action allows one that would overflow.
    rho = math.sqrt(MOST_BONDS / max(hop, 1e-9))
    return (1 - hop - 2 * model.lam) * rho**2 + model.lam * rho**4 - math.hypot(*model.sources) * rho < ACTION


def number_types(point: Point) -> tuple[np.dtype, np.dtype]:
    """Give the type of the fields, and that of the counts of bonds."""
    if needs_double_precision(point):
        return np.dtype(np.float64), np.dtype(np.uint32)
    return np.dtype(np.float32), np.dtype(np.uint16)
