"""The ratio of a regluing, with the flux beside the seam summed.

A *staple* leads from the last site of a replica to a neighbouring column, over that column's seam link, and back. It
ends in the same replica if that column is in B, and in the next if it is in A. So all staples and the seam links form
one ring of 2r *sides*, and conservation leaves one free flux round that ring, besides those between the parallel paths
of a side. Summed over them, the ratio is rarely 0, although the seam links seldom carry equal charges.

A staple's flux is summed over the three values about the one at which the median of its links vanishes; a staple
outside that window stays as it is. Every configuration of one sum gives the same windows, so the estimator is exact.
"""

import numpy as np

from entworm.kernels.boundary import successor
from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.bessel import log_pairs, neighbouring_ratios, next_order
from entworm.kernels.hybrid.seam import log_radii, neutral_gain
from entworm.kernels.hybrid.system import System, link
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
    root,
    single,
    store,
    where,
    whole,
)
from entworm.kernels.wiring import Site, dimension, opposite, place, row

# The scratch space is a table of doubles, in parts of ROOM rows. Side 0 leads to the same replica, and 1 to the next.
ROOM = 14  # more than the fluxes that six staples can carry together
WEIGHTS = 0  # [side]: of its staples, if they carry i more than the least that they may
TERMS = 2 * ROOM  # [side of the seam links]: of the sum over the flux round the ring
ORDERS, SEAM, SIDE = range(4 * ROOM, 7 * ROOM, ROOM)


def empty_ring() -> np.ndarray:
    return np.zeros((7 * ROOM, WIDTH))


@inline
def fluxes(s: System) -> int:
    """The number of values that the total flux of a replica's staples takes."""
    return 4 * dimension(s) - 3


@inline
def add_staple(s: System, ring: np.ndarray, last: Site, first: Site, way: int) -> tuple[Lanes, Lanes]:
    """Returns the least flux that it may carry, less its present one: for side 0, and for side 1."""
    x = whole(last)
    a, k1 = link(s, x, way)
    b, k2 = link(s, a, dimension(s) - 1)
    c, k3 = link(s, b, opposite(s, way))
    centre = 0 - maximum(minimum(k1, k2), minimum(maximum(k1, k2), k3))
    at_a, at_b, at_c = load(s.rho2, s.neighbours[row(s, last, 0), way]), gather(s.rho2, place(b)), gather(s.rho2, place(c))
    less, more = double(1), double(1)
    for kappa, radii, k in (
        (s.kappa[0], load(s.rho2, last) * at_a, k1),
        (s.kappa[-1], at_a * at_b, k2),
        (s.kappa[0], at_b * at_c, k3),
    ):
        down, up = neighbouring_ratios(maximum(kappa / 2 * root(radii), 1e-30), k + centre)
        less, more = less * down, more * up

    summed, onwards = absolute(centre) <= 1, b != s.neighbours[row(s, first, 0), way]
    for side in range(2):
        own = summed & (onwards ^ (side == 0))
        factors, before, earlier = (where(own, less, 1), double(own), where(own, more, 0)), double(0), double(0)
        for i in range(fluxes(s)):
            here = load(ring, WEIGHTS + ROOM * side + i)
            store(ring, WEIGHTS + ROOM * side + i, factors[0] * here + factors[1] * before + factors[2] * earlier)
            before, earlier = here, before
    return (centre - 1) * (summed & ~onwards), (centre - 1) * (summed & onwards)


@inline
def weigh_seam_link(s: System, ring: np.ndarray, y: Lanes, k: Lanes, most: Lanes) -> None:
    """Row i of SEAM becomes I_{most - i} / I_k of 2y. The present flux k is one of those."""
    top = maximum(absolute(most), absolute(most - (fluxes(s) - 1)))
    here, above, inverse = double(1), double(next_order(y, top)), 1 / double(y)
    for i in range(fluxes(s)):
        store(ring, ORDERS + i, here)
        here, above = (top - i) * inverse * here + above, here
    unit = 1 / gather(ring, place(ORDERS + top - absolute(k)))
    for i in range(fluxes(s)):
        store(ring, SEAM + i, unit * gather(ring, place(ORDERS + top - absolute(most - i))))


@inline
def multiply_terms(s: System, ring: np.ndarray, side: int, shift: Lanes) -> None:
    """By one replica's weight. The ring's flux adds to the staples of the other side; this side makes up for it."""
    own, other = WEIGHTS + ROOM * side, WEIGHTS + ROOM * (1 - side)
    for p in range(fluxes(s)):
        summed = double(0)
        for i in range(fluxes(s) - p):
            summed += load(ring, own + i) * load(ring, SEAM + p + i)
        store(ring, SIDE + p, summed * load(ring, other + p))
    for p in range(fluxes(s)):
        theirs = where((p + shift >= 0) & (p + shift < fluxes(s)), p + shift, ROOM - 1)  # whose row stays 0
        store(ring, TERMS + ROOM * side + p, load(ring, TERMS + ROOM * side + p) * gather(ring, place(SIDE + theirs)))


@inline
def summed_ratio(s: System, ring: np.ndarray, last: np.ndarray, first: np.ndarray, in_a: Lanes) -> Lanes:
    """The weight of the other gluing over this one's."""
    d, gain, k0, origins = dimension(s), single(0), whole(0), (whole(0), whole(0))
    for i in range(fluxes(s)):
        store(ring, TERMS + i, 1.0)
        store(ring, TERMS + ROOM + i, 1.0)
    for j in range(len(last)):
        for i in range(fluxes(s)):
            store(ring, WEIGHTS + i, i == 0)
            store(ring, WEIGHTS + ROOM + i, i == 0)
        around, same, onwards = s.neighbours[row(s, last[j], 0)], whole(0), whole(0)
        for way in range(2 * d - 1):
            # Across an extent of 2 both ways lead to one column, whose seam link can serve only one staple.
            if way < d - 1 or (way >= d and around[way] != around[way - d]):
                lowest = add_staple(s, ring, last[j], first[j], way)
                same, onwards = same + lowest[0], onwards + lowest[1]
        k = link(s, whole(last[j]), d - 1)[1]
        offsets = k * in_a - onwards, k * ~in_a - same  # a seam link that changes sides leaves its flux to the staples
        if j == 0:
            k0, origins = k, offsets
        gain += neutral_gain(s, last, first, j) + (absolute(k) - absolute(k0)) * log_radii(s, first, j) / 2
        for side in range(2):
            y = maximum(s.kappa[-1] / 2 * root(load(s.rho2, last[j]) * load(s.rho2, successor(first, j, side))), 1e-30)
            gain += (2 * side - 1) * log_pairs(y * y, absolute(k))
            weigh_seam_link(s, ring, y, k, k - same - onwards)
            multiply_terms(s, ring, side, offsets[side] - origins[side])
    in_b, joined = double(0), double(0)
    for p in range(fluxes(s)):
        in_b, joined = in_b + load(ring, TERMS + p), joined + load(ring, TERMS + ROOM + p)
    joined *= exp(gain)
    return where(in_a, in_b, joined) / where(in_a, joined, in_b)
