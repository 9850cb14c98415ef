"""The ratio of a regluing, with the flux beside the seam summed.

A *staple* leads from the last site of a replica to a neighbouring column, over that column's seam link, and back. It
ends in the same replica if that column is in B, and in the next if it is in A; if it ends in any other, as some gluings
make it, it is left alone. So these staples and the seam links form
one ring of 2r *sides*, and conservation leaves one free flux round that ring, besides those between the parallel paths
of a side. Summed over them, the ratio is rarely 0, although the seam links seldom carry equal charges.

A staple's flux is summed over the three values about the one at which the median of its links vanishes; a staple
outside that window stays as it is. Every configuration of one sum gives the same windows, so the estimator is exact.
"""

from typing import NamedTuple

import numpy as np

from entworm.kernels.bessel import LINK, RATIO, Y, log_pairs_ratio, neighbouring_ratios, next_orders, set_link
from entworm.kernels.boundary import successor
from entworm.kernels.compiler import entry, inline
from entworm.kernels.hybrid.seam import log_radii
from entworm.kernels.hybrid.system import System
from entworm.kernels.lanes import (
    WIDTH,
    Lanes,
    absolute,
    double,
    exp,
    gather,
    load,
    maximum,
    minimum,
    records,
    store,
    where,
    whole,
)
from entworm.kernels.wiring import Site, dimension, neighbour, opposite, place, row, volume

MOST_STAPLES = 6
ROOM = 2 * MOST_STAPLES + 2  # rows for each side: more than the fluxes that its staples can carry together
UNSUMMED = -1


class Ring(NamedTuple):
    """Scratch space, in rows of lanes. Side 0 leads to the same replica, and side 1 to the next."""

    bonds: np.ndarray  # [site, way]: those that arrive
    links: np.ndarray  # as in bessel.py: a replica's seam link on each side, then three for each of its staples
    sides: np.ndarray  # [staple], or UNSUMMED
    weights: np.ndarray  # [side, i]: of its staples, if they carry i more than the least that they may
    orders: np.ndarray  # [side, i]: Bessel functions of the seam link there, by falling order
    seam: np.ndarray  # [side, i]: the same, if all the staples carry i more than the least
    factors: np.ndarray  # one replica's in the terms
    terms: np.ndarray  # [side of the seam links, p]: of the sum over the flux round the ring


def empty_ring(s: System) -> Ring:
    bonds = np.zeros((len(s.rho2), len(s.kappa), WIDTH), np.int32)
    links = np.zeros((2 + 3 * MOST_STAPLES, LINK, WIDTH), s.rho2.dtype)
    return Ring(bonds, links, np.zeros((MOST_STAPLES, WIDTH), np.int32), *np.zeros((5, 2 * ROOM, WIDTH)))


@inline
def fluxes(s: System) -> int:
    """The number of values that the total flux of a replica's staples takes."""
    return 4 * dimension(s) - 3


@inline
def count_bonds(s: System, ring: Ring) -> None:
    """Needed once for all columns."""
    for x in range(len(ring.bonds)):
        sums, earlier = records(s.bonds, x), whole(0)
        for way in range(len(s.kappa)):
            store(ring.bonds, len(s.kappa) * x + way, entry(sums, way) - earlier)
            earlier = entry(sums, way)


@inline
def flux(s: System, ring: Ring, x: Site, way: int, y: Site) -> Lanes:
    """From x to y, in the copies where that way leads there."""
    ways = len(s.kappa)
    return load(ring.bonds, ways * np.int64(y) + opposite(s, way)) - load(ring.bonds, ways * np.int64(x) + way)


@inline
def read_staple(s: System, ring: Ring, staple: int, x: Site, ends: tuple[Site, Site], way: int) -> Lanes:
    """From x over a and b to one of the `ends`. Returns the least flux that it may carry, less its present one."""
    time, back, a = dimension(s) - 1, opposite(s, way), s.neighbours[row(s, x, 0), way]
    b = s.neighbours[row(s, ends[0], 0), way], s.neighbours[row(s, ends[1], 0), way]
    beyond = neighbour(s, whole(a), time)
    onwards = beyond != b[0]
    k1 = flux(s, ring, x, way, a)
    k2 = where(onwards, flux(s, ring, a, time, b[1]), flux(s, ring, a, time, b[0]))
    k3 = where(onwards, flux(s, ring, b[1], back, ends[1]), flux(s, ring, b[0], back, ends[0]))
    centre = 0 - maximum(minimum(k1, k2), minimum(maximum(k1, k2), k3))
    at_a, at_b = load(s.rho2, a), where(onwards, load(s.rho2, b[1]), load(s.rho2, b[0]))
    at_end = where(onwards, load(s.rho2, ends[1]), load(s.rho2, ends[0]))
    set_link(ring.links, 3 * staple + 2, s.kappa[0], load(s.rho2, x) * at_a, k1 + centre)
    set_link(ring.links, 3 * staple + 3, s.kappa[-1], at_a * at_b, k2 + centre)
    set_link(ring.links, 3 * staple + 4, s.kappa[0], at_b * at_end, k3 + centre)
    store(ring.sides, staple, where((absolute(centre) <= 1) & (~onwards | (beyond == b[1])), onwards, UNSUMMED))
    return centre - 1


