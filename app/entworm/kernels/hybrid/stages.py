"""A round of updates: a fixed list of stages, each a kind of update on a region at a rate."""

from typing import Any

import numpy as np

from entworm.kernels.compiler import kernel
from entworm.kernels.hybrid.fields import sweep
from entworm.kernels.hybrid.system import System
from entworm.kernels.hybrid.worm import WORM, run_worms

FIELDS, LOOPS, STRINGS = range(3)

# Sites are numbered outwards from the seam, so a region is the first so many of them.
STAGE = np.dtype(
    [
        ("kind", np.int64),
        ("starts", np.int64),  # the region that is swept, or in which worms start
        ("reach", np.int64),  # the region that worms stay in
        ("rate", np.float64),  # sites or worms in a round
        ("kick", np.float64),
        ("credit", np.float64),  # sites or worms still due
        ("next", np.int64),  # the block at which the sweep goes on
        ("tries", np.int64),
        ("accepted", np.int64),
        ("work", np.int64),
    ]
)
CURSOR = np.dtype([*WORM.descr, ("stage", np.int64), ("round", np.int64)])


@kernel
def run_round(s: System, stages: np.ndarray, cursor: Any, work: int) -> int:
    """Go on with the round; return the work left. If that is positive, the round is complete."""
    while cursor.stage < len(stages):
        stage = stages[cursor.stage]
        if stage.credit >= 1 or cursor.open:
            spent = (
                sweep(s, stage) if stage.kind == FIELDS else run_worms(s, stage, cursor, stage.kind == STRINGS, work)
            )
            stage.work += spent
            work -= spent
            if work <= 0:
                return 0
        stage.credit += stage.rate
        cursor.stage += 1
    cursor.stage = 0
    return work
