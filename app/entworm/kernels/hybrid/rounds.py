"""The entry points on the hybrid variables. Each returns the number of updates completed within about `work` steps."""

from typing import Any

import numpy as np

from entworm.kernels.boundary import Boundary, add_chance, ends_update, flips, is_in_a
from entworm.kernels.clusters import run_clusters
from entworm.kernels.compiler import inline, kernel
from entworm.kernels.hybrid.fields import sweep
from entworm.kernels.hybrid.gates import has_surplus
from entworm.kernels.hybrid.measure import Axes, add_by_charge, is_beyond, measure, measure_sector, place
from entworm.kernels.hybrid.seam import reglue
from entworm.kernels.hybrid.staples import Ring, summed_ratio
from entworm.kernels.hybrid.system import System
from entworm.kernels.hybrid.worm import run_worms
from entworm.kernels.stages import CLUSTERS, FIELDS, STRINGS
from entworm.statistics.by_charge import Window

COLUMN_WORK = 15  # the measurement and flip of one replica of a column, in worm steps


@kernel
def run_round(s: System, stages: np.ndarray, cursor: Any, work: int) -> int:
    """Go on with the round; return the work left. If that is positive, the round is complete."""
    while cursor.stage < len(stages):
        stage = stages[cursor.stage]
        if stage.credit >= 1 or cursor.open or has_surplus(s):
            if stage.kind == FIELDS:
                spent = sweep(s, stage)
            elif stage.kind == CLUSTERS:
                spent = run_clusters(s, s.neutral, s.neighbours, stage)
            else:
                spent = run_worms(s, stage, cursor, stage.kind == STRINGS, work)
            stage.work += spent
            work -= spent
            if work <= 0:
                return 0
        stage.credit += stage.rate
        cursor.stage += 1
    cursor.stage = 0
    return work


@inline
def waits_for_window(s: System, stages: np.ndarray, cursor: Any, window: Window) -> bool:
    """If the charge has left the window, hold the round at its end: the caller moves the window, and calls again."""
    if is_beyond(s, window):
        cursor.stage = len(stages)
    return cursor.stage == len(stages)


@inline
def visit_column(
    s: System, ring: Ring, boundary: Boundary, column: int, tally: Any, window: Window, at: tuple[int, float]
) -> None:
    last, first, walk = boundary.last[column], boundary.first[column], boundary.walk[0]
    leaving = int(is_in_a(s.neighbours, last, first))
    ratio, at_present_flux = summed_ratio(s, ring, last, first, leaving)
    chance = add_chance(boundary, walk, leaving, ratio, tally.summed_tries, tally.summed_chance)
    tally.summed_tries_charge[leaving, walk[0]] += s.charge[0]
    tally.summed_chance_charge[leaving, walk[0]] += chance * s.charge[0]
    add_by_charge(window, at, (0, leaving, walk[0]), 1.0)
    add_by_charge(window, at, (1, leaving, walk[0]), chance)
    if flips(boundary, walk, leaving, at_present_flux, s.rng, tally):
        reglue(s, last, first)


@kernel
def run_seam(
    s: System,
    stages: np.ndarray,
    cursors: np.ndarray,
    tally: Any,
    updates: int,
    work: int,
    boundary: Boundary,
    ring: Ring,
    window: Window,
) -> int:
    done = 0
    while done < updates and work > 0:
        work = run_round(s, stages, cursors[0], work)
        if work > 0:
            if waits_for_window(s, stages, cursors[0], window):
                break
            at = place(s, window)
            for column in range(len(boundary.last)):
                visit_column(s, ring, boundary, column, tally, window, at)
            work -= COLUMN_WORK * boundary.last.size
            done += ends_update(cursors[0])
    return done


@kernel
def run_bulk(
    s: System, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int, axes: Axes, window: Window
) -> int:
    done = 0
    while done < updates and work > 0:
        work = run_round(s, stages, cursors[0], work)
        if work > 0:
            if waits_for_window(s, stages, cursors[0], window):
                break
            measure(s, axes, tally)
            add_by_charge(window, place(s, window), (0, 0, 0), 1.0)
            work -= len(s.sites) // 2
            done += 1
    return done


@kernel
def run_sectors(s: System, stages: np.ndarray, cursors: np.ndarray, tally: Any, updates: int, work: int) -> int:
    done = 0
    while done < updates and work > 0:
        work = run_round(s, stages, cursors[0], work)
        if work > 0:
            measure_sector(s, tally)
            work -= 1
            done += ends_update(cursors[0])
    return done
