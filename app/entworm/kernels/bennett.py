"""The sums of Bennett's estimator, over the flips that the boundary could make."""

from typing import Any

import numpy as np

from entworm.kernels.boundary import Boundary, odds
from entworm.kernels.compiler import inline
from entworm.kernels.lanes import WIDTH, Lanes, double, lane, where

Pair = tuple[Lanes, Lanes]  # a sum over the columns that could join A, and one over those that could leave it


@inline
def add_chance(chances: Pair, boundary: Boundary, state: Lanes, in_a: Lanes, ratio: Lanes) -> Pair:
    """Add Bennett's chance of one column's flip, which has this ratio of weights, to that of the earlier columns."""
    weighted = ratio * odds(boundary, state, in_a)
    chance = weighted / (1 + weighted)
    return chances[0] + where(in_a, 0, chance), chances[1] + where(in_a, chance, 0)


@inline
def add_to(sums: np.ndarray, rows: Lanes, owners: Lanes, values: Lanes) -> None:
    """Add each lane's value to a row of a tally [..., copy]. Several lanes may belong to the same copy, their owner."""
    places = rows * WIDTH + owners
    for i in range(WIDTH):
        sums.flat[np.uint32(lane(places, i))] += lane(values, i)


@inline
def add_pair(sums: np.ndarray, state: Lanes, owners: Lanes, values: Pair) -> None:
    """Add to a tally [joining or leaving, state, copy]."""
    for leaving in range(2):
        add_to(sums, leaving * sums.shape[1] + state, owners, values[leaving])


@inline
def count_visit(boundary: Boundary, state: Lanes, owners: Lanes, tally: Any) -> Pair:
    """Count one measurement of all the columns. Return how many could join A, and how many could leave it."""
    columns = len(boundary.last)
    add_to(tally.visits, state, owners, double(columns))
    return double(columns - state), double(state)
