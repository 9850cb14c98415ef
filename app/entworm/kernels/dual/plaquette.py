"""The boundary plaquette update.

Worms around temporal plaquettes make k, and the parity of χ, equal on all seam links. The column is then
reglued, and the same stages are undone in the new geometry. So the chain is its own mirror image: one list
serves both halves, with the way out at node 0 and the flip beyond the last node.
"""

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.moves import hop, place_ends
from entworm.kernels.dual.ratios import dimension
from entworm.kernels.dual.seam import add_stage, column_of, glue, leaves, passes_hand_over, seam_value
from entworm.kernels.dual.state import (
    CHARGED,
    IN_A,
    INSIDE,
    LENGTH,
    LOOPS,
    NODE,
    POSITION,
    SECTOR,
    SHIFT,
    SOURCE,
    WAY,
    Config,
    Snake,
)
from entworm.kernels.rng import below, uniform
from entworm.physics.channels import MINUS, PLUS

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
    snake.cursor[NODE] = 0


@inline
def is_glued_alike(config: Config, site: int, way: int) -> bool:
    """Whether the plaquette from a replica's last site along a spatial way closes."""
    step, time = config.neighbours, dimension(config) - 1
    return way % (time + 1) != time and step[step[site, way], time] == step[step[site, time], way]


@kernel
def spatial_ways(config: Config, site: int, pick: float) -> tuple[int, int]:
    """The number of ways along which a plaquette closes, and the one that `pick` in [0, 1) selects."""
    count = 0
    for way in range(2 * dimension(config)):
        count += is_glued_alike(config, site, way)
    way, skip = -1, int(pick * count)
    while skip >= 0:
        way += 1
        skip -= is_glued_alike(config, site, way)
    return count, way


@inline
def side(config: Config, spatial: int, index: int) -> int:
    """The way along side 0 ... 3 of the plaquette: over the seam link, sideways, back in time, and home."""
    d = dimension(config)
    return ((d - 1 if index % 2 == 0 else spatial) + d * (index // 2)) % (2 * d)


@inline
def step_between(config: Config, snake: Snake, rng: np.ndarray, forward: bool) -> None:
    """From a node, start the next plaquette at its beginning or the previous one at its end."""
    cursor = snake.cursor
    stage = cursor[NODE] - 1 + forward
    site = snake.last[column_of(snake), snake.stages[stage, SOURCE]]
    count, way = spatial_ways(config, site, uniform(rng))
    threshold = uniform(rng) / count
    if place_ends(config, snake.stages[stage, SECTOR], site, 0, site, 1, threshold) > threshold:
        cursor[INSIDE], cursor[NODE], cursor[WAY], cursor[POSITION] = True, stage, way, 0 if forward else SIDES


@inline
def step_inside(config: Config, snake: Snake, rng: np.ndarray, forward: bool) -> None:
    """Move the head along the plaquette, or remove it at either end. Around a plaquette μ cancels, and is left out."""
    cursor = snake.cursor
    stage, position = cursor[NODE], cursor[POSITION]
    row, site = snake.stages[stage, SECTOR], snake.last[column_of(snake), snake.stages[stage, SOURCE]]
    if position == (SIDES if forward else 0):
        threshold = uniform(rng) * spatial_ways(config, site, 0.0)[0]
        if place_ends(config, row, site, 0, site, -1, threshold) > threshold:
            cursor[INSIDE], cursor[NODE] = False, stage + forward
        return
    for index in range(position):
        site = config.neighbours[site, side(config, cursor[WAY], index)]
    way = side(config, cursor[WAY], position if forward else position + 1)  # opposite sides run opposite ways
    field = row if row != CHARGED else PLUS if snake.stages[stage, SHIFT] > 0 else MINUS
    threshold = uniform(rng)
    if hop(config, field, site, way, below(rng, 2), threshold) > threshold:
        cursor[POSITION] += 1 if forward else -1


@kernel
def run_plaquettes(config: Config, snake: Snake, rng: np.ndarray, budget: int) -> tuple[int, bool]:
    """Go on for at most `budget` steps. Returns the steps and whether the update is over."""
    cursor = snake.cursor
    for steps in range(1, budget + 1):
        forward = below(rng, 2) == 1
        if cursor[INSIDE]:
            step_inside(config, snake, rng, forward)
        elif forward and cursor[NODE] == cursor[LENGTH]:
            if passes_hand_over(config, snake, rng, (LOOPS, len(config.bonds)), 1 - 2 * cursor[IN_A]):
                cursor[IN_A] ^= 1
                glue(config, snake, True)
        elif forward or cursor[NODE] > 0:
            step_between(config, snake, rng, forward)
        elif leaves(snake, rng):
            return steps, True
    return budget, False
