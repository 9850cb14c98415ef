"""The walk of the boundary along a leg, and the sums of Bennett's estimator.

Any subset of the leg's columns may belong to A, so each of them is measured in every round.
The boundary *state* is their number.

A flip changes a column's permutation by one cycle of replicas, its *ring*. Each last site of the ring is joined to the
first site of the same index, which we call B, or to that of the next, which we call A.
"""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.lanes import (
    RECORD,
    WIDTH,
    Lanes,
    gather,
    lane,
    load,
    scatter,
    single,
    store,
    uniforms,
    where,
    whole,
)
from entworm.kernels.local import product
from entworm.kernels.wiring import across_seam, dimension, place

STATE, END = range(2)


class Boundary(NamedTuple):
    last: np.ndarray  # [column, place in the ring]
    first: np.ndarray
    tilt: np.ndarray  # [state]: the factor on the weight of the next state that evens out the visits
    walk: np.ndarray  # [STATE, or the END that it touched last; copy]
    ends: np.ndarray  # scratch space for ends.py: [place in the ring, last or first, row, copy]
    ends_touch: bool  # whether a replica's first and last site are neighbours


@inline
def is_in_a(s: Any, last: np.ndarray, first: np.ndarray) -> Lanes:
    return across_seam(s, last[0], dimension(s) - 1) != first[0]


@inline
def successor(first: np.ndarray, replica: int, in_a: int) -> int:
    following = replica + in_a
    return first[following if following < len(first) else 0]


@inline
def plain_gain(s: Any, last: np.ndarray, first: np.ndarray) -> Lanes:
    """Give the logarithm of the present fields' weight in A, over that in B."""
    gain = single(0)
    for j in range(len(last)):
        gain += product(s, last[j], successor(first, j, 1)) - product(s, last[j], first[j])
    return s.kappa[-1] * gain


@inline
def rewire(s: Any, last: np.ndarray, first: np.ndarray, in_a: Lanes) -> None:
    d = dimension(s)
    for j in range(len(last)):
        x, y = whole(last[j]), where(in_a, successor(first, j, 1), first[j])
        scatter(s.neighbours, place(x) * RECORD + (d - 1), y)
        scatter(s.neighbours, place(y) * RECORD + (2 * d - 1), x)


@inline
def odds(boundary: Boundary, state: Lanes, leaving: Lanes) -> Lanes:
    """With this count of the ways up and down, a state weighs the mean of its subsets and not their sum."""
    lower = state - leaving
    up, down = len(boundary.last) - lower, lower + 1
    return where(leaving, up, down) / where(leaving, down, up)


@inline
def chances(boundary: Boundary, state: Lanes, leaving: Lanes, ratio: Lanes) -> Lanes:
    """Bennett's chance of a flip with this ratio of weights."""
    weighted = ratio * odds(boundary, state, leaving)
    return weighted / (1 + weighted)


@inline
def flips(boundary: Boundary, leaving: Lanes, ratio: Lanes, rng: np.ndarray, tally: Any) -> Lanes:
    """Test a flip, and move the state where it passes. The caller then reglues the column."""
    state, columns = load(boundary.walk, STATE), len(boundary.last)
    tilt = gather(boundary.tilt, state - leaving)
    passed = uniforms(rng) * where(leaving, tilt, 1) < ratio * odds(boundary, state, leaving) * where(leaving, 1, tilt)
    state += where(leaving, -1, 1) * passed
    arrived = state == columns - load(boundary.walk, END)
    store(boundary.walk, STATE, state)
    store(boundary.walk, END, where(arrived, state, load(boundary.walk, END)))
    store(tally.attempts, 0, load(tally.attempts, 0) + 1)
    store(tally.accepted, 0, load(tally.accepted, 0) + passed)
    store(tally.round_trips, 0, load(tally.round_trips, 0) + (arrived & (state == 0)))
    return passed


@inline
def add_to(sums: np.ndarray, rows: Lanes, owners: Lanes, values: Lanes) -> None:
    """Add each lane's value to a row of a tally [..., copy]. Several lanes may have one owner."""
    places = rows * WIDTH + owners
    for i in range(WIDTH):
        sums.flat[np.uint32(lane(places, i))] += lane(values, i)
