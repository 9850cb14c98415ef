"""The walk of the boundary from ℓ to ℓ + 1, and the sums of Bennett's estimator.

Any subset of the V⊥ columns at x = ℓ may belong to A, so each of them is measured in every round.
The boundary *state* is their number.
"""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.hybrid.seam import is_in_a, reglue, reglue_ratio
from entworm.kernels.hybrid.stages import run_round
from entworm.kernels.hybrid.system import System
from entworm.kernels.rng import uniform

ROUNDS = 16  # in one update
COLUMN_WORK = 10  # a column's measurement and flip, in worm steps


class Boundary(NamedTuple):
    last: np.ndarray  # [column, replica]
    first: np.ndarray
    tilt: np.ndarray  # [state]: the factor on the weight of the next state that evens out the visits
    walk: np.ndarray  # the state, and the end that it touched last


@inline
def visit_column(s: System, boundary: Boundary, column: int, tally: Any) -> None:
    last, first, columns = boundary.last[column], boundary.first[column], len(boundary.last)
    state, leaving = boundary.walk[0], int(is_in_a(s, last, first))
    lower = state - leaving

    # With this count of the ways up and down, a state weighs the mean of its subsets and not their sum.
    up, down = columns - lower, lower + 1
    ratio = reglue_ratio(s, last, first) * (up / down if leaving else down / up)
    chance = ratio / (1 + ratio)
    tally.tries[leaving, state] += 1
    tally.chance[leaving, state] += chance
    tally.tries_charge[leaving, state] += s.charge[0]
    tally.chance_charge[leaving, state] += chance * s.charge[0]
    tally.visits[state] += 1
    tally.attempts[0] += 1

    if uniform(s.rng) < (ratio / boundary.tilt[lower] if leaving else ratio * boundary.tilt[lower]):
        reglue(s, last, first)
        state += 1 - 2 * leaving
        boundary.walk[0] = state
        tally.accepted[0] += 1
        if state == columns - boundary.walk[1]:
            boundary.walk[1] = state
            tally.round_trips[0] += state == 0


@kernel
def run_renyi(
    s: System, stages: np.ndarray, cursors: np.ndarray, boundary: Boundary, tally: Any, updates: int, work: int
) -> int:
    """Return the number of updates completed within about `work` steps."""
    cursor, done = cursors[0], 0
    while done < updates and work > 0:
        work = run_round(s, stages, cursor, work)
        if work > 0:
            for column in range(len(boundary.last)):
                visit_column(s, boundary, column, tally)
            work -= COLUMN_WORK * len(boundary.last)
            cursor.round = (cursor.round + 1) % ROUNDS
            done += cursor.round == 0
    return done
