"""What both boundary updates do to the seam of a column, and how their snakes begin and end.

The ratio of a regluing is that of the site weights, eq:onweightfunc0, at the ends of the seam links.
"""

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.ratios import change_site, dimension, row_of
from entworm.kernels.dual.state import CHARGED, CUT, LOOPS, Config, Snake
from entworm.kernels.rng import uniform
from entworm.physics.channels import GENERALIZED, MINUS, PLUS


@inline
def column_of(snake: Snake) -> int:
    """Give the seam column that the current update tries to move."""
    return snake.cursor.state - snake.cursor.started_in_a


@inline
def seam_value(config: Config, snake: Snake, row: int, replica: int) -> int:
    """Give k, l or χ on the seam link that leaves the replica. A link stays with that end in a regluing."""
    site = snake.last[column_of(snake), replica]
    return config.bonds[row, site, dimension(config) - 1]


@inline
def surplus(config: Config, snake: Snake, row: int, replica: int) -> int:
    """Give how much more arrives at the replica's first site in A than in B."""
    return seam_value(config, snake, row, replica - 1) - seam_value(config, snake, row, replica)


@kernel
def glue(config: Config, snake: Snake, joined: bool) -> None:
    """Join the column's seam links as cursor.in_a says, or cut them."""
    d, column, replicas = dimension(config), column_of(snake), snake.last.shape[1]
    for replica in range(replicas):
        last, first = snake.last[column, replica], snake.first[column, (replica + snake.cursor.in_a) % replicas]
        config.neighbours[last, d - 1] = first if joined else CUT
        config.neighbours[first, 2 * d - 1] = last if joined else CUT


@kernel
def hand_over(config: Config, snake: Snake, rows: tuple[int, int], sign: int) -> float:
    """Move l and the even part of χ, for rows in a range, to their sites in A (sign 1) or B (-1). Return the ratio."""
    ratio = 1.0
    for row in range(*rows):
        for replica in range(snake.first.shape[1]):
            site = snake.first[column_of(snake), replica]
            ratio *= change_site(config, row_of(row), site, sign * whole_pairs(config, snake, row, replica))
    return ratio


@inline
def whole_pairs(config: Config, snake: Snake, row: int, replica: int) -> int:
    """Give the surplus of l or χ in pairs of fields, rounded towards zero."""
    extra = surplus(config, snake, row, replica)
    return extra if row == LOOPS else int(extra / 2)


@inline
def passes_hand_over(config: Config, snake: Snake, rng: np.ndarray, rows: tuple[int, int], sign: int) -> bool:
    if hand_over(config, snake, rows, sign) > uniform(rng):
        return True
    hand_over(config, snake, rows, -sign)
    return False


@kernel
def add_stage(snake: Snake, sector: int, source: int, target: int, shift: int) -> None:
    if snake.cursor.length == len(snake.stages):
        raise OverflowError("the fluxes through the seam differ too much for the paper's boundary updates")
    stage = snake.stages[snake.cursor.length]
    stage.sector, stage.source, stage.target, stage.shift = sector, source, target, shift
    snake.cursor.length += 1


@inline
def carrier(row: int, shift: int) -> int:
    """Give the field whose step forward shifts the row's link variable as a stage asks."""
    if row != CHARGED:
        return row
    return PLUS if shift > 0 else MINUS


@inline
def leaves(snake: Snake, rng: np.ndarray) -> bool:
    """The way out of a chain is proposed with 1/2 and the way in with p_b/2, so leaving is accepted with p_b."""
    return uniform(rng) >= snake.shares[GENERALIZED]
