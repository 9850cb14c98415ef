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
    walk: np.ndarray  # the state, and the end that it touched last


@inline
def is_in_a(neighbours: np.ndarray, last: np.ndarray, first: np.ndarray) -> bool:
    return neighbours[last[0], neighbours.shape[1] // 2 - 1] != first[0]


@inline
def successor(first: np.ndarray, replica: int, in_a: bool) -> int:
    following = replica + in_a
    return first[following if following < len(first) else 0]


@inline
def odds(boundary: Boundary, leaving: int) -> float:
    """With this count of the ways up and down, a state weighs the mean of its subsets and not their sum."""
    lower = boundary.walk[0] - leaving
    up, down = len(boundary.last) - lower, lower + 1
    return up / down if leaving else down / up


@inline
def add_chance(boundary: Boundary, leaving: int, ratio: float, tries: np.ndarray, chances: np.ndarray) -> float:
    """Count Bennett's chance of a flip with this ratio of weights, and return it."""
    state, ratio = boundary.walk[0], ratio * odds(boundary, leaving)
    chance = ratio / (1 + ratio)
    tries[leaving, state] += 1
    chances[leaving, state] += chance
    return chance


@inline
def flips(boundary: Boundary, leaving: int, ratio: float, rng: np.ndarray, tally: Any) -> bool:
    """Test a flip, and move the state if it passes. The caller then reglues the column."""
    state = boundary.walk[0]
    tally.visits[state] += 1
    tally.attempts[0] += 1
    tilt = boundary.tilt[state - leaving]
    if not uniform(rng) < ratio * odds(boundary, leaving) * (1 / tilt if leaving else tilt):
        return False
    state += 1 - 2 * leaving
    boundary.walk[0] = state
    tally.accepted[0] += 1
    if state == len(boundary.last) - boundary.walk[1]:
        boundary.walk[1] = state
        tally.round_trips[0] += state == 0
    return True


@inline
def ends_update(cursor: Any) -> bool:
    cursor.round = (cursor.round + 1) % ROUNDS
    return cursor.round == 0
