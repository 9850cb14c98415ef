"""The walk of the boundary along a leg.

Any subset of the leg's columns may belong to A, so each of them is measured in every iteration.
The boundary *state* is the number of those in A.

A *flip* changes a column's permutation by one cycle of replicas. The last site of each replica in the cycle is joined
to the first site of the same index, which we call B, or to that of the next, which we call A.
"""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.lanes import RECORD, Lanes, gather, load, scatter, single, store, to_int32, uniforms, where
from entworm.kernels.local import product
from entworm.kernels.wiring import across_seam, dimension, place

STATE, END = range(2)


class Boundary(NamedTuple):
    last: np.ndarray  # [column, place in the cycle]: the site at which a seam link starts
    first: np.ndarray  # [column, place in the cycle]: the site at which it ends in B
    flattening: np.ndarray  # [state]: the factor on the weight of the next state that evens out the visits
    walk: np.ndarray  # [STATE, or the END of the leg that it touched last; copy]
    ends: np.ndarray  # scratch space for ends.py: [place in the cycle, last or first, row, copy]
    ends_touch: bool  # whether a replica's first and last site are neighbours


@inline
def is_in_a(s: Any, last: np.ndarray, first: np.ndarray) -> Lanes:
    return across_seam(s, last[0], dimension(s) - 1) != first[0]


@inline
def successor(first: np.ndarray, replica: int) -> int:
    """Give the site at which this replica's seam link ends in A."""
    return first[replica + 1 if replica + 1 < len(first) else 0]


@inline
def plain_gain(s: Any, last: np.ndarray, first: np.ndarray) -> Lanes:
    """Give the logarithm of the present fields' weight in A, over that in B."""
    gain = single(0)
    for j in range(len(last)):
        gain += product(s, last[j], successor(first, j)) - product(s, last[j], first[j])
    return s.kappa[-1] * gain


@inline
def rewire(s: Any, last: np.ndarray, first: np.ndarray, in_a: Lanes) -> None:
    d = dimension(s)
    for j in range(len(last)):
        x, y = to_int32(last[j]), where(in_a, successor(first, j), first[j])
        scatter(s.neighbours, place(x) * RECORD + (d - 1), y)
        scatter(s.neighbours, place(y) * RECORD + (2 * d - 1), x)


@inline
def odds(boundary: Boundary, state: Lanes, leaving: Lanes) -> Lanes:
    """Give the ways to make a flip over those to undo it, so that a state weighs the mean of its subsets."""
    lower = state - leaving
    up, down = len(boundary.last) - lower, lower + 1
    return where(leaving, up, down) / where(leaving, down, up)


@inline
def accept_flip(boundary: Boundary, leaving: Lanes, ratio: Lanes, rng: np.ndarray, tally: Any) -> Lanes:
    """Make Metropolis's test of a flip, and move the state where it passes. The caller then reglues the column."""
    state, columns = load(boundary.walk, STATE), len(boundary.last)
    factor = gather(boundary.flattening, state - leaving)
    now, flipped = where(leaving, factor, 1), where(leaving, 1, factor)
    passed = uniforms(rng) * now < ratio * odds(boundary, state, leaving) * flipped
    state += where(leaving, -1, 1) * passed
    arrived = state == columns - load(boundary.walk, END)
    store(boundary.walk, STATE, state)
    store(boundary.walk, END, where(arrived, state, load(boundary.walk, END)))
    store(tally.attempts, 0, load(tally.attempts, 0) + 1)
    store(tally.accepted, 0, load(tally.accepted, 0) + passed)
    store(tally.round_trips, 0, load(tally.round_trips, 0) + (arrived & (state == 0)))
    return passed
