"""The chain of a boundary worm update: what has to be carried where when a column passes from B to A.

It is always drawn up in that direction, from seam links that the update leaves alone. So adding
a column and removing it choose the same chains with the same probability. A *defect* is a violation of
eq:deltafunctionconstraint or eq:evennessconstraint that the regluing would leave.
"""

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.seam import add_stage, seam_value, surplus, whole_pairs
from entworm.kernels.dual.state import (
    CHARGED,
    LENGTH,
    LOOPS,
    SECTOR,
    SHIFT,
    SOURCE,
    SOURCE_GAIN,
    TARGET,
    TARGET_GAIN,
    Config,
    Snake,
)
from entworm.kernels.rng import below

ON_SITE = 0  # the SHIFT of a stage that needs no worm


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
    """Pair the defects at random. SHIFT is the change of the k that arrives at the worm's SOURCE."""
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
    stages = snake.stages
    for stage in range(1, snake.cursor[LENGTH]):
        other = below(rng, stage + 1)
        for item in range(stages.shape[1]):
            stages[stage, item], stages[other, item] = stages[other, item], stages[stage, item]


@inline
def count_gains(config: Config, snake: Snake) -> None:
    """A worm's end and the link's change add a pair to their site if the link grows, and cancel if it shrinks."""
    stages, arriving = snake.stages, snake.spare
    for replica in range(len(arriving)):
        arriving[replica] = seam_value(config, snake, CHARGED, replica)
    for stage in range(snake.cursor[LENGTH]):
        row, shift = stages[stage, SECTOR], stages[stage, SHIFT]
        for end, gain, sign in ((SOURCE, SOURCE_GAIN, 1), (TARGET, TARGET_GAIN, -1)):
            replica = stages[stage, end]
            if row == CHARGED:
                stages[stage, gain] = arriving[replica] * sign * shift >= 0
                arriving[replica] += sign * shift
            else:
                stages[stage, gain] = surplus(config, snake, row, replica) > 0


@kernel
def plan_worms(config: Config, snake: Snake, rng: np.ndarray) -> None:
    for row in range(len(config.bonds)):
        if row != LOOPS:
            add_worms(config, snake, rng, row)
        if row != CHARGED:
            for replica in range(len(snake.spare)):
                if whole_pairs(config, snake, row, replica):
                    add_stage(snake, row, 0, 0, ON_SITE)
                    break
    shuffle(snake, rng)
    count_gains(config, snake)
