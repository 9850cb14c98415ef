"""The entry points on the spins. Each returns the number of updates completed within about `work` steps."""

from typing import Any

import numpy as np

from entworm.kernels.boundary import STATE, Boundary, add_to, chances, flips, is_in_a, rewire, successor
from entworm.kernels.compiler import inline, kernel
from entworm.kernels.lanes import copies, double, exp, load, single, store, where
from entworm.kernels.local import product
from entworm.kernels.rounds import run_stage
from entworm.kernels.spins.local import Spins, sweep
from entworm.kernels.stages import FIELDS, MIRRORS, ends_update
from entworm.kernels.wiring import components, dimension, field, row

COLUMN_WORK = 4  # the measurement and flip of one replica of a column


@kernel
def run_round(s: Spins, stages: np.ndarray) -> int:
    """Returns the work done."""
    work = 1
    for i in range(len(stages)):
        stage = stages[i]
        stage.credit += stage.rate
        if stage.credit >= 1:
            local = stage.kind in (FIELDS, MIRRORS)
            spent = sweep(s, stage, stage.kind == FIELDS) if local else run_stage(s, s.field[:0], stage)
            stage.work += spent
            work += spent
    return work


@inline
def visit_column(s: Spins, boundary: Boundary, column: int, tally: Any) -> None:
    last, first, gain = boundary.last[column], boundary.first[column], single(0)
    for j in range(len(last)):
        gain += product(s, last[j], successor(first, j, 1)) - product(s, last[j], first[j])
    in_a, state = is_in_a(s, last, first), load(boundary.walk, STATE)
    ratio = double(exp(where(in_a, -1, 1) * gain * s.kappa[-1]))
    step = where(in_a, len(boundary.last) + 1, 0) + state
    add_to(tally.visits, state, copies(), double(1))
    add_to(tally.spin_tries, step, copies(), double(1))
    add_to(tally.spin_chance, step, copies(), chances(boundary, state, in_a, ratio))
    rewire(s, last, first, in_a ^ flips(boundary, in_a, ratio, s.lane_rng, tally))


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
    energy, square = load(tally.energy, 0), load(tally.phi_squared, 0)
    for x in range(len(s.field)):
        links = single(0)
        for axis in range(dimension(s)):
            links += product(s, x, s.neighbours[row(s, x, 0), axis])
        energy += links
    for i in range(components(s)):
        magnetisation = double(0)
        for x in range(len(s.field)):
            magnetisation += field(s, x, i)
        store(tally.phi, i, load(tally.phi, i) + magnetisation)
        square += magnetisation * magnetisation
    store(tally.count, 0, load(tally.count, 0) + 1)
    store(tally.energy, 0, energy)
    store(tally.phi_squared, 0, square)


@kernel
def run_bulk(s: Spins, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int) -> int:
    done = 0
    while done < updates and work > 0:
        work -= run_round(s, stages) + len(s.field) // 2
        measure(s, tally)
        done += 1
    return done
