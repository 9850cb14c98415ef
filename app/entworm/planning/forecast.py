"""Rules of thumb for the memory and time that a point will need."""

import math
from collections.abc import Sequence

import numpy as np

from entworm.jobs.job import Task
from entworm.physics import precision
from entworm.physics.channels import channels
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.physics.precision import number_types
from entworm.physics.tallies import by_charge_shape, tally_bytes
from entworm.planning.shares import time_for_error, time_shares
from entworm.statistics.bins import COARSE_SLOTS, capacity
from entworm.statistics.by_charge import MOST_BINS, NODES
from entworm.statistics.pool import FEWEST_BINS
from entworm.statistics.pool import MEMORY as POOLED_BYTES

PROGRAM_BYTES = 500 * 2**20  # Python, numba and MPI. Half of it is needed only by a rank that compiles.
RESULT_BYTES = 2**17  # of a part's estimates, with their samples and the objects that hold them
HELD = 3  # A chain is held in memory so many times over while it is built or saved.
ANALYSED = 12  # The analysis holds so many arrays of the size of the pooled bins: rows, influences and samples.
SPEEDS = np.array([0.5, 2.0])  # Another processor or other couplings may change the times below by so much.
FEWEST_UPDATES = 1024  # before an error is trusted
UPDATE_SECONDS = {"hybrid": 30e-6, "spins": 7e-6}  # of a boundary, for each replica of a column
LEAST_VARIANCE = {"hybrid": 0.002, "spins": 0.0003}  # of dH times updates, for each column

Span = tuple[float, float]


def streams(tasks: Sequence[Task]) -> dict[Point, int]:
    """Give each part the most streams that any task asks of it."""
    return {part: task.streams for task in sorted(tasks, key=lambda task: task.streams) for part in parts(task.point)}


def chain_bytes(point: Point) -> int:
    """Give the size of a chain's configuration and bins. Its checkpoint is about as large."""
    lattice, N, tally = point.lattice, point.model.N, tally_bytes(point)
    if point.variables == "dual":
        per_site = 4 * (N * (lattice.d + 2) + 2 * lattice.d + 2**lattice.d + 3) + 17 * len(channels(point.model))
        return lattice.sites * per_site + tally * (capacity(tally) + 1)
    reals, counts = (each.itemsize for each in number_types(point))
    hybrid = reals * (N - 1) + 8 * counts + 8 * bool(point.model.charged_source)
    per_site = precision.COPIES * (reals * N if point.variables == "spins" else hybrid)
    resolved = math.prod(by_charge_shape(point) or (0,)) * NODES * (4 * MOST_BINS + 8 * precision.COPIES)
    return lattice.sites * per_site + tally * (2 * capacity(2 * tally) + COARSE_SLOTS * precision.COPIES) + resolved


def rank_bytes(point: Point, streams: int = 1) -> int:
    """Give the most memory that a rank needs to run one of the point's chains, or to analyse all of a part's."""
    return PROGRAM_BYTES + max(max(HELD * chain_bytes(part), _analysis_bytes(part, streams)) for part in parts(point))


def pooled_bytes(point: Point, streams: int) -> int:
    """Give the size of the bins of all streams, once the analysis has joined as many as it may."""
    tally = tally_bytes(point)
    return min(streams * (capacity(tally) + 1) * tally, max(POOLED_BYTES, 2 * FEWEST_BINS * tally))


def _analysis_bytes(point: Point, streams: int) -> int:
    tally = tally_bytes(point)
    stored = (1 if point.variables == "dual" else 3) * streams * (capacity(tally) + 1) * tally
    return stored + ANALYSED * pooled_bytes(point, streams)


def result_bytes(point: Point, streams: int) -> int:
    """Give the size of a part's result: its bins or the samples of its correlators, and its sums by charge."""
    by_charge = math.prod(by_charge_shape(point) or (0,)) * NODES * 4 * min(streams, 2) * MOST_BINS
    return RESULT_BYTES + pooled_bytes(point, streams) + by_charge


def best_guess(span: Span) -> float:
    return math.sqrt(span[0] * span[1])


