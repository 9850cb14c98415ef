"""The entry points on the hybrid variables. Each returns the number of updates completed within about `work` steps.

A round is a fixed number of steps of the worms, and then the other stages. Each copy is measured about once in it.
"""

from typing import Any

import numpy as np

from entworm.kernels.boundary import Boundary
from entworm.kernels.compiler import inline, kernel
from entworm.kernels.hybrid.fields import sweep
from entworm.kernels.hybrid.measure import Axes, add_by_charge, measure, measure_cuts, measure_sector, must_wait
from entworm.kernels.hybrid.queue import TOTAL, Queue, enqueue, integrate_ends, measure_queue
from entworm.kernels.hybrid.seam import offer_flip
from entworm.kernels.hybrid.system import CHARGE, System
from entworm.kernels.hybrid.worm import NOBODY, release, run_worms
from entworm.kernels.lanes import WIDTH, largest, load
from entworm.kernels.rounds import run_stage
from entworm.kernels.stages import LOCAL, LOOPS, STRINGS, ends_update
from entworm.statistics.by_charge import Window

COLUMN_WORK = 20  # the measurement and flip of one replica of a column


@inline
def end_round(s: System, stages: np.ndarray, cursor: Any) -> int:
    """Returns the work done."""
    work, cursor.taken = 1, 0
    for i in range(len(stages)):
        stage = stages[i]
        if stage.kind not in (LOOPS, STRINGS):
            stage.credit += stage.rate
            if stage.credit >= 1:
                spent = sweep(s, stage) if stage.kind in LOCAL else run_stage(s, s.rho2, stage)
                stage.work += spent
                work += spent
    return work


@kernel
def run_seam(
    s: System,
    stages: np.ndarray,
    cursors: np.ndarray,
    tally: Any,
    updates: int,
    work: int,
    boundary: Boundary,
    queue: Queue,
    window: Window,
) -> int:
    done, cursor = 0, cursors[0]
    integrate_ends(s, boundary, queue)
    while done < updates and work > 0:
        if cursor.queued == WIDTH:
            charges = load(queue.labels, TOTAL)
            if must_wait(window, cursor, -largest(0 - charges), largest(charges)):
                break
            measure_queue(queue, boundary, tally, window)
            cursor.queued = 0
            work -= COLUMN_WORK * boundary.last.size
        copy, steps = run_worms(s, stages, cursor, work)
        work -= steps
        if copy != NOBODY:
            enqueue(s, boundary, copy, queue, cursor.queued)
            cursor.queued += 1
            release(s, copy)
        elif cursor.taken >= cursor.steps:
            work -= end_round(s, stages, cursor)
            integrate_ends(s, boundary, queue)
            for column in range(len(boundary.last)):
                offer_flip(s, boundary, column, tally)
            done += ends_update(cursor)
    return done


@kernel
def run_bulk(
    s: System, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int, axes: Axes, window: Window
) -> int:
    done, cursor = 0, cursors[0]
    while done < updates and work > 0:
        copy, steps = run_worms(s, stages, cursor, work)
        work -= steps
        if copy != NOBODY:
            charge = s.worms[CHARGE, copy]
            if must_wait(window, cursor, charge, charge):
                break
            if len(tally.count):
                measure(s, np.uint64(copy), axes, tally)
                add_by_charge(window, charge, (0, 0, 0, copy), 1.0)
                work -= len(s.rho2) // WIDTH
            release(s, copy)
        elif cursor.taken >= cursor.steps:
            work -= end_round(s, stages, cursor)
            done += 1
    return done


@kernel
def run_sectors(s: System, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int) -> int:
    done, cursor = 0, cursors[0]
    while done < updates and work > 0:
        copy, steps = run_worms(s, stages, cursor, work)
        work -= steps
        if copy != NOBODY:
            if len(tally.cuts):
                measure_cuts(s, copy, tally)
            else:
                measure_sector(s, copy, tally)
            release(s, copy)
        elif cursor.taken >= cursor.steps:
            work -= end_round(s, stages, cursor)
            done += ends_update(cursor)
    return done
