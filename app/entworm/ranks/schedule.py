"""Which work is handed out next. It knows neither ranks nor files.

Reviews come first, and tell which kernels are needed. Then every new chain has a short trial, which tells its pace.
Then the longest chains go first, so that no rank is left alone with one at the end. Rounds towards an error go
breadth first, so that a point that never gets there starves no other.
"""

import heapq
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from entworm.folder.checkpoints import Checkpoints
from entworm.jobs.job import Job, Task
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.planning import budget
from entworm.planning.progress import Progress, Standing
from entworm.ranks.orders import Compile, Review, Stint

TRIAL = 0.1  # CPU seconds of measurement
REVIEWS, TRIALS, LONGEST, ROUNDS = range(4)


@dataclass
class Entry:
    """One unfinished point, or a group of them that share parts."""

    tasks: Sequence[Task]
    state: dict[Point, Progress]
    plan: budget.Plan = field(default_factory=dict)  # of the chains that wait or run
    reviews: int = 0  # that wait or run
    forecast: float = 0.0  # CPU seconds left when last planned, if known
    chains: int = 0  # in that plan

    @property
    def first(self) -> Point:
        """The point whose folder keeps the round."""
        return self.tasks[0].point


class Schedule:
    def __init__(self, job: Job, out: Path, ranks: int, checkpoint_every: float) -> None:
        self.open: dict[Point, Entry] = {}
        self.ranks, self._checkpoint_every = ranks, checkpoint_every
        self._out, self._seed, self._tasks = out, job.seed, job.by_point
        self._entries: dict[Point, Entry] = {}  # by part
        self._queue: list[tuple[int, float, int, Review | Stint]] = []
        self._serial = itertools.count()
        self._forecast = 0.0
        for tasks in budget.groups(job.tasks):
            entry = Entry(tasks, {each: Progress() for task in tasks for each in (tasks[0].point, *parts(task.point))})
            self.open |= {task.point: entry for task in tasks}
            self._entries |= dict.fromkeys(entry.state, entry)
            self._review(entry, entry.state)
        self.points = len(self.open)
        self._unplanned = len({entry.first for entry in self.open.values()})
        self.compile: Compile | None = None  # known once every point has had its first review

    def take(self) -> Review | Stint | None:
        if not self._queue or (self._unplanned and self._queue[0][0] != REVIEWS):
            return None
        return heapq.heappop(self._queue)[-1]

    def note(self, stint: Stint, standing: Standing) -> None:
        part = stint.checkpoints.point
        self._entries[part].state[part].chains[stint.stream] = standing

    def complete(self, order: Review | Stint, result: Progress | Standing) -> None:
        part = order.checkpoints.point
        entry = self._entries[part]
        if isinstance(result, Progress):
            entry.state[part] = result
            entry.reviews -= 1
        else:
            assert isinstance(order, Stint)
            self.note(order, result)
            if not entry.plan[part][order.stream].reached(result):
                return self._run_to_limit(entry, part, order.stream)
            del entry.plan[part][order.stream]
            if not entry.plan[part]:
                del entry.plan[part]
                self._review(entry, [part] if budget.needs_estimate(entry.tasks) else [])
        if not entry.plan and not entry.reviews:
            self._plan(entry)
            if self._unplanned:
                self._unplanned -= 1
                self.compile = None if self._unplanned else self._kernels()

    def _kernels(self) -> Compile | None:
        """Those of the unfinished points."""
        unfinished = {entry.first: entry for entry in self.open.values()}.values()
        needed = (part for entry in unfinished for part in entry.state if not part.is_sum)
        largest_first = sorted(needed, key=lambda part: -part.lattice.sites)
        return Compile(tuple({_flavour(point): point for point in largest_first}.values())) if unfinished else None

    def _review(self, entry: Entry, points: Iterable[Point]) -> None:
        for point in points:
            entry.reviews += 1
            self._push(
                REVIEWS, 0, Review(Checkpoints(self._out, point, self._seed), budget.needs_estimate(entry.tasks))
            )

    def _plan(self, entry: Entry) -> None:
        entry.plan = budget.next_plan(entry.tasks, entry.state)
        entry.chains = sum(map(len, entry.plan.values()))
        entry.state[entry.first].round = budget.as_round(entry.tasks, entry.plan)
        points = dict.fromkeys(task.point for task in entry.tasks)
        left = max(budget.seconds_left(self._tasks[point], entry.state) for point in points)
        self._forecast -= entry.forecast
        entry.forecast = min(left, 1e9) if math.isfinite(left) else 0.0
        self._forecast += entry.forecast
        for part, limits in entry.plan.items():
            for stream in limits:
                self._run_to_limit(entry, part, stream)
        for point in () if entry.plan else points:
            del self.open[point]

    def _run_to_limit(self, entry: Entry, part: Point, stream: int) -> None:
        limit, standing = entry.plan[part][stream], entry.state[part].standing(stream)
        store, round = Checkpoints(self._out, part, self._seed), entry.state[entry.first].round
        stint = Stint(store, stream, limit, self._checkpoint_every, round, entry.first)
        in_rounds = budget.needs_estimate(entry.tasks)
        if not standing.seconds:
            trial = stint if in_rounds else replace(stint, limit=replace(limit, seconds=min(limit.seconds, TRIAL)))
            self._push(TRIALS, -part.lattice.sites, trial)
        elif not round:
            self._push(LONGEST, -limit.seconds_from(standing, standing.seconds / max(standing.updates, 1)), stint)
        elif (each := entry.forecast / entry.chains) > 1.001 * self._forecast / self.ranks:
            self._push(LONGEST, -each, stint)  # longer than a rank's share of all: the job ends when this does
        else:
            self._push(ROUNDS, limit.updates, stint)

    def _push(self, group: int, place: float, order: Review | Stint) -> None:
        heapq.heappush(self._queue, (group, place, next(self._serial), order))


def _flavour(point: Point) -> tuple[object, ...]:
    """Points that agree in this run the same compiled code."""
    return point.variables, point.traits.measures, len(point.space), point.model.N
