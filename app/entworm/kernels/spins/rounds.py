"""The entry points on the spins. Each returns the number of updates completed within about `work` steps."""

import math
from typing import Any

import numpy as np

from entworm.kernels.boundary import Boundary, add_chance, ends_update, flips, is_in_a, successor
from entworm.kernels.clusters import run_clusters
from entworm.kernels.compiler import inline, kernel
from entworm.kernels.spins.local import Spins, components, product, sweep
from entworm.kernels.stages import CLUSTERS, FIELDS

COLUMN_WORK = 3  # the measurement and flip of one replica of a column, in worm steps


@kernel
def run_round(s: Spins, stages: np.ndarray) -> int:
    """Returns the work done."""
    work = 1
    for i in range(len(stages)):
        stage = stages[i]
        stage.credit += stage.rate
        if stage.credit >= 1:
            spent = run_clusters(s, s.phi, stage) if stage.kind == CLUSTERS else sweep(s, stage, stage.kind == FIELDS)
            stage.work += spent
            work += spent
    return work


@inline
def reglue_ratio(s: Spins, last: np.ndarray, first: np.ndarray, in_a: bool) -> float:
    """The weight of the other gluing over this one's."""
    gain = 0.0
    for j in range(len(last)):
        gain += product(s, last[j], successor(first, j, not in_a)) - product(s, last[j], successor(first, j, in_a))
    return math.exp(min(s.kappa * gain, 500.0))


@inline
def visit_column(s: Spins, boundary: Boundary, column: int, tally: Any) -> None:
    last, first = boundary.last[column], boundary.first[column]
    in_a = is_in_a(s.neighbours, last, first)
    ratio = reglue_ratio(s, last, first, in_a)
    add_chance(boundary, int(in_a), ratio, tally.spin_tries, tally.spin_chance)
    if flips(boundary, int(in_a), ratio, s.rng, tally):
        for j in range(len(last)):
            y = successor(first, j, not in_a)
            s.neighbours[last[j], len(s.ways) // 2 - 1], s.neighbours[y, len(s.ways) - 1] = y, last[j]


@kernel
def run_seam(
    s: Spins, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int, boundary: Boundary
) -> int:
    done = 0
    while done < updates and work > 0:
        work -= run_round(s, stages) + COLUMN_WORK * boundary.last.size
        for column in range(len(boundary.last)):
            visit_column(s, boundary, column, tally)
        done += ends_update(cursors[0])
    return done


@inline
def measure(s: Spins, tally: Any) -> None:
    energy = square = 0.0
    for x in range(len(s.phi)):
        for axis in range(len(s.ways) // 2):
            energy += product(s, x, s.neighbours[x, axis])
    for i in range(components(s)):
        total = s.phi[:, i].sum()
        tally.phi[i] += total
        square += total * total
    tally.count[0] += 1
    tally.energy[0] += energy
    tally.phi_squared[0] += square


@kernel
def run_bulk(s: Spins, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int) -> int:
    done = 0
    while done < updates and work > 0:
        work -= run_round(s, stages) + len(s.phi) // 2
        measure(s, tally)
        done += 1
    return done
