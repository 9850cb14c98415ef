"""The ratio of a regluing, with the flux beside the seam summed.

A *staple* leads from the last site of a replica to a neighbouring column, over that column's seam link, and back. It
ends in the same replica if that column is in B, and in the next if it is in A. A staple that some other gluing leads
elsewhere is left alone. So the staples and the seam links form one closed circuit of 2r *sides*. Conservation leaves
one free flux round that circuit, besides those between the parallel paths of a side. Summed over these fluxes, the
ratio is rarely 0, although the seam links seldom carry equal charges.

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
    to_int32,
    where,
)
from entworm.kernels.wiring import Site, dimension, neighbour, opposite, place, row, volume

MOST_STAPLES = 6
ROOM = 2 * MOST_STAPLES + 2  # rows for each side: more than the fluxes that its staples can carry together
UNSUMMED = -1


class StapleTables(NamedTuple):
    """This is scratch space, in rows of lanes. Side 0 leads to the same replica, and side 1 to the next."""

    bonds: np.ndarray  # [site, way]: the bonds that arrive
    links: np.ndarray  # as in bessel.py: a replica's seam link on each side, then three links for each of its staples
    sides: np.ndarray  # [staple]: its side, or UNSUMMED
    weights: np.ndarray  # [side, i]: the weight of its staples, if they carry i more than the least that they may
    orders: np.ndarray  # [side, i]: the Bessel functions of its seam link, by falling order
    seam: np.ndarray  # [side, i]: the weight of its seam link, if all the staples carry i more than the least
    factors: np.ndarray  # [p]: one replica's factors in the terms
    terms: np.ndarray  # [side of the seam links, p]: the terms of the sum over the flux p round the circuit


def empty_tables(s: System) -> StapleTables:
    bonds = np.zeros((len(s.rho2), len(s.kappa), WIDTH), np.int32)
    links = np.zeros((2 + 3 * MOST_STAPLES, LINK, WIDTH), s.rho2.dtype)
    return StapleTables(bonds, links, np.zeros((MOST_STAPLES, WIDTH), np.int32), *np.zeros((5, 2 * ROOM, WIDTH)))


@inline
def fluxes(s: System) -> int:
    """Give the number of values that the total flux of a replica's staples takes."""
    return 4 * dimension(s) - 3


@inline
def count_bonds(s: System, tables: StapleTables) -> None:
    """Fill `tables.bonds`, which then serves for all columns."""
    for x in range(len(tables.bonds)):
        sums, earlier = records(s.bonds, x), to_int32(0)
        for way in range(len(s.kappa)):
            store(tables.bonds, len(s.kappa) * x + way, entry(sums, way) - earlier)
            earlier = entry(sums, way)


@inline
def flux(s: System, tables: StapleTables, x: Site, way: int, y: Site) -> Lanes:
    """Give the flux from x to y, in the copies in which that way leads there."""
    ways = len(s.kappa)
    return load(tables.bonds, ways * np.int64(y) + opposite(s, way)) - load(tables.bonds, ways * np.int64(x) + way)


@inline
def read_staple(s: System, tables: StapleTables, staple: int, x: Site, ends: tuple[Site, Site], way: int) -> Lanes:
    """Enter the staple from x over a and b to one of the `ends`. Return its least flux, less the present one."""
    time, back, a = dimension(s) - 1, opposite(s, way), s.neighbours[row(s, x, 0), way]
    b = s.neighbours[row(s, ends[0], 0), way], s.neighbours[row(s, ends[1], 0), way]
    beyond = neighbour(s, to_int32(a), time)
    onwards = beyond != b[0]
    k1 = flux(s, tables, x, way, a)
    k2 = where(onwards, flux(s, tables, a, time, b[1]), flux(s, tables, a, time, b[0]))
    k3 = where(onwards, flux(s, tables, b[1], back, ends[1]), flux(s, tables, b[0], back, ends[0]))
    centre = 0 - maximum(minimum(k1, k2), minimum(maximum(k1, k2), k3))
    at_a, at_b = load(s.rho2, a), where(onwards, load(s.rho2, b[1]), load(s.rho2, b[0]))
    at_end = where(onwards, load(s.rho2, ends[1]), load(s.rho2, ends[0]))
    set_link(tables.links, 3 * staple + 2, s.kappa[0], load(s.rho2, x) * at_a, k1 + centre)
    set_link(tables.links, 3 * staple + 3, s.kappa[-1], at_a * at_b, k2 + centre)
    set_link(tables.links, 3 * staple + 4, s.kappa[0], at_b * at_end, k3 + centre)
    store(tables.sides, staple, where((absolute(centre) <= 1) & (~onwards | (beyond == b[1])), onwards, UNSUMMED))
    return centre - 1