@inline
def weigh_staples(s: System, ring: Ring, staples: int) -> None:
    for i in range(fluxes(s)):
        store(ring.weights, i, i == 0)
        store(ring.weights, ROOM + i, i == 0)
    for staple in range(staples):
        less, more = neighbouring_ratios(ring.links, 3 * staple + 2)
        for i in range(3, 5):
            down, up = neighbouring_ratios(ring.links, 3 * staple + i)
            less, more = less * down, more * up
        for side in range(2):
            own, before, earlier = load(ring.sides, staple) == side, double(0), double(0)
            factors = where(own, less, 1), double(own), where(own, more, 0)
            for i in range(2 * staple + 3):
                here = load(ring.weights, ROOM * side + i)
                store(ring.weights, ROOM * side + i, factors[0] * here + factors[1] * before + factors[2] * earlier)
                before, earlier = here, before


@inline
def weigh_seam_links(s: System, ring: Ring, k: Lanes, most: Lanes, top: Lanes) -> None:
    """In units of their weight at the present flux k. Their flux is `most` or less, and its modulus `top` or less."""
    for side in range(2):
        here, above = double(1), double(load(ring.links, LINK * side + RATIO))
        inverse = double(1 / load(ring.links, LINK * side + Y))
        for i in range(fluxes(s)):
            store(ring.orders, ROOM * side + i, here)
            here, above = (top - i) * inverse * here + above, here
    present = place(top - absolute(k))
    units = 1 / gather(ring.orders, present), 1 / gather(ring.orders[ROOM:], present)
    for i in range(fluxes(s)):
        order = place(top - absolute(most - i))
        store(ring.seam, i, units[0] * gather(ring.orders, order))
        store(ring.seam, ROOM + i, units[1] * gather(ring.orders[ROOM:], order))


@inline
def multiply_terms(s: System, ring: Ring, side: int, shift: Lanes, is_first: bool) -> None:
    """By one replica's weight. The ring's flux adds to the staples of the other side; this side makes up for it."""
    own, other = ROOM * side, ROOM * (1 - side)
    for p in range(fluxes(s)):
        summed = double(0)
        for i in range(fluxes(s) - p):
            summed += load(ring.weights, own + i) * load(ring.seam, own + p + i)
        store(ring.terms[own:] if is_first else ring.factors, p, summed * load(ring.weights, other + p))
    for p in range(0 if is_first else fluxes(s)):
        theirs = where((p + shift >= 0) & (p + shift < fluxes(s)), p + shift, ROOM - 1)  # whose row stays 0
        store(ring.terms, own + p, load(ring.terms, own + p) * gather(ring.factors, place(theirs)))


@inline
def summed_ratio(s: System, ring: Ring, last: np.ndarray, first: np.ndarray, in_a: Lanes, gain: Lanes) -> Lanes:
    """Give the weight of the other gluing over this one's. The neutral fields favour A by the factor exp(gain)."""
    d, k0, origins = dimension(s), whole(0), (whole(0), whole(0))
    for j in range(len(last)):
        x, ends = last[j], (first[j], successor(first, j, 1))
        around, staples, same, onwards = s.neighbours[row(s, x, 0)], 0, whole(0), whole(0)
        for way in range(2 * d - 1):
            # Across an extent of 2 both ways lead to one column, whose seam link can serve only one staple.
            if (way < d - 1 or (way >= d and around[way] != around[way - d])) and around[way] < volume(s):
                least, sides = read_staple(s, ring, staples, x, ends, way), load(ring.sides, staples)
                same, onwards = same + where(sides == 0, least, 0), onwards + where(sides == 1, least, 0)
                staples += 1
        k = where(in_a, flux(s, ring, x, d - 1, ends[1]), flux(s, ring, x, d - 1, ends[0]))
        most = k - same - onwards
        top = maximum(absolute(most), absolute(most - (fluxes(s) - 1)))
        for side in range(2):
            set_link(ring.links, side, s.kappa[-1], load(s.rho2, x) * load(s.rho2, entry(ends, side)), top)
        next_orders(ring.links, 2 + 3 * staples)
        weigh_staples(s, ring, staples)
        weigh_seam_links(s, ring, k, most, top)

        offsets = k * in_a - onwards, k * ~in_a - same  # a seam link that changes sides leaves its flux to the staples
        if j == 0:
            k0, origins = k, offsets
        for side in range(2):
            multiply_terms(s, ring, side, offsets[side] - origins[side], j == 0)
        gain += (absolute(k) - absolute(k0)) * log_radii(s, first, j) / 2
        gain += log_pairs_ratio(load(ring.links, LINK + Y), load(ring.links, Y), absolute(k))
    in_b, joined = double(0), double(0)
    for p in range(fluxes(s)):
        in_b, joined = in_b + load(ring.terms, p), joined + load(ring.terms, ROOM + p)
    joined *= exp(gain)
    return where(in_a, in_b, joined) / where(in_a, joined, in_b)
