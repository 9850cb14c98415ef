"""Rules of thumb for the memory and time that a point will need."""

import math
from collections.abc import Sequence

import numpy as np

from entworm.jobs.job import Task
from entworm.observables.formulas import target_name
from entworm.physics import precision
from entworm.physics.channels import channels
from entworm.physics.parts import leg_sums, parts, time_shares
from entworm.physics.point import Point
from entworm.physics.precision import number_types
from entworm.physics.tallies import by_charge_shape, tally_bytes
from entworm.statistics.bins import COARSE_SLOTS, capacity
from entworm.statistics.by_charge import MOST_BINS, NODES

PROGRAM_BYTES = 250 * 2**20  # Python, numba and MPI
COPIES = 3  # of a chain, while it is built or saved
SPEEDS = np.array([0.5, 2.0])  # another processor or other couplings, against the times below
FEWEST_UPDATES = 4096  # before an error is trusted
UPDATE_SECONDS = {"hybrid": 30e-6, "spins": 7e-6}  # of a boundary, for each replica of a column
VARIANCE = {"hybrid": (0.002, 0.1), "spins": (0.0003, 0.01)}  # of dH times updates, for each column

Span = tuple[float, float]


def chain_bytes(point: Point) -> int:
    """Its configuration and bins, which is about the size of its checkpoint too."""
    lattice, N, tally = point.lattice, point.model.N, tally_bytes(point)
    if point.variables == "dual":
        per_site = 4 * (N * (lattice.d + 2) + 2 * lattice.d + 2**lattice.d + 3) + 17 * len(channels(point.model))
        return lattice.sites * per_site + tally * (capacity(tally) + 1)
    reals, counts = (each.itemsize for each in number_types(point))
    hybrid = reals * (N - 1) + 8 * counts + 8 * bool(point.model.charged_source)
    per_site = precision.COPIES * (reals * N if point.variables == "spins" else hybrid)
    resolved = math.prod(by_charge_shape(point) or (0,)) * NODES * (4 * MOST_BINS + 8 * precision.COPIES)
    return lattice.sites * per_site + tally * (2 * capacity(2 * tally) + COARSE_SLOTS * precision.COPIES) + resolved


def rank_bytes(point: Point) -> int:
    return PROGRAM_BYTES + COPIES * max(map(chain_bytes, parts(point)))


def core_seconds(tasks: Sequence[Task]) -> Span:
    """From a lucky to an unlucky guess, for all the chains of the point that these tasks share."""
    low, high = np.sum(list(part_seconds(tasks).values()), axis=0)
    return float(low), float(high)


def part_seconds(tasks: Sequence[Task]) -> dict[Point, np.ndarray]:
    """The same for each part of any tasks. One that several points share counts once."""
    streams: dict[Point, int] = {}
    measuring: dict[Point, np.ndarray] = {}
    for task in tasks:
        for part, seconds in _measurement(task).items():
            streams[part] = max(streams.get(part, 0), task.streams)
            measuring[part] = np.maximum(measuring.get(part, 0), seconds)
    return {part: n * SPEEDS * _preparation_seconds(part) + measuring[part] for part, n in streams.items()}


def update_seconds(point: Point) -> float:
    if point.variables == "dual" or point.traits.measures == "bulk":
        return _sweep_seconds(point)
    columns = point.leg.length or (point.leg.region.edge or point.leg.region).volume / 2
    return UPDATE_SECONDS[point.variables] * point.replicas * columns * (1 + 0.3 * (point.model.stretch - 1))


def _measurement(task: Task) -> dict[Point, np.ndarray]:
    point, stop = task.point, task.stop
    watched = leg_sums(point)[target_name(point)] if point.is_sum else {point: 1}
    noise = {part: abs(watched.get(part, 1)) * np.sqrt(variance(part) * update_seconds(part)) for part in parts(point)}
    classes = time_shares(point) if point.is_sum else [(1.0, [point])]
    seconds = {}
    for share, members in classes:
        together = sum(noise[part] for part in members)
        for part in members:
            own, update = share * noise[part] / together, SPEEDS * update_seconds(part)
            limit = np.minimum((stop.updates or math.inf) * update, own * (stop.seconds or math.inf))
            if stop.error:
                total = SPEEDS * sum(noise[leg] for leg in watched) ** 2 / stop.error / stop.error / classes[0][0]
                limit = np.minimum(limit, np.maximum(own * total / task.streams, FEWEST_UPDATES * update))
            seconds[part] = task.streams * limit
    return seconds


def _sweep_seconds(point: Point) -> float:
    per_site = 40e-9 * len(channels(point.model)) if point.variables == "dual" else 40e-9 * point.model.N
    return point.lattice.sites * per_site


def _preparation_seconds(point: Point) -> float:
    sweeps = 6000 if point.variables == "dual" else 250
    return (sweeps if point.thermalise is None else point.thermalise) * _sweep_seconds(point)


def variance(point: Point) -> np.ndarray:
    """Squared error times updates, from a dilute system to a condensed one."""
    sites, columns = point.lattice.sites, point.leg.length
    if not columns:
        return np.array([0.01, 30]) / sites
    if point.algorithm == "fast":
        return np.array(VARIANCE[point.variables]) * columns * point.model.stretch
    # A random walk over the boundary's states, with acceptances from 0.3 down to 0.01.
    return 4 * columns * (columns + 1) / point.p_boundary / np.array([0.3, 0.01])
