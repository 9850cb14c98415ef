"""Which work is handed out next. It knows neither ranks nor files.

Reviews come first, being quick. Then every new chain has a short trial, which tells its pace. Then the longest
chains go first, so that no rank is left alone with one at the end. Rounds towards an error go breadth first, so that
a point that never gets there starves no other.
"""

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from entworm.folder.checkpoints import Checkpoints
from entworm.jobs.job import Job, Task
from entworm.jobs.progress import Limit, Progress, Standing
from entworm.jobs.stopping import as_round, needs_estimate, next_limits, seconds_left
from entworm.physics.point import Point
from entworm.ranks.orders import Compile, Review, Stint

TRIAL = 0.1  # CPU seconds of measurement
REVIEWS, TRIALS, LONGEST, ROUNDS = range(4)


@dataclass
class Entry:
    """One unfinished point."""

    checkpoints: Checkpoints
    tasks: Sequence[Task]
    progress: Progress = field(default_factory=Progress)
    limits: dict[int, Limit] = field(default_factory=dict)  # of the streams that wait or run
    forecast: float = 0.0  # CPU seconds left when last planned, if known


class Schedule:
    def __init__(self, job: Job, out: Path, ranks: int, checkpoint_every: float) -> None:
        self.open = {point: Entry(Checkpoints(out, point, job.seed), tasks) for point, tasks in job.by_point.items()}
        self.points = len(self.open)
        self.ranks, self._checkpoint_every = ranks, checkpoint_every
        self._queue: list[tuple[int, float, int, Review | Stint]] = []
        self._serial = itertools.count()
        self._forecast = 0.0
        largest_first = sorted(self.open, key=lambda point: -point.lattice.sites)
        self.compile = Compile(tuple({_flavour(point): point for point in largest_first}.values()))
        for entry in self.open.values():
            self._review(entry)

    def take(self) -> Review | Stint | None:
        return heapq.heappop(self._queue)[-1] if self._queue else None

    def note(self, stint: Stint, standing: Standing) -> None:
        self.open[stint.checkpoints.point].progress.chains[stint.stream] = standing

    def complete(self, order: Review | Stint, result: Progress | Standing) -> None:
        entry = self.open[order.checkpoints.point]
        if isinstance(result, Progress):
            entry.progress = result
            return self._plan(entry)
        assert isinstance(order, Stint)
        self.note(order, result)
        if not entry.limits[order.stream].reached(result):
            return self._run_to_limit(entry, order.stream)
        del entry.limits[order.stream]
        if not entry.limits:
            (self._review if needs_estimate(entry.tasks) else self._plan)(entry)

    def _review(self, entry: Entry) -> None:
        self._push(REVIEWS, 0, Review(entry.checkpoints, needs_estimate(entry.tasks)))

    def _plan(self, entry: Entry) -> None:
        entry.limits = next_limits(entry.tasks, entry.progress)
        entry.progress.round = as_round(entry.tasks, entry.limits)
        left = seconds_left(entry.tasks, entry.progress)
        self._forecast -= entry.forecast
        entry.forecast = min(left, 1e9) if math.isfinite(left) else 0.0
        self._forecast += entry.forecast
        for stream in entry.limits:
            self._run_to_limit(entry, stream)
        if not entry.limits:
            del self.open[entry.checkpoints.point]

    def _run_to_limit(self, entry: Entry, stream: int) -> None:
        limit, standing = entry.limits[stream], entry.progress.standing(stream)
        stint = Stint(entry.checkpoints, stream, limit, self._checkpoint_every, entry.progress.round)
        in_rounds = needs_estimate(entry.tasks)
        if not standing.seconds:
            trial = stint if in_rounds else replace(stint, limit=replace(limit, seconds=min(limit.seconds, TRIAL)))
            self._push(TRIALS, -entry.checkpoints.point.lattice.sites, trial)
        elif not in_rounds:
            self._push(LONGEST, -limit.seconds_from(standing, standing.seconds / max(standing.updates, 1)), stint)
        elif (each := entry.forecast / len(entry.limits)) > 1.001 * self._forecast / self.ranks:
            self._push(LONGEST, -each, stint)  # longer than a rank's share of all: the job ends when this does
        else:
            self._push(ROUNDS, limit.updates, stint)

    def _push(self, group: int, place: float, order: Review | Stint) -> None:
        heapq.heappush(self._queue, (group, place, next(self._serial), order))


def _flavour(point: Point) -> tuple[object, ...]:
    """Points that agree in this run the same compiled code."""
    model = point.model
    fields = (model.N, model.is_linear, model.lam == 0, bool(model.charged_source), any(model.sources[2:]))
    return (point.kind, point.algorithm, point.correlators, len(point.space), min(point.replicas, 3), *fields)
