"""The entry points on the spins. Each returns the number of updates completed within about `work` steps."""

from typing import Any

import numpy as np

from entworm.kernels.boundary import Boundary, add_chance, ends_update, flips, is_in_a, successor
from entworm.kernels.clusters import run_clusters
from entworm.kernels.compiler import inline, kernel
from entworm.kernels.lanes import WIDTH, every, exp, lane, total
from entworm.kernels.spins.local import Spins, components, field, product, sweep
from entworm.kernels.stages import CLUSTERS, FIELDS

COLUMN_WORK = 6  # the measurement and flip of one replica of a column, in worm steps


@kernel
def run_round(s: Spins, stages: np.ndarray) -> int:
    """Returns the work done."""
    work = 1
    for i in range(len(stages)):
        stage = stages[i]
        stage.credit += stage.rate
        if stage.credit < 1:
            continue
        if stage.kind == CLUSTERS:  # the copies take turns
            spent = run_clusters(s, s.phi[:, :, stage.next], s.neighbours[stage.next], stage)
            stage.next = (stage.next + 1) % WIDTH
        else:
            spent = sweep(s, stage, stage.kind == FIELDS)
        stage.work += spent
        work += spent
    return work


@inline
def visit_column(s: Spins, boundary: Boundary, column: int, tally: Any) -> None:
    last, first, gain = boundary.last[column], boundary.first[column], every(0.0)
    for j in range(len(last)):
        gain += product(s, last[j], successor(first, j, True)) - product(s, last[j], first[j])
    joining = exp(s.kappa * gain)  # the weight with the column in A over that with it in B
    leaving = 1 / joining
    for copy in range(WIDTH):
        neighbours, walk = s.neighbours[copy], boundary.walk[copy]
        in_a = is_in_a(neighbours, last, first)
        ratio = lane(leaving, copy) if in_a else lane(joining, copy)
        add_chance(boundary, walk, int(in_a), ratio, tally.spin_tries, tally.spin_chance)
        in_a ^= flips(boundary, walk, int(in_a), ratio, s.rng, tally)
        for j in range(len(last)):
            y = successor(first, j, in_a)
            neighbours[last[j], len(s.ways) // 2 - 1], neighbours[y, len(s.ways) - 1] = y, last[j]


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
    energy, square = every(0.0), every(0.0)
    for x in range(len(s.phi)):
        for axis in range(len(s.ways) // 2):
            energy += product(s, x, s.neighbours[0, x, axis])
    for i in range(components(s)):
        magnetisation = every(0.0)
        for x in range(len(s.phi)):
            magnetisation += field(s, x, i)
        tally.phi[i] += total(magnetisation)
        square += magnetisation * magnetisation
    tally.count[0] += WIDTH
    tally.energy[0] += total(energy)
    tally.phi_squared[0] += total(square)


@kernel
def run_bulk(s: Spins, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int) -> int:
    done = 0
    while done < updates and work > 0:
        work -= run_round(s, stages) + len(s.phi) // 2
        measure(s, tally)
        done += 1
    return done
