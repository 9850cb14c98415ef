"""Rules of thumb for the memory and time that a point will need. docs/jobs.md states them."""

import math
from collections.abc import Sequence

from entworm.jobs.job import Task
from entworm.physics.channels import channels
from entworm.physics.point import Point
from entworm.physics.tallies import tally_bytes
from entworm.statistics.bins import capacity

PROGRAM_BYTES = 250 * 2**20  # Python, numba and MPI
COPIES = 3  # of a chain, while it is built or saved
SPEEDS = (0.5, 2.0)  # another processor or other couplings, against the times below
FEWEST_UPDATES = 4096  # before an error is trusted

Span = tuple[float, float]


def chain_bytes(point: Point) -> int:
    """Its configuration and bins, which is about the size of its checkpoint too."""
    lattice, N, tally = point.lattice, point.model.N, tally_bytes(point)
    if point.variables == "dual":
        per_site = 4 * (N * (lattice.d + 2) + 2 * lattice.d + 2**lattice.d + 3) + 17 * len(channels(point.model))
        return lattice.sites * per_site + tally * (capacity(tally) + 1)
    return lattice.sites * (8 * N + 16 * lattice.d + 8) + 2 * tally * capacity(2 * tally)


def rank_bytes(point: Point) -> int:
    return PROGRAM_BYTES + COPIES * chain_bytes(point)


def core_seconds(tasks: Sequence[Task]) -> Span:
    """From a lucky to an unlucky guess, for all the chains of the point that these tasks share."""
    point, streams = tasks[0].point, max(task.streams for task in tasks)
    low, high = (
        streams * speed * _preparation_seconds(point) + max(_measurement(task, speed, variance) for task in tasks)
        for speed, variance in zip(SPEEDS, _variance(point), strict=True)
    )
    return low, high


def _measurement(task: Task, speed: float, variance: float) -> float:
    stop = task.stop
    updates: float = stop.updates or math.inf
    if stop.error:
        updates = min(updates, max(variance / stop.error / stop.error / task.streams, FEWEST_UPDATES))
    return task.streams * min(updates * speed * _update_seconds(task.point), stop.seconds or math.inf)


def _sweep_seconds(point: Point) -> float:
    return point.lattice.sites * (
        40e-9 * len(channels(point.model)) if point.variables == "dual" else 12e-9 * point.model.N
    )


def _update_seconds(point: Point) -> float:
    if point.leg.length and point.variables != "dual":
        return 10e-6 * point.replicas * point.leg.length
    return _sweep_seconds(point)


def _preparation_seconds(point: Point) -> float:
    sweeps = 6000 if point.variables == "dual" else 2000
    return (sweeps if point.thermalise is None else point.thermalise) * _sweep_seconds(point)


def _variance(point: Point) -> Span:
    """Squared error times updates, from a dilute system to a condensed one."""
    sites, perp = point.lattice.sites, point.leg.length
    if not perp:
        return 0.1 / sites, 300 / sites
    if point.algorithm == "fast":
        return 0.05 * perp, 3.0 * perp
    # A random walk over the boundary's states, with acceptances from 0.3 down to 0.01.
    walk = 4 * perp * (perp + 1) / point.p_boundary
    return walk / 0.3, walk / 0.01
