"""The kernels that run a chain on the spins. Each returns the updates that it completed within about `work` steps."""

import math
from typing import Any

import numpy as np

from entworm.kernels.bennett import add_chance, add_pair, count_visit
from entworm.kernels.boundary import STATE, Boundary, accept_flip, is_in_a, plain_gain, rewire
from entworm.kernels.compiler import inline, kernel
from entworm.kernels.ends import integrated_gain
from entworm.kernels.iteration import iterate
from entworm.kernels.lanes import Lanes, copies, double, exp, load, store, where
from entworm.kernels.lattice_sums import link_energy
from entworm.kernels.spins.local import Spins
from entworm.kernels.stages import count_iteration
from entworm.kernels.wiring import components, field, row

COLUMN_WORK = 10  # the work to measure and flip one replica of a column


@inline
def measure_boundary(s: Spins, boundary: Boundary, tally: Any) -> None:
    state, chances = load(boundary.walk, STATE), (double(0), double(0))
    for column in range(len(boundary.last)):
        in_a = is_in_a(s, boundary.last[column], boundary.first[column])
        gain = integrated_gain(s, boundary, column, math.isinf(s.lam))
        chances = add_chance(chances, boundary, state, in_a, exp(where(in_a, -1, 1) * gain))
    tries = count_visit(boundary, state, copies(), tally)
    add_pair(tally.spin_ends_tries, state, copies(), tries)
    add_pair(tally.spin_ends_chance, state, copies(), chances)


@inline
def offer_flip(s: Spins, boundary: Boundary, column: int, tally: Any) -> None:
    last, first = boundary.last[column], boundary.first[column]
    in_a = is_in_a(s, last, first)
    ratio = exp(where(in_a, -1, 1) * plain_gain(s, last, first))
    rewire(s, last, first, in_a ^ accept_flip(boundary, in_a, ratio, s.lane_rng, tally))


@kernel
def run_seam(
    s: Spins, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int, boundary: Boundary
) -> int:
    done = 0
    while done < updates and work > 0:
        work -= iterate(s, stages) + COLUMN_WORK * boundary.last.size
        measure_boundary(s, boundary, tally)
        for column in range(len(boundary.last)):
            offer_flip(s, boundary, column, tally)
        done += count_iteration(cursors[0])
    return done


@inline
def squared_winding(s: Spins, length: int) -> Lanes:
    """Give what has the mean ⟨W²⟩. A twist θ on each link along x multiplies the weight by exp(iθ W N_x).

    So (W N_x)² has the mean of -Z''(θ)/Z, which is the helicity modulus times the volume.
    """
    cos, sin = double(0), double(0)
    for x in range(len(s.field)):
        y = s.neighbours[row(s, x, 0), 0]
        cos += field(s, x, 0) * field(s, y, 0) + field(s, x, 1) * field(s, y, 1)
        sin += field(s, x, 0) * field(s, y, 1) - field(s, x, 1) * field(s, y, 0)
    return s.kappa[0] * (cos - s.kappa[0] * sin * sin) / length**2


@inline
def add(sums: np.ndarray, entry: int, value: Any) -> None:
    store(sums, entry, load(sums, entry) + value)


@inline
def measure(s: Spins, length: int, tally: Any) -> None:
    square = double(0)
    for i in range(components(s)):
        magnetisation = double(0)
        for x in range(len(s.field)):
            magnetisation += field(s, x, i)
        add(tally.phi, i, magnetisation)
        square += magnetisation * magnetisation
    add(tally.count, 0, 1)
    add(tally.energy, 0, link_energy(s))
    if len(tally.phi_squared):
        add(tally.phi_squared, 0, square)
    if len(tally.moments):
        add(tally.moments, 0, 1)
        add(tally.moments, 1, square)
        add(tally.moments, 2, square * square)
    if len(tally.winding2):
        add(tally.winding2, 0, squared_winding(s, length))


@kernel
def run_bulk(
    s: Spins, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int, length: int
) -> int:
    done = 0
    while done < updates and work > 0:
        work -= iterate(s, stages) + len(s.field) // 2
        if len(tally.count):
            measure(s, length, tally)
        done += 1
    return done