@inline
def weigh_staples(s: System, tables: StapleTables, staples: int) -> None:
    """Fill `tables.weights`, by convolving the three weights of each staple into those of its side."""
    for i in range(fluxes(s)):
        store(tables.weights, i, i == 0)
        store(tables.weights, ROOM + i, i == 0)
    for staple in range(staples):
        less, more = neighbouring_ratios(tables.links, 3 * staple + 2)
        for i in range(3, 5):
            down, up = neighbouring_ratios(tables.links, 3 * staple + i)
            less, more = less * down, more * up
        for side in range(2):
            own, before, earlier = load(tables.sides, staple) == side, double(0), double(0)
            factors = where(own, less, 1), double(own), where(own, more, 0)
            for i in range(2 * staple + 3):
                here = load(tables.weights, ROOM * side + i)
                store(tables.weights, ROOM * side + i, factors[0] * here + factors[1] * before + factors[2] * earlier)
                before, earlier = here, before


@inline
def weigh_seam_links(s: System, tables: StapleTables, k: Lanes, most: Lanes, top: Lanes) -> None:
    """Fill `tables.seam`, in units of the weight at the present flux k. No flux exceeds `most`, nor a modulus `top`."""
    for side in range(2):
        here, above = double(1), double(load(tables.links, LINK * side + RATIO))
        inverse = double(1 / load(tables.links, LINK * side + Y))
        for i in range(fluxes(s)):
            store(tables.orders, ROOM * side + i, here)
            here, above = (top - i) * inverse * here + above, here
    present = place(top - absolute(k))
    units = 1 / gather(tables.orders, present), 1 / gather(tables.orders[ROOM:], present)
    for i in range(fluxes(s)):
        order = place(top - absolute(most - i))
        store(tables.seam, i, units[0] * gather(tables.orders, order))
        store(tables.seam, ROOM + i, units[1] * gather(tables.orders[ROOM:], order))


@inline
def multiply_terms(s: System, tables: StapleTables, side: int, shift: Lanes, is_first: bool) -> None:
    """Multiply by one replica's weight. The circuit's flux adds to the other side's staples, and leaves this side."""
    own, other = ROOM * side, ROOM * (1 - side)
    for p in range(fluxes(s)):
        summed = double(0)
        for i in range(fluxes(s) - p):
            summed += load(tables.weights, own + i) * load(tables.seam, own + p + i)
        store(tables.terms[own:] if is_first else tables.factors, p, summed * load(tables.weights, other + p))
    if is_first:
        return
    for p in range(fluxes(s)):
        theirs = where((p + shift >= 0) & (p + shift < fluxes(s)), p + shift, ROOM - 1)  # The last row stays 0.
        store(tables.terms, own + p, load(tables.terms, own + p) * gather(tables.factors, place(theirs)))


@inline
def summed_ratio(
    s: System, tables: StapleTables, last: np.ndarray, first: np.ndarray, in_a: Lanes, gain: Lanes
) -> Lanes:
    """Give the weight of the other gluing over this one's. The neutral fields favour A by the factor exp(gain)."""
    d, k0, origins = dimension(s), to_int32(0), (to_int32(0), to_int32(0))
    for j in range(len(last)):
        x, ends = last[j], (first[j], successor(first, j))
        around, staples, same, onwards = s.neighbours[row(s, x, 0)], 0, to_int32(0), to_int32(0)
        for way in range(2 * d - 1):
            # Across an extent of 2 both ways lead to one column, whose seam link can serve only one staple.
            if (way < d - 1 or (way >= d and around[way] != around[way - d])) and around[way] < volume(s):
                least, sides = read_staple(s, tables, staples, x, ends, way), load(tables.sides, staples)
                same, onwards = same + where(sides == 0, least, 0), onwards + where(sides == 1, least, 0)
                staples += 1
        k = where(in_a, flux(s, tables, x, d - 1, ends[1]), flux(s, tables, x, d - 1, ends[0]))
        most = k - same - onwards
        top = maximum(absolute(most), absolute(most - (fluxes(s) - 1)))
        for side in range(2):
            set_link(tables.links, side, s.kappa[-1], load(s.rho2, x) * load(s.rho2, entry(ends, side)), top)
        next_orders(tables.links, 2 + 3 * staples)
        weigh_staples(s, tables, staples)
        weigh_seam_links(s, tables, k, most, top)

        offsets = k * in_a - onwards, k * ~in_a - same  # A link that changes sides leaves its flux to the staples.
        if j == 0:
            k0, origins = k, offsets
        for side in range(2):
            multiply_terms(s, tables, side, offsets[side] - origins[side], j == 0)
        gain += (absolute(k) - absolute(k0)) * log_radii(s, first, j) / 2
        gain += log_pairs_ratio(load(tables.links, LINK + Y), load(tables.links, Y), absolute(k))
    in_b, joined = double(0), double(0)
    for p in range(fluxes(s)):
        in_b, joined = in_b + load(tables.terms, p), joined + load(tables.terms, ROOM + p)
    joined *= exp(gain)
    return where(in_a, in_b, joined) / where(in_a, joined, in_b)
