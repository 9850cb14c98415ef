"""The chain of a boundary worm update: what has to be carried where when a column passes from B to A.

It is always drawn up in that direction, from seam links that the update leaves alone. So adding
a column and removing it choose the same chains with the same probability. A *defect* is a violation of
eq:deltafunctionconstraint or eq:evennessconstraint that the regluing would leave.
"""

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.seam import add_stage, seam_value, surplus, whole_pairs
from entworm.kernels.dual.state import CHARGED, LOOPS, Config, Snake
from entworm.kernels.rng import below

ON_SITE = 0  # the `shift` of a stage that needs no worm


@kernel
def draw_defect(defects: np.ndarray, sign: int, rng: np.ndarray) -> int:
    """Strike off a random defect of the given sign and return its replica, or -1 if there is none."""
    total = 0
    for count in defects:
        total += max(sign * count, 0)
    if total == 0:
        return -1
    replica, skip = -1, below(rng, total)
    while skip >= 0:
        replica += 1
        skip -= max(sign * defects[replica], 0)
    defects[replica] -= sign
    return replica


@inline
def add_worms(config: Config, snake: Snake, rng: np.ndarray, row: int) -> None:
    """Pair the defects at random, from the replica `source` to `target`. `shift` is Δk at the source, or 1 for χ."""
    defects = snake.spare
    for replica in range(len(defects)):
        extra = surplus(config, snake, row, replica)
        defects[replica] = extra if row == CHARGED else extra & 1
    while True:
        sign = 2 * below(rng, 2) - 1 if row == CHARGED else 1
        source = draw_defect(defects, sign, rng)
        if source < 0:
            return
        add_stage(snake, row, source, draw_defect(defects, -sign if row == CHARGED else 1, rng), sign)


@inline
def shuffle(snake: Snake, rng: np.ndarray) -> None:
    for i in range(1, snake.cursor.length):
        a, b = snake.stages[i], snake.stages[below(rng, i + 1)]
        a.sector, b.sector = b.sector, a.sector
        a.source, b.source = b.source, a.source
        a.target, b.target = b.target, a.target
        a.shift, b.shift = b.shift, a.shift


@inline
def count_end_pairs(config: Config, snake: Snake) -> None:
    """In the order of the stages, store 1 where a worm's end adds a pair to its site, as |k| or χ grows, or else 0."""
    arriving = snake.spare
    for replica in range(len(arriving)):
        arriving[replica] = seam_value(config, snake, CHARGED, replica)
    for i in range(snake.cursor.length):
        stage = snake.stages[i]
        if stage.sector == CHARGED:
            stage.source_pairs = arriving[stage.source] * stage.shift >= 0
            arriving[stage.source] += stage.shift
            stage.target_pairs = arriving[stage.target] * stage.shift <= 0
            arriving[stage.target] -= stage.shift
        else:
            stage.source_pairs = surplus(config, snake, stage.sector, stage.source) > 0
            stage.target_pairs = surplus(config, snake, stage.sector, stage.target) > 0


@kernel
def plan_worms(config: Config, snake: Snake, rng: np.ndarray) -> None:
    for row in range(len(config.bonds)):  # k needs worms, l a test on site, and χ worms for its parity and a test.
        if row != LOOPS:
            add_worms(config, snake, rng, row)
        if row != CHARGED:
            for replica in range(len(snake.spare)):
                if whole_pairs(config, snake, row, replica):
                    add_stage(snake, row, 0, 0, ON_SITE)
                    break
    shuffle(snake, rng)
    count_end_pairs(config, snake)
