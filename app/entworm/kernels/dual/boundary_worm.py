"""The boundary worm update, with the tests of eq:MH_acc_prob as in app:probabilities.

Node 0 of the chain is the column in B and the last node is the column in A. The seam links are cut
meanwhile. Going forward, a worm starts with its ends on two replica corners and ends with both on one.
"""

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.defects import ON_SITE, plan_worms
from entworm.kernels.dual.head import bias, open_worm, walk
from entworm.kernels.dual.moves import place_ends
from entworm.kernels.dual.seam import carrier, column_of, glue, leaves, passes_hand_over
from entworm.kernels.dual.state import HEAD, OPEN, ORIGIN, Config, Snake, Tallies, Worm
from entworm.kernels.rng import below, uniform


@inline
def start_worms(config: Config, snake: Snake, rng: np.ndarray) -> None:
    plan_worms(config, snake, rng)
    snake.cursor.node = snake.cursor.length if snake.cursor.in_a else 0
    glue(config, snake, False)


@inline
def toggle_worm(config: Config, worm: Worm, snake: Snake, index: int, apart: bool, draw: float) -> float:
    """Try to insert the stage's worm, or to remove it, with its ends apart or together. Return the ratio without c."""
    stage, column, sign = snake.stages[index], column_of(snake), -1 if worm.ends[OPEN] else 1
    origin, tail = snake.first[column, stage.source], snake.first[column, stage.target]
    field = carrier(stage.sector, stage.shift)
    head = origin if apart else tail
    at_head, at_tail = (stage.source_pairs, stage.target_pairs) if apart else (0, 1)
    threshold = draw / bias(worm, field, head, tail) if sign > 0 else draw * bias(worm, field, head, tail)
    ratio = place_ends(config, stage.sector, head, sign * at_head, tail, sign * at_tail, threshold)
    if ratio > threshold:  # An open worm has its stage's index i. Closing apart leads to node i, and together to i + 1.
        open_worm(worm, field, head, tail, origin)
        worm.ends[OPEN] = sign > 0
        snake.cursor.node = index if sign > 0 or apart else index + 1
    return ratio


@kernel
def run_worms(
    config: Config, worm: Worm, snake: Snake, tally: Tallies, rng: np.ndarray, budget: int
) -> tuple[int, bool]:
    """Go on for at most `budget` steps. Return the steps and whether the update is over."""
    cursor, steps = snake.cursor, 0
    while steps < budget:
        if worm.ends[OPEN]:
            taken, proposes = walk(config, worm, tally, rng, False, budget - steps)
            steps += taken
            if proposes:
                toggle_worm(config, worm, snake, cursor.node, worm.ends[HEAD] == worm.ends[ORIGIN], uniform(rng))
            continue
        steps += 1
        forward = below(rng, 2) == 1
        index = cursor.node if forward else cursor.node - 1
        if not 0 <= index < cursor.length:
            if leaves(snake, rng):
                cursor.in_a = forward
                glue(config, snake, True)
                return steps, True
        elif snake.stages[index].shift == ON_SITE:
            row, sign = snake.stages[index].sector, 1 if forward else -1
            if passes_hand_over(config, snake, rng, (row, row + 1), sign):
                cursor.node += sign
        else:
            toggle_worm(config, worm, snake, index, forward, uniform(rng))  # Going forward, its ends begin apart.
    return steps, False
