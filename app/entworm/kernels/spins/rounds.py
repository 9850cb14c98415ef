"""The entry points on the spins. Each returns the number of updates completed within about `work` steps."""

import math
from typing import Any

import numpy as np

from entworm.kernels.boundary import STATE, Boundary, add_to, chances, flips, is_in_a, plain_gain, rewire
from entworm.kernels.compiler import inline, kernel
from entworm.kernels.ends import integrated_gain
from entworm.kernels.lanes import copies, double, exp, load, store, where
from entworm.kernels.rounds import run_stage
from entworm.kernels.spins.local import Spins, sweep
from entworm.kernels.stages import LOCAL, ends_update
from entworm.kernels.survey import link_energy
from entworm.kernels.wiring import components, field

COLUMN_WORK = 10  # the measurement and flip of one replica of a column


@inline
def run_round(s: Spins, stages: np.ndarray) -> int:
    """Returns the work done."""
    work = 1
    for i in range(len(stages)):
        stage = stages[i]
        stage.credit += stage.rate
        if stage.credit >= 1:
            spent = sweep(s, stage) if stage.kind in LOCAL else run_stage(s, s.field[:0], stage)
            stage.work += spent
            work += spent
    return work


@inline
def measure_boundary(s: Spins, boundary: Boundary, tally: Any) -> None:
    state, columns = load(boundary.walk, STATE), len(boundary.last)
    leaves, joins = double(0), double(0)
    for column in range(columns):
        in_a = is_in_a(s, boundary.last[column], boundary.first[column])
        gain = integrated_gain(s, boundary, column, math.isinf(s.lam))
        chance = chances(boundary, state, in_a, exp(where(in_a, -1, 1) * gain))
        leaves, joins = leaves + where(in_a, chance, 0), joins + where(in_a, 0, chance)
    add_to(tally.visits, state, copies(), double(columns))
    for leaving, (tries, chance) in enumerate(((double(columns - state), joins), (double(state), leaves))):
        add_to(tally.spin_ends_tries, leaving * (columns + 1) + state, copies(), tries)
        add_to(tally.spin_ends_chance, leaving * (columns + 1) + state, copies(), chance)


@inline
def offer_flip(s: Spins, boundary: Boundary, column: int, tally: Any) -> None:
    last, first = boundary.last[column], boundary.first[column]
    in_a = is_in_a(s, last, first)
    ratio = exp(where(in_a, -1, 1) * plain_gain(s, last, first))
    rewire(s, last, first, in_a ^ flips(boundary, in_a, ratio, s.lane_rng, tally))


@kernel
def run_seam(
    s: Spins, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int, boundary: Boundary
) -> int:
    done = 0
    while done < updates and work > 0:
        work -= run_round(s, stages) + COLUMN_WORK * boundary.last.size
        measure_boundary(s, boundary, tally)
        for column in range(len(boundary.last)):
            offer_flip(s, boundary, column, tally)
        done += ends_update(cursors[0])
    return done


@inline
def measure(s: Spins, tally: Any) -> None:
    square = load(tally.phi_squared, 0)
    for i in range(components(s)):
        magnetisation = double(0)
        for x in range(len(s.field)):
            magnetisation += field(s, x, i)
        store(tally.phi, i, load(tally.phi, i) + magnetisation)
        square += magnetisation * magnetisation
    store(tally.count, 0, load(tally.count, 0) + 1)
    store(tally.energy, 0, load(tally.energy, 0) + link_energy(s))
    store(tally.phi_squared, 0, square)


@kernel
def run_bulk(s: Spins, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int) -> int:
    done = 0
    while done < updates and work > 0:
        work -= run_round(s, stages) + len(s.field) // 2
        if len(tally.count):
            measure(s, tally)
        done += 1
    return done
