"""Regluing one column: its r seam links join each replica to itself in region B, and to the next in A."""

import numpy as np

from entworm.kernels.boundary import is_in_a, successor
from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.bessel import draw_pairs
from entworm.kernels.hybrid.system import Site, System, dimension, flux


@inline
def pair_weight(s: System, x: Site, y: Site) -> float:
    return s.kappa**2 / 4 * s.sites[x].rho2 * s.sites[y].rho2


@inline
def join(s: System, x: Site, way: int, y: Site, bonds: int) -> None:
    site = s.sites[x]
    site.arrivals += bonds - site.bonds[way]
    site.bonds[way], site.neighbours[way] = bonds, y


@inline
def reglue(s: System, last: np.ndarray, first: np.ndarray) -> None:
    """Take the other gluing, and draw the pairs of opposite bonds on the seam links, which the ratio summed."""
    time, in_a = dimension(s) - 1, is_in_a(s.neighbours, last, first)
    k = flux(s, last[0], time)
    for replica, x in enumerate(last):
        y = successor(first, replica, not in_a)
        pairs = draw_pairs(s.rng, pair_weight(s, x, y), abs(k))
        join(s, x, time, y, pairs + max(-k, 0))
        join(s, y, time + dimension(s), x, pairs + max(k, 0))
