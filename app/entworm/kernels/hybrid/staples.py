"""The ratio of a regluing, with the flux beside the seam summed.

A *staple* leads from the last site of a replica to a neighbouring column, over that column's seam link, and back. It
ends in the same replica if that column is in B, and in the next if it is in A. So all staples and the seam links form
one ring of 2r *sides*, and conservation leaves one free flux round that ring, besides those between the parallel paths
of a side. Summed over them, the ratio is rarely 0, although the seam links seldom carry equal charges.

A staple's flux is summed over the three values about the one at which the median of its links vanishes; a staple
outside that window stays as it is. Every configuration of one sum gives the same windows, so the estimator is exact.
"""

import math
from typing import NamedTuple

import numpy as np

from entworm.kernels.boundary import successor
from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.bessel import fill_orders, neighbouring_orders
from entworm.kernels.hybrid.system import Site, System, dimension, neutral_product, opposite

WIDTH = 16  # more than the fluxes that the six staples of a side can carry together


class Ring(NamedTuple):
    """Scratch space. Side [replica, 0] leads to the same replica, and side [replica, 1] to the next."""

    weights: np.ndarray  # [replica, side, i]: of the side's staples, if they carry lowest + i more than now
    lowest: np.ndarray  # [replica, side]
    widths: np.ndarray  # [replica, side]: the number of those weights
    orders: np.ndarray  # Bessel functions of a seam link
    terms: np.ndarray  # of the sum over the flux round the ring


def empty_ring(replicas: int) -> Ring:
    counts = np.zeros((2, replicas, 2), np.int64)
    return Ring(np.zeros((replicas, 2, WIDTH)), counts[0], counts[1], np.zeros(2 * WIDTH), np.zeros(WIDTH))


@inline
def link(s: System, x: Site, way: int) -> tuple[Site, int, float]:
    """The site at the other end, the flux towards it, and half the argument of the link's Bessel function."""
    site = s.sites[x]
    y = site.neighbours[way]
    there = s.sites[y]
    return y, there.bonds[opposite(s, way)] - site.bonds[way], s.kappa / 2 * math.sqrt(site.rho2 * there.rho2)


@inline
def add_staple(s: System, ring: Ring, replica: int, last: Site, first: Site, way: int) -> None:
    a, k1, y1 = link(s, last, way)
    b, k2, y2 = link(s, a, dimension(s) - 1)
    _, k3, y3 = link(s, b, opposite(s, way))
    centre = -max(min(k1, k2), min(max(k1, k2), k3))
    if abs(centre) > 1:
        return
    one, two = neighbouring_orders(y1, k1 + centre), neighbouring_orders(y2, k2 + centre)
    three = neighbouring_orders(y3, k3 + centre)
    scale = 1 / (one[1] * two[1] * three[1])
    less, more = one[0] * two[0] * three[0] * scale, one[2] * two[2] * three[2] * scale

    side = int(b != s.sites[first].neighbours[way])
    weights, width = ring.weights[replica, side], ring.widths[replica, side]
    before = earlier = 0.0
    for i in range(width + 2):
        here = weights[i] if i < width else 0.0
        weights[i] = less * here + before + more * earlier
        before, earlier = here, before
    ring.widths[replica, side] += 2
    ring.lowest[replica, side] += centre - 1


@inline
def ring_sum(s: System, ring: Ring, last: np.ndarray, first: np.ndarray, now: int, side: int) -> tuple[float, float]:
    """The charged weight with the seam links on `side`, and their Σ n·n'. They are on side `now` at present.

    The ring's flux p adds to the staples of the other side. Replica j's seam link and staples make up for it.
    """
    time, other = dimension(s) - 1, 1 - side
    start, stop = -(2**40), 2**40
    for j in range(len(last)):
        lowest = ring.lowest[j, other] - (link(s, last[j], time)[1] if side != now else 0)
        start, stop = max(start, lowest), min(stop, lowest + ring.widths[j, other])
    if start >= stop:
        return 0.0, 0.0
    for p in range(stop - start):
        ring.terms[p] = 1.0
    neutral = 0.0
    for j in range(len(last)):
        x, y, k = last[j], successor(first, j, side == 1), link(s, last[j], time)[1]
        neutral += neutral_product(s, x, y)
        width, theirs = ring.widths[j, side], start + (k if side != now else 0) - ring.lowest[j, other]
        most = (0 if side != now else k) - start - ring.lowest[j, side]  # the flux on the seam link at p = i = 0
        least = most - (stop - start - 1) - (width - 1)
        bottom = max(least, -most, 0)
        fill_orders(ring.orders, s.kappa / 2 * math.sqrt(s.sites[x].rho2 * s.sites[y].rho2), bottom, max(most, -least))
        for p in range(stop - start):
            total = 0.0
            for i in range(width):
                total += ring.weights[j, side, i] * ring.orders[abs(most - p - i) - bottom]
            ring.terms[p] *= total * ring.weights[j, other, theirs + p]
    total = 0.0
    for p in range(stop - start):
        total += ring.terms[p]
    return total, neutral


@inline
def summed_ratio(s: System, ring: Ring, last: np.ndarray, first: np.ndarray, in_a: int) -> float:
    """The weight of the other gluing over this one's."""
    d = dimension(s)
    for j in range(len(last)):
        for side in range(2):
            ring.weights[j, side, 0], ring.lowest[j, side], ring.widths[j, side] = 1.0, 0, 1
        neighbours = s.sites[last[j]].neighbours
        for way in range(2 * d - 1):
            # Across an extent of 2 both ways lead to one column, whose seam link can serve only one staple.
            if way < d - 1 or (way >= d and neighbours[way] != neighbours[way - d]):
                add_staple(s, ring, j, last[j], first[j], way)
    ratio, gain = 1.0, 0.0
    for side in range(2):
        charged, neutral = ring_sum(s, ring, last, first, in_a, side)
        ratio, gain = (ratio / charged, gain - neutral) if side == in_a else (ratio * charged, gain + neutral)
    return ratio * math.exp(s.kappa * gain)
