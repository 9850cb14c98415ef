"""The walk of the boundary along a leg, and the sums of Bennett's estimator.

Any subset of the leg's columns may belong to A, so each of them is measured in every round.
The boundary *state* is their number.
"""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.rng import uniform

ROUNDS = 16  # in one update


class Boundary(NamedTuple):
    last: np.ndarray  # [column, replica]
    first: np.ndarray
    tilt: np.ndarray  # [state]: the factor on the weight of the next state that evens out the visits
    walk: np.ndarray  # [copy of the lattice]: the state, and the end that it touched last


@inline
def is_in_a(neighbours: np.ndarray, last: np.ndarray, first: np.ndarray) -> bool:
    return neighbours[last[0], neighbours.shape[1] // 2 - 1] != first[0]


@inline
def successor(first: np.ndarray, replica: int, in_a: bool) -> int:
    following = replica + in_a
    return first[following if following < len(first) else 0]


@inline
def odds(boundary: Boundary, walk: np.ndarray, leaving: int) -> float:
    """With this count of the ways up and down, a state weighs the mean of its subsets and not their sum."""
    lower = walk[0] - leaving
    up, down = len(boundary.last) - lower, lower + 1
    return (up if leaving else down) / (down if leaving else up)


@inline
def add_chance(
    boundary: Boundary, walk: np.ndarray, leaving: int, ratio: float, tries: np.ndarray, chances: np.ndarray
) -> float:
    """Count Bennett's chance of a flip with this ratio of weights, and return it."""
    state, ratio = walk[0], ratio * odds(boundary, walk, leaving)
    chance = ratio / (1 + ratio)
    tries[leaving, state] += 1
    chances[leaving, state] += chance
    return chance


@inline
def flips(boundary: Boundary, walk: np.ndarray, leaving: int, ratio: float, rng: np.ndarray, tally: Any) -> bool:
    """Test a flip, and move the state if it passes. The caller then reglues the column."""
    state = walk[0]
    tally.visits[state] += 1
    tally.attempts[0] += 1
    tilt = boundary.tilt[state - leaving]
    # Without a branch, which the processor would guess wrongly half of the time.
    passed = uniform(rng) * (tilt if leaving else 1) < ratio * odds(boundary, walk, leaving) * (1 if leaving else tilt)
    walk[0] = state = state + passed * (1 - 2 * leaving)
    tally.accepted[0] += passed
    if state == len(boundary.last) - walk[1]:
        walk[1] = state
        tally.round_trips[0] += state == 0
    return passed


@inline
def ends_update(cursor: Any) -> bool:
    cursor.round = (cursor.round + 1) % ROUNDS
    return cursor.round == 0
