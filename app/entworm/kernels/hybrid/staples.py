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
from entworm.kernels.hybrid.bessel import fill_orders, neighbouring_ratios, orders_to_forget
from entworm.kernels.hybrid.seam import link_ratio
from entworm.kernels.hybrid.system import Site, System, dimension, opposite
from entworm.kernels.lanes import lane, lanes, root

ROOM = 16  # more than the fluxes that the six staples of a side can carry together


class Ring(NamedTuple):
    """Scratch space. Side [replica, 0] leads to the same replica, and side [replica, 1] to the next."""

    weights: np.ndarray  # [replica, side, i]: of the side's staples, if they carry lowest + i more than now
    lowest: np.ndarray  # [replica, side]
    widths: np.ndarray  # [replica, side]: the number of those weights
    orders: np.ndarray  # Bessel functions of a seam link
    terms: np.ndarray  # of the sum over the flux round the ring


def empty_ring(replicas: int) -> Ring:
    counts = np.zeros((2, replicas, 2), np.int64)
    return Ring(np.zeros((replicas, 2, ROOM)), counts[0], counts[1], np.zeros(2 * ROOM), np.zeros(ROOM))


@inline
def link(s: System, x: Site, way: int) -> tuple[Site, int]:
    """The site at the other end, and the flux towards it."""
    site = s.sites[x]
    y = site.neighbours[way]
    return y, s.sites[y].bonds[opposite(s, way)] - site.bonds[way]


@inline
def add_staple(s: System, ring: Ring, replica: int, last: Site, first: Site, way: int) -> None:
    a, k1 = link(s, last, way)
    b, k2 = link(s, a, dimension(s) - 1)
    c, k3 = link(s, b, opposite(s, way))
    centre = -max(min(k1, k2), min(max(k1, k2), k3))
    if abs(centre) > 1:
        return
    at_a, at_b = s.sites[a].rho2, s.sites[b].rho2
    y = s.kappa / 2 * root(lanes(s.sites[last].rho2 * at_a, at_a * at_b, at_b * s.sites[c].rho2, 1.0))
    steps = orders_to_forget(max(lane(y, 0), lane(y, 1), lane(y, 2)))
    down, up = neighbouring_ratios(y, lanes(k1, k2, k3, 0.0) + centre, steps)
    less, more = lane(down, 0) * lane(down, 1) * lane(down, 2), lane(up, 0) * lane(up, 1) * lane(up, 2)

    side = np.uint64(b != s.sites[first].neighbours[way])
    weights, before, earlier = ring.weights[replica, side], 0.0, 0.0
    for i in range(most_fluxes(s)):
        here = weights[i]
        weights[i] = less * here + before + more * earlier
        before, earlier = here, before
    ring.widths[replica, side] += 2
    ring.lowest[replica, side] += centre - 1


@inline
def most_fluxes(s: System) -> int:
    return 4 * dimension(s) - 3


@inline
def ring_sum(s: System, ring: Ring, last: np.ndarray, first: np.ndarray, now: int, side: int) -> float:
    """The summed weight with the seam links on `side`, in units of their own weight there at their present flux.

    They are on side `now` at present. The ring's flux p adds to the staples of the other side, and each replica's seam
    link and staples make up for it.
    """
    time, own, other = dimension(s) - 1, np.uint64(side), np.uint64(1 - side)
    start, stop = -(2**40), 2**40
    for j in range(len(last)):
        lowest = ring.lowest[j, other] - link(s, last[j], time)[1] * (side != now)
        start, stop = max(start, lowest), min(stop, lowest + ring.widths[j, other])
    if start >= stop:
        return 0.0
    for p in range(most_fluxes(s)):
        ring.terms[p] = 1.0
    count = np.uint64(stop - start)
    for j in range(len(last)):
        x, y, k = last[j], successor(first, j, side == 1), link(s, last[j], time)[1]
        width, theirs = ring.widths[j, own], np.uint64(start + k * (side != now) - ring.lowest[j, other])
        most = k * (side == now) - start - ring.lowest[j, own]  # the flux on the seam link at p = i = 0
        least = most - (stop - start - 1) - (width - 1)
        bottom, top = min(max(least, -most, 0), abs(k)), max(most, -least, abs(k))
        fill_orders(ring.orders, s.kappa / 2 * math.sqrt(s.sites[x].rho2 * s.sites[y].rho2), bottom, top, abs(k))
        for p in range(count):
            summed = 0.0
            for i in range(np.uint64(width)):
                summed += ring.weights[j, own, i] * ring.orders[np.uint64(abs(most - np.int64(p + i)) - bottom)]
            ring.terms[p] *= summed * ring.weights[j, other, theirs + p]
    summed = 0.0
    for p in range(count):
        summed += ring.terms[p]
    return summed


@inline
def summed_ratio(s: System, ring: Ring, last: np.ndarray, first: np.ndarray, in_a: int) -> tuple[float, float]:
    """The weight of the other gluing over this one's: summed, and at the present flux with only the pairs summed."""
    d, equal = dimension(s), True
    for j in range(len(last)):
        for side in range(2):
            for i in range(most_fluxes(s)):
                ring.weights[j, side, i] = i == 0
            ring.lowest[j, side], ring.widths[j, side] = 0, 1
        neighbours = s.sites[last[j]].neighbours
        for way in range(2 * d - 1):
            # Across an extent of 2 both ways lead to one column, whose seam link can serve only one staple.
            if way < d - 1 or (way >= d and neighbours[way] != neighbours[way - d]):
                add_staple(s, ring, j, last[j], first[j], way)
        equal &= link(s, last[j], d - 1)[1] == link(s, last[0], d - 1)[1]
    old = new = 1.0
    for side in (in_a, 1 - in_a):
        old, new = new, ring_sum(s, ring, last, first, in_a, side)
    links = link_ratio(s, last, first, in_a == 1)
    # Unless the seam links carry equal charges, a flip at the present flux would not conserve them.
    return links * new / old, links if equal else 0.0
