"""The paper's protocol: each update is a generalized worm or, with probability p_b, a boundary update.

These choices are the p of eq:MH_acc_prob.
"""

import numpy as np

from entworm.kernels.clock import nanoseconds
from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.boundary_worm import run_worms, start_worms
from entworm.kernels.dual.generalized import run_generalized, start_generalized, sweep_loops
from entworm.kernels.dual.measure import measure_bulk, record_attempt, record_visit
from entworm.kernels.dual.plaquette import plan_plaquettes, run_plaquettes
from entworm.kernels.dual.state import OPEN, Config, Snake, Tallies, Worm
from entworm.kernels.rng import below, uniform
from entworm.physics.channels import BOUNDARY_WORM, GENERALIZED, PLAQUETTE

IDLE = -1


@inline
def choose_kind(shares: np.ndarray, rng: np.ndarray) -> int:
    draw = uniform(rng)
    if draw < shares[PLAQUETTE]:
        return PLAQUETTE
    return BOUNDARY_WORM if draw < shares[PLAQUETTE] + shares[BOUNDARY_WORM] else GENERALIZED


@inline
def start_boundary(config: Config, snake: Snake, rng: np.ndarray, kind: int) -> bool:
    """Choose between adding and removing a column. Return False if there is none to add or to remove."""
    cursor, removes = snake.cursor, below(rng, 2)
    if not 0 <= cursor.state - removes < len(snake.last):
        return False
    cursor.in_a, cursor.started_in_a, cursor.length = removes, removes, 0
    if kind == PLAQUETTE:
        plan_plaquettes(config, snake, rng)
    else:
        start_worms(config, snake, rng)
    return True


@kernel
def advance(
    config: Config,
    worm: Worm,
    snake: Snake,
    tally: Tallies,
    rng: np.ndarray,
    running: np.ndarray,
    timespec: np.ndarray,
    updates: int,
    work: int,
) -> int:
    """Complete up to `updates` updates in about `work` steps. running[0] is the kind of an unfinished one."""
    done, then = 0, nanoseconds(timespec)
    while done < updates and work > 0:
        kind, steps, goes_on = running[0], 0, True
        if kind == IDLE:
            kind = choose_kind(snake.shares, rng)
            if kind == GENERALIZED:
                work -= sweep_loops(config, rng)
                goes_on = start_generalized(config, worm, rng)
                tally.tries[kind] += 1
                tally.successes[kind] += goes_on
            else:
                goes_on = start_boundary(config, snake, rng, kind)
        if goes_on and kind == GENERALIZED:
            steps = run_generalized(config, worm, tally, rng, work)
            goes_on = worm.ends[OPEN] == 1
        elif goes_on:
            if kind == PLAQUETTE:
                steps, over = run_plaquettes(config, snake, tally, rng, work)
            else:
                steps, over = run_worms(config, worm, snake, tally, rng, work)
            if over:
                tally.tries[kind] += 1
                tally.successes[kind] += record_attempt(snake, tally)
            goes_on = not over
        running[0] = kind if goes_on else IDLE
        if not goes_on:
            done += 1
            if len(tally.visits):
                record_visit(config, snake, tally)
            elif len(tally.count):
                measure_bulk(config, tally)
        work -= 2 * steps + 1  # A step takes about two units of work.
        now = nanoseconds(timespec)
        tally.steps[kind] += steps
        tally.seconds[kind] += (now - then) * 1e-9
        then = now
    return done
