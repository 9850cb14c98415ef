"""The boundary plaquette update, with the tests of eq:MH_acc_prob as in app:probabilities.

Worms around temporal plaquettes make k, and the parity of χ, equal on all seam links. The column is then reglued, and
the same stages are undone in reverse order. We fold the paper's sequence (fig:plaq_uchain) in half, so that one list of
stages serves both halves: the exit is at node 0, and the flip beyond the last node. The cut-off after `patience` steps
is not in the paper: see undo.py.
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
    """List the stages. The list depends only on k and the parity of χ, which the update restores."""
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
        # All links are brought to one binomial `goal`. For r = 2, a coin thus gives each plaquette to either link.
        goal = lowest
        for _ in range(highest - lowest):
            goal += below(rng, 2)
        for replica in range(len(values)):
            for _ in range(abs(goal - values[replica])):  # A plaquette has one seam link, so its source is its target.
                add_stage(snake, row, replica, replica, 1 if goal > values[replica] else -1)
    snake.cursor.node, snake.cursor.steps = 0, 0
    list_ways(config, snake)
    remember(config, snake)


@kernel
def list_ways(config: Config, snake: Snake) -> None:
    """Find the n_p ways to columns in the same region. Only there do a step aside and one over the seam commute."""
    step, d, site = config.neighbours, dimension(config), snake.last[column_of(snake), 0]
    snake.cursor.ways = 0
    for way in range(2 * d - 1):
        if way != d - 1 and step[step[site, way], d - 1] == step[step[site, d - 1], way]:
            snake.ways[snake.cursor.ways] = way
            snake.cursor.ways += 1


@inline
def side(d: int, spatial: int, index: int) -> int:
    """Give the way along side 0 ... 3 of the plaquette: over the seam link, sideways, back in time, and home."""
    way = spatial if index % 2 else d - 1
    if index < 2:
        return way
    return way + d if way < d else way - d


@inline
def toggle_plaquette(config: Config, snake: Snake, rng: np.ndarray, forward: bool) -> None:
    """Insert head and tail at the near end of the adjacent stage, with a random way to go, or remove them."""
    cursor, inside = snake.cursor, snake.cursor.inside
    stage = cursor.node if inside or forward else cursor.node - 1
    site = snake.last[column_of(snake), snake.stages[stage].source]
    n_p = cursor.ways  # Only the insertion chooses among the ways, so the test makes up for that.
    threshold = uniform(rng) * n_p if inside else uniform(rng) / n_p
    if not place_ends(config, snake.stages[stage].sector, site, 0, site, -1 if inside else 1, threshold) > threshold:
        return
    if inside:
        cursor.inside, cursor.node = False, stage + 1 if forward else stage
    else:
        cursor.inside, cursor.node, cursor.position = True, stage, 0 if forward else SIDES
        cursor.site, cursor.way = site, snake.ways[below(rng, n_p)]


@inline
def step_around(config: Config, snake: Snake, rng: np.ndarray, forward: bool) -> None:
    """Move the head along one side. Around a plaquette μ cancels, so it is left out."""
    cursor = snake.cursor
    stage = snake.stages[cursor.node]
    # The way back along a side is the way forward along the opposite one.
    way = side(dimension(config), cursor.way, cursor.position if forward else (cursor.position + 1) % SIDES)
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
        if inside and cursor.position != (SIDES if forward else 0):  # The head has a side to go.
            step_around(config, snake, rng, forward)
        elif inside or cursor.node != (cursor.length if forward else 0):  # A worm closes, or the next one opens.
            toggle_plaquette(config, snake, rng, forward)
        elif forward:  # Beyond the last node the seam links agree, so the column may flip.
            if passes_hand_over(config, snake, rng, (LOOPS, len(config.bonds)), -1 if cursor.in_a else 1):
                cursor.in_a ^= 1
                glue(config, snake, True)
                list_ways(config, snake)
        elif leaves(snake, rng):  # At node 0 all stages are undone, so the update may end.
            return steps, True
    return budget, False
