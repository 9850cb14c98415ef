"""Rules of thumb for the memory and time that a point will need. docs/jobs.md states them."""

import math
from collections.abc import Sequence

from entworm.jobs.job import Task
from entworm.physics import dual_limits
from entworm.physics.channels import channels
from entworm.physics.point import Point
from entworm.sampling.algorithms import uses_dual
from entworm.statistics.bins import capacity

PROGRAM_BYTES = 250 * 2**20  # Python, numba and MPI
COPIES = 3  # of a chain, while it is built or saved
SPEEDS = (0.5, 2.0)  # another processor or other couplings, against the times below
FEWEST_UPDATES = 4096  # before an error is trusted

Span = tuple[float, float]


def chain_bytes(point: Point) -> int:
    """Its configuration and bins, which is about the size of its checkpoint too."""
    if uses_dual(point):
        return dual_limits.memory(point)
    lattice, N = point.lattice, point.model.N
    tally = 16 * (9 * lattice.perp + 12 if point.kind == "renyi" else N + 4)
    return lattice.sites * (8 * N + 16 * lattice.d + 8) + tally * capacity(tally)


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
    return point.lattice.sites * (40e-9 * len(channels(point.model)) if uses_dual(point) else 12e-9 * point.model.N)


def _update_seconds(point: Point) -> float:
    if point.kind == "renyi" and not uses_dual(point):
        return 10e-6 * point.replicas * point.lattice.perp
    return _sweep_seconds(point)


def _preparation_seconds(point: Point) -> float:
    sweeps = 6000 if uses_dual(point) else 2000
    return (sweeps if point.thermalise is None else point.thermalise) * _sweep_seconds(point)


def _variance(point: Point) -> Span:
    """Squared error times updates, from a dilute system to a condensed one."""
    sites, perp = point.lattice.sites, point.lattice.perp
    if point.kind == "fixed":
        return 0.1 / sites, 300 / sites
    if point.algorithm == "fast":
        return 0.05 * perp, 3.0 * perp
    # A random walk over the boundary's states, with acceptances from 0.3 down to 0.01.
    walk = 4 * perp * (perp + 1) / point.p_boundary
    return walk / 0.3, walk / 0.01
