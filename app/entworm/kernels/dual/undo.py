"""Taking back a plaquette update that does not end.

Its snake can leave only by restoring the fluxes through the seam. If those were a rare fluctuation, the wait is as
long as they were rare, and one update can stall a run. A walk and its reverse take equally many steps, so rejecting
every walk beyond some length keeps detailed balance.
"""

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.ratios import dimension, shift_bond
from entworm.kernels.dual.seam import column_of, glue
from entworm.kernels.dual.state import Config, Snake


@inline
def corner(config: Config, snake: Snake, end: int, replica: int, way: int) -> int:
    """Give one end of a seam link or, for a spatial way, its neighbour. The plaquettes touch no other sites."""
    site = snake.first[column_of(snake), replica] if end else snake.last[column_of(snake), replica]
    return site if way == dimension(config) - 1 else config.neighbours[site, way]


@kernel
def remember(config: Config, snake: Snake) -> None:
    d, saved = dimension(config), snake.saved
    for end, replica, way in np.ndindex(saved.shape[:3]):
        site = corner(config, snake, end, replica, way)
        for row in range(len(config.bonds)):
            saved[end, replica, way, row, d] = config.pairs[row, site]
            for slot in range(d):
                saved[end, replica, way, row, slot] = config.bonds[row, site, slot]


@kernel
def give_up(config: Config, snake: Snake) -> None:
    d, saved = dimension(config), snake.saved
    for end, replica, way in np.ndindex(saved.shape[:3]):
        site = corner(config, snake, end, replica, way)
        for row in range(len(config.bonds)):
            config.pairs[row, site] = saved[end, replica, way, row, d]
            for slot in range(d):
                shift_bond(config, row, site, slot, saved[end, replica, way, row, slot] - config.bonds[row, site, slot])
    snake.cursor.in_a, snake.cursor.inside = snake.cursor.started_in_a, False
    glue(config, snake, True)
