"""Regluing one column: its seam links join last[j] to first[j] in B, and to first[j + 1] in A."""

from typing import Any

import numpy as np

from entworm.kernels.boundary import Boundary, accept_flip, is_in_a, plain_gain, rewire, successor
from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.system import HEAD, System, arriving, change_bonds, link
from entworm.kernels.lanes import Lanes, absolute, any_of, exp, largest, load, log, minimum, to_int32, where
from entworm.kernels.wiring import dimension


@inline
def log_radii(s: System, first: np.ndarray, j: int) -> Lanes:
    """Give log ρ² at the first site of the next replica, less that at the first site of replica j."""
    return log(load(s.rho2, successor(first, j)) / load(s.rho2, first[j]))


@inline
def joining_gain(s: System, last: np.ndarray, first: np.ndarray) -> tuple[Lanes, Lanes]:
    """Give the gain in A over B, if each last site keeps its bonds; and the copies in which a flip is allowed.

    The seam links must carry equal charges, or a flip would not conserve them. A head must not lose or gain bonds.
    """
    time, gain = dimension(s) - 1, plain_gain(s, last, first)
    k, allowed = link(s, to_int32(last[0]), time)[1], to_int32(0) == 0  # That is true in every copy.
    for j in range(len(last)):
        x = to_int32(last[j])
        allowed &= (link(s, x, time)[1] == k) & (load(s.worms, HEAD) != first[j])
        pairs = arriving(s, x, time) + minimum(k, 0)  # This is the paper's l. The powers from |k| cancel.
        gain += pairs * log_radii(s, first, j)
    return gain, allowed


@inline
def reglue(s: System, last: np.ndarray, first: np.ndarray, in_a: Lanes, chosen: Lanes) -> None:
    """Give the chosen copies the other gluing. The bonds that leave each last site then arrive at its new successor."""
    time, back = dimension(s) - 1, 2 * dimension(s) - 1
    k = link(s, to_int32(last[0]), time)[1]
    rewire(s, last, first, in_a ^ chosen)
    for j in range(len(last)):
        y = where(in_a ^ chosen, successor(first, j), first[j])
        missing = (arriving(s, to_int32(last[j]), time) + k - arriving(s, y, back)) * chosen
        for count in range(largest(absolute(missing))):
            change_bonds(s, y, to_int32(back), missing > 0, count < absolute(missing))


@inline
def offer_flip(s: System, boundary: Boundary, column: int, tally: Any) -> None:
    last, first = boundary.last[column], boundary.first[column]
    in_a = is_in_a(s, last, first)
    gain, allowed = joining_gain(s, last, first)
    passed = accept_flip(boundary, in_a, where(allowed, exp(where(in_a, -1, 1) * gain), 0), s.lane_rng, tally)
    if any_of(passed):
        reglue(s, last, first, in_a, passed)
