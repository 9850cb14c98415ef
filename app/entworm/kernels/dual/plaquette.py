"""The boundary plaquette update, with the tests of eq:MH_acc_prob as in app:probabilities.

Worms around temporal plaquettes make k, and the parity of χ, equal on all seam links. The column is then
reglued, and the same stages are undone in the new geometry. So the chain is its own mirror image: one list
serves both halves, with the way out at node 0 and the flip beyond the last node.
"""

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.moves import hop, place_ends
from entworm.kernels.dual.ratios import dimension
from entworm.kernels.dual.seam import add_stage, carrier, column_of, glue, leaves, passes_hand_over, seam_value
from entworm.kernels.dual.state import CHARGED, LOOPS, Config, Snake, Tallies
from entworm.kernels.dual.undo import give_up, remember
from entworm.kernels.rng import below, uniform

SIDES = 4


@kernel
def plan_plaquettes(config: Config, snake: Snake, rng: np.ndarray) -> None:
    """Draw up the chain. It depends only on k and the parity of χ, which the update restores."""
    values = snake.spare
    for row in range(len(config.bonds)):
        if row == LOOPS:
            continue
        for replica in range(len(values)):
            value = seam_value(config, snake, row, replica)
            values[replica] = value if row == CHARGED else value & 1
        lowest = highest = values[0]
        for value in values:
            lowest, highest = min(lowest, value), max(highest, value)
        # With two replicas, this gives each plaquette to either link by the toss of a coin.
        goal = lowest
        for _ in range(highest - lowest):
            goal += below(rng, 2)
        for replica in range(len(values)):
            for _ in range(abs(goal - values[replica])):
                add_stage(snake, row, replica, replica, 1 if goal > values[replica] else -1)
    snake.cursor.node, snake.cursor.steps = 0, 0
    list_ways(config, snake)
    remember(config, snake)


@kernel
def list_ways(config: Config, snake: Snake) -> None:
    """Find the spatial ways to columns in the same region: those along which a plaquette over the seam closes."""
    step, d, site = config.neighbours, dimension(config), snake.last[column_of(snake), 0]
    snake.cursor.ways = 0
    for way in range(2 * d - 1):
        if way != d - 1 and step[step[site, way], d - 1] == step[step[site, d - 1], way]:
            snake.ways[snake.cursor.ways] = way
            snake.cursor.ways += 1


@inline
def side(d: int, spatial: int, index: int) -> int:
    """Give the way along side 0 ... 3 of the plaquette: over the seam link, sideways, back in time, and home."""
    way = spatial if index & 1 else d - 1
    if index & 2 == 0:
        return way
    return way + d if way < d else way - d


@inline
def toggle_plaquette(config: Config, snake: Snake, rng: np.ndarray, forward: bool) -> None:
    """Insert head and tail at the near end of the adjacent stage, with a random way to go, or remove them."""
    cursor, inside = snake.cursor, snake.cursor.inside
    stage = cursor.node if inside or forward else cursor.node - 1
    site = snake.last[column_of(snake), snake.stages[stage].source]
    threshold = uniform(rng) * cursor.ways if inside else uniform(rng) / cursor.ways
    if not place_ends(config, snake.stages[stage].sector, site, 0, site, 1 - 2 * inside, threshold) > threshold:
        return
    if inside:
        cursor.inside, cursor.node = False, stage + forward
    else:
        cursor.inside, cursor.node, cursor.position = True, stage, 0 if forward else SIDES
        cursor.site, cursor.way = site, snake.ways[below(rng, cursor.ways)]


@inline
def step_around(config: Config, snake: Snake, rng: np.ndarray, forward: bool) -> None:
    """Move the head along one side. Around a plaquette μ cancels, so it is left out."""
    cursor = snake.cursor
    stage = snake.stages[cursor.node]
    # The way back along a side is the way forward along the opposite one.
    way = side(dimension(config), cursor.way, cursor.position + 1 - forward)
    threshold = uniform(rng)
    if hop(config, carrier(stage.sector, stage.shift), cursor.site, way, below(rng, 2), threshold) > threshold:
        cursor.site = config.neighbours[cursor.site, way]
        cursor.position += 1 if forward else -1


@kernel
def run_plaquettes(config: Config, snake: Snake, tally: Tallies, rng: np.ndarray, budget: int) -> tuple[int, bool]:
    """Go on for at most `budget` steps. Return the steps and whether the update is over."""
    cursor = snake.cursor
    for steps in range(1, budget + 1):
        if cursor.steps == snake.patience[0]:
            give_up(config, snake)
            tally.given_up[0] += 1
            return steps, True
        cursor.steps += 1
        forward = below(rng, 2) == 1
        inside = cursor.inside == 1
        if inside and cursor.position != (SIDES if forward else 0):
            step_around(config, snake, rng, forward)
        elif inside or cursor.node != (cursor.length if forward else 0):
            toggle_plaquette(config, snake, rng, forward)
        elif forward:
            if passes_hand_over(config, snake, rng, (LOOPS, len(config.bonds)), 1 - 2 * cursor.in_a):
                cursor.in_a ^= 1
                glue(config, snake, True)
                list_ways(config, snake)
        elif leaves(snake, rng):
            return steps, True
    return budget, False