def core_seconds(tasks: Sequence[Task]) -> Span:
    """Give a lucky and an unlucky guess at the CPU time of these tasks. A part that several share counts once."""
    low, high = np.sum([streams * seconds for streams, seconds in chain_seconds(tasks).values()], axis=0)
    return float(low), float(high)


def chain_seconds(tasks: Sequence[Task]) -> dict[Point, tuple[int, np.ndarray]]:
    """Give each part's number of streams, and the two guesses at the CPU time of one."""
    measuring: dict[Point, np.ndarray] = {}
    for task in tasks:
        for part, seconds in _measurement(task).items():
            measuring[part] = np.maximum(measuring.get(part, 0), seconds)
    return {part: (n, SPEEDS * _preparation_seconds(part) + measuring[part] / n) for part, n in streams(tasks).items()}


def update_seconds(point: Point) -> float:
    if point.variables == "dual" or point.traits.measures == "bulk":
        return _sweep_seconds(point)
    columns = point.leg.length or (point.leg.region.edge or point.leg.region).volume / 2
    return UPDATE_SECONDS[point.variables] * point.replicas * columns * (1 + 0.3 * (point.model.stretch - 1))


def _measurement(task: Task) -> dict[Point, np.ndarray]:
    """Give the two guesses at each part's time of measurement, until the first stop rule is met."""
    point, stop = task.point, task.stop
    seconds = {part: np.zeros(2) for part in parts(point)}
    for guess, speed in enumerate(SPEEDS):
        pace = {part: speed * update_seconds(part) for part in seconds}
        noise = {part: math.sqrt(variance(part) * pace[part]) for part in seconds}
        shares = time_shares(point, noise)
        for_error = time_for_error(point, noise, stop.error) if stop.error else dict.fromkeys(seconds, math.inf)
        for part in seconds:
            seconds[part][guess] = min(
                task.streams * pace[part] * (stop.updates or math.inf),
                task.streams * shares[part] * (stop.seconds or math.inf),
                max(for_error[part], task.streams * FEWEST_UPDATES * pace[part]),
            )
    return seconds


def _sweep_seconds(point: Point) -> float:
    per_site = 40e-9 * len(channels(point.model)) if point.variables == "dual" else 40e-9 * point.model.N
    return point.lattice.sites * per_site * (1 if point.charge is None else 3)


def _preparation_seconds(point: Point) -> float:
    sweeps, sites = 150.0, point.lattice.sites
    if point.variables == "dual":
        sweeps = 6000
    elif point.charge is not None:  # It tunes its μ too.
        sweeps = 1500
    elif point.variables == "hybrid":  # In a dense state the worms grow with the lattice.
        sweeps *= 1.5 + 7 * min(abs(point.mu), 0.6) * min(sites / 1e4, 1.5)
    else:  # A large lattice of spins is usually near a critical point, where it forgets its start slowly.
        sweeps *= min(1 + sites / 2.5e5, 2.2)
    flattening = 6e-4 * sites if point.traits.measures == "sectors" else 0.0
    return (sweeps if point.thermalise is None else point.thermalise) * _sweep_seconds(point) + flattening


def least_variance(point: Point) -> float:
    """Give the squared error times the updates, for a dilute system."""
    sites, columns = point.lattice.sites, point.leg.length
    if not columns:
        return 0.01 / sites
    if point.algorithm == "fast":
        return LEAST_VARIANCE[point.variables] * columns * point.model.stretch
    return 4 * columns * (columns + 1) / point.p_boundary / 0.3  # The boundary makes a random walk over its states.


def variance(point: Point) -> float:
    """Give its usual value. The noise of the flux grows with μ, and that of the fields is large in d = 2."""
    sites, columns = point.lattice.sites, point.leg.length
    if not columns:
        return (0.5 if point.charge is None else 10) / sites
    if point.algorithm != "fast":
        return 5 * least_variance(point)
    of_flux = 0.15 if point.charge is not None else min(0.5 * abs(point.mu) ** 3, 0.15)
    return ((0.05 if point.lattice.d == 2 else 0.003) + of_flux) * columns * point.model.stretch
