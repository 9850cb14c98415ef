"""A link with flux k and l pairs of opposite bonds weighs y^(k + 2l) / l! (l + k)!, with y = κρρ'/2.

Summed over l, that is the Bessel function I_k(2y).
"""

import math

from entworm.kernels.compiler import inline
from entworm.kernels.lanes import Lanes, absolute, any_of, double, largest, log, root, where, whole

HUGE = 2.0**60


@inline
def log_pairs(z: Lanes, k: Lanes) -> Lanes:
    """The logarithm of I_k(2√z) without its leading factor."""
    total = term = 0 * z + 1
    pairs, scalings = 0, whole(0)
    while pairs < 5 or any_of(term > 1e-8 * total):
        pairs += 1
        term *= z / (pairs * (k + float(pairs)))
        total += term
        if pairs > 3 and any_of(total > HUGE):
            scalings += total > HUGE
            term, total = where(total > HUGE, term / HUGE, term), where(total > HUGE, total / HUGE, total)
    return log(total) + (0 * z + scalings) * math.log(HUGE)


@inline
def next_order(y: Lanes, k: Lanes) -> Lanes:
    """I_{k+1} / I_k of 2y, for k ≥ 0, to seven digits: a continued fraction that starts from Amos's bound."""
    depth = 3 + int(3 * math.sqrt(largest(y)))
    order = k + float(depth)
    ratio = 4 * y / (2 * order + 1 + root((2 * order + 3) * (2 * order + 3) + 16 * y * y))
    for _ in range(depth):
        ratio = y / (order + y * ratio)
        order -= 1
    return ratio


@inline
def neighbouring_ratios(y: Lanes, k: Lanes) -> tuple[Lanes, Lanes]:
    """I_{k-1} / I_k and I_{k+1} / I_k of 2y."""
    outwards = next_order(y, absolute(k))
    inwards = where(k == 0, outwards, outwards + absolute(k) / y)
    return double(where(k < 0, outwards, inwards)), double(where(k < 0, inwards, outwards))
