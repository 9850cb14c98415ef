"""Regluing one column: its r seam links join each replica to itself in region B, and to the next in A."""

import math

import numpy as np

from entworm.kernels.boundary import is_in_a, successor
from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.bessel import draw_pairs, sum_pairs
from entworm.kernels.hybrid.system import Site, System, dimension, flux, neutral_product


@inline
def pair_weight(s: System, x: Site, y: Site) -> float:
    return s.kappa**2 / 4 * s.sites[x].rho2 * s.sites[y].rho2


@inline
def link_ratio(s: System, last: np.ndarray, first: np.ndarray, in_a: bool) -> float:
    """The seam links' weight in the other gluing over this one's, each at its present flux with its pairs summed."""
    gain, ratio = 0.0, 1.0
    for replica, x in enumerate(last):
        old, new = successor(first, replica, in_a), successor(first, replica, not in_a)
        k = abs(flux(s, x, dimension(s) - 1))
        gain += neutral_product(s, x, new) - neutral_product(s, x, old)
        ratio *= sum_pairs(pair_weight(s, x, new), k) / sum_pairs(pair_weight(s, x, old), k)
        ratio *= math.sqrt(s.sites[new].rho2 / s.sites[old].rho2) ** k
    return ratio * math.exp(s.kappa * gain)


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
