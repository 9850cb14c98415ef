"""The kernels that run a chain on the hybrid variables. Each returns the updates completed within about `work` steps.

An iteration is a fixed number of worm steps, and then the other stages. Each copy is measured about once in it.
"""

from typing import Any

import numpy as np

from entworm.kernels.boundary import Boundary
from entworm.kernels.compiler import kernel
from entworm.kernels.hybrid.measure import BulkConstants, measure, measure_cuts, measure_sector, must_wait
from entworm.kernels.hybrid.queue import TOTAL, Queue, enqueue, integrate_ends, measure_queue
from entworm.kernels.hybrid.seam import offer_flip
from entworm.kernels.hybrid.system import CHARGE, System
from entworm.kernels.hybrid.worm import NOBODY, release, run_worms
from entworm.kernels.iteration import iterate
from entworm.kernels.lanes import WIDTH, largest, load
from entworm.kernels.stages import count_iteration
from entworm.statistics.by_charge import Window

COLUMN_WORK = 20  # the work to measure and flip one replica of a column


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
            cursor.taken = 0
            work -= iterate(s, stages)
            integrate_ends(s, boundary, queue)
            for column in range(len(boundary.last)):
                offer_flip(s, boundary, column, tally)
            done += count_iteration(cursor)
    return done


@kernel
def run_bulk(
    s: System,
    stages: np.ndarray,
    cursors: np.ndarray,
    tally: Any,
    updates: int,
    work: int,
    constants: BulkConstants,
    window: Window,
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
                measure(s, np.uint64(copy), constants, tally, window)
                work = 0 if constants.pauses else work - len(s.rho2) // WIDTH
            release(s, copy)
        elif cursor.taken >= cursor.steps:
            cursor.taken = 0
            work -= iterate(s, stages)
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
            cursor.taken = 0
            work -= iterate(s, stages)
            done += count_iteration(cursor)
    return done
