"""A link with flux k and l pairs of opposite bonds weighs y^(k + 2l) / l! (l + k)!, with y = κρρ'/2.

Summed over l, that is the Bessel function I_k(2y).
"""

import math

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.lanes import Lanes, absolute, any_of, double, largest, load, log, maximum, root, store, where

HUGE = 2.0**60  # A sum beyond this is scaled down, before single precision overflows.
Y, K, RATIO, LINK = range(4)  # the rows of a link in a table, and their number


@inline
def log_pairs_ratio(y: Lanes, other: Lanes, k: Lanes) -> Lanes:
    """Give log [I_k(2y) / I_k(2 other)], without the leading factors y^k and other^k."""
    ours = theirs = our_term = their_term = 0 * y + 1
    pairs, scalings = 0.0, 0 * y
    while pairs < 6 or any_of((our_term > 1e-8 * ours) | (their_term > 1e-8 * theirs)):
        pairs += 1
        inverse = 1 / (pairs * (0 * y + k + pairs))
        our_term, their_term = our_term * (y * y * inverse), their_term * (other * other * inverse)
        ours, theirs = ours + our_term, theirs + their_term
        if any_of(maximum(ours, theirs) > HUGE):
            scalings += (ours > HUGE) - (theirs > HUGE)
            our_scale, their_scale = where(ours > HUGE, 1 / HUGE, 1), where(theirs > HUGE, 1 / HUGE, 1)
            ours, our_term = ours * our_scale, our_term * our_scale
            theirs, their_term = theirs * their_scale, their_term * their_scale
    return log(ours / theirs) + scalings * math.log(HUGE)


@inline
def next_orders(links: np.ndarray, count: int) -> None:
    """Set the RATIO I_{|k|+1}(2y) / I_{|k|}(2y) of the first `count` links, to seven digits.

    It is a continued fraction that starts from Amos's bound. The links take turns, so that no division waits.
    """
    most = load(links, Y)
    for i in range(count):
        most = maximum(most, load(links, LINK * i + Y))
    depth = 3 + int(3 * math.sqrt(largest(most)))
    for i in range(count):
        y, order = load(links, LINK * i + Y), 2 * (absolute(load(links, LINK * i + K)) + depth)
        store(links, LINK * i + RATIO, 4 * y / (order + 1 + root((order + 3) * (order + 3) + 16 * y * y)))
    for level in range(depth, 0, -1):
        for i in range(count):
            y, order = load(links, LINK * i + Y), absolute(load(links, LINK * i + K)) + level
            store(links, LINK * i + RATIO, y / (order + y * load(links, LINK * i + RATIO)))


@inline
def set_link(links: np.ndarray, i: int, kappa: float, radii: Lanes, k: Lanes) -> None:
    """Enter link i in the table. `radii` is the product of the ρ² at its two ends."""
    store(links, LINK * i + Y, maximum(kappa / 2 * root(radii), 1e-30))
    store(links, LINK * i + K, k)


@inline
def neighbouring_ratios(links: np.ndarray, i: int) -> tuple[Lanes, Lanes]:
    """Give I_{k-1} / I_k and I_{k+1} / I_k for link i."""
    y, k, outwards = load(links, LINK * i + Y), load(links, LINK * i + K), load(links, LINK * i + RATIO)
    inwards = outwards + absolute(k) / y
    return double(where(k < 0, outwards, inwards)), double(where(k < 0, inwards, outwards))
