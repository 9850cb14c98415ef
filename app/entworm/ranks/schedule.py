"""The schedule decides which order is handed out next. It knows neither ranks nor files.

Reviews come first, and tell which kernels are needed. Then every new chain has a short trial, which tells its pace.
Then the chains run in *laps*: all get a small share of their time, then all a larger one. So whenever the job stops,
every point has had its share. Within a lap the longest chains go first, so that no rank is left alone with one at the
end. A chain's digits do not depend on how it is cut into laps.
"""

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from entworm.folder.checkpoints import Checkpoints
from entworm.jobs.job import Job, Task
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.physics.precision import needs_double_precision
from entworm.planning import budget
from entworm.planning.forecast import chain_bytes, chain_seconds, streams
from entworm.planning.progress import Plan, Progress, Standing
from entworm.planning.stopping import needs_estimate
from entworm.ranks.orders import Analyse, Compile, Review, RunChain
from entworm.results.point_result import PointResult

TRIAL = 0.1  # CPU seconds of measurement
LAPS = (1 / 64, 1 / 16, 1 / 4, 1 / 2, 1.0)  # At the end of each lap, a chain has had this share of its time.
SHORTEST_LAP = 3.0  # A shorter one, in seconds, would not be worth loading and saving the chain,
LAP_BYTES = 2**20  # and neither would one of under a second for so many of the chain's bytes.
REVIEWS, TRIALS, RUNS = range(3)  # the priorities of orders, the most urgent first
LONGEST, ROUNDS = range(2)  # the same within a lap


@dataclass
class _OpenGroup:
    """Unfinished points that share parts are planned together, as a group. Most groups have one point."""

    tasks: Sequence[Task]
    state: dict[Point, Progress]
    plan: Plan = field(default_factory=dict)  # the limits of the chains that wait or run
    reviews: int = 0  # how many wait or run
    seconds_left: float = 0.0  # of CPU, when the plan was made; 0 if unknown
    chains: int = 0  # how many the plan had then

    @property
    def first(self) -> Point:
        """This point's folder keeps the group's round."""
        return self.tasks[0].point


class Schedule:
    def __init__(self, job: Job, out: Path, ranks: int, checkpoint_every: float) -> None:
        self.open: dict[Point, _OpenGroup] = {}  # by unfinished point
        self.ranks, self._checkpoint_every = ranks, checkpoint_every
        self._out, self._seed, self._tasks = out, job.seed, job.by_point
        self._groups: dict[Point, _OpenGroup] = {}  # by part
        self._queue: list[tuple[tuple[float, ...], int, Review | RunChain]] = []
        self._serial = itertools.count()
        self._seconds_left = 0.0  # of all groups
        known = chain_seconds([task for task in job.tasks if not task.stop.error]).values()
        self._longest = max((seconds[0] for _, seconds in known), default=0.0)  # of the chains whose end is known
        self._unplanned = 0  # how many groups still wait for their first reviews
        for tasks in budget.groups(job.tasks):
            followed = [tasks[0].point, *(part for task in tasks for part in parts(task.point))]
            group = _OpenGroup(tasks, {point: Progress() for point in followed})
            self.open |= {task.point: group for task in tasks}
            self._groups |= dict.fromkeys(group.state, group)
            self._unplanned += 1
            for point in group.state:
                self._review(group, point, checked=True)
        self.points = len(self.open)
        self.compile: Compile | None = None  # It is known once every point has had its first review.

    @property
    def chains(self) -> int:
        """The unfinished points have so many, and so they cannot keep more ranks busy."""
        return sum(streams([task for point in self.open for task in self._tasks[point]]).values())

    def take(self) -> Review | RunChain | None:
        if not self._queue or (self._unplanned and self._queue[0][0] != (REVIEWS,)):
            return None
        return heapq.heappop(self._queue)[-1]

    def note(self, order: RunChain, standing: Standing) -> None:
        part = order.checkpoints.point
        self._groups[part].state[part].chains[order.stream] = standing

    def complete(self, order: Review | RunChain, result: Progress | Standing) -> None:
        part = order.checkpoints.point
        group = self._groups[part]
        if isinstance(result, Progress):
            group.state[part] = result
            group.reviews -= 1
        else:
            assert isinstance(order, RunChain)
            self.note(order, result)
            if not group.plan[part][order.stream].reached(result):  # That was only its trial, or one lap.
                return self._run_to_limit(group, part, order.stream)
            del group.plan[part][order.stream]
            if not group.plan[part]:
                del group.plan[part]
                if needs_estimate(group.tasks):
                    self._review(group, part)
        if not group.plan and not group.reviews:
            self._plan(group)
            if self._unplanned:
                self._unplanned -= 1
                if not self._unplanned and self.open:
                    self.compile = self._kernels()

    def _kernels(self) -> Compile:
        """Choose one part of the unfinished points for each set of kernels that they need."""
        needed = dict.fromkeys(part for point in self.open for part in parts(point))
        largest_first = sorted(needed, key=lambda part: -part.lattice.sites)
        return Compile(tuple({_kernel_key(part): part for part in largest_first}.values()))

    def _review(self, group: _OpenGroup, point: Point, checked: bool = False) -> None:
        group.reviews += 1
        review = Review(Checkpoints(self._out, point, self._seed), needs_estimate(group.tasks), checked)
        self._push((REVIEWS,), review)

    def _plan(self, group: _OpenGroup) -> None:
        group.plan = budget.next_plan(group.tasks, group.state)
        group.chains = sum(map(len, group.plan.values()))
        group.state[group.first].round = budget.as_round(group.tasks, group.plan, group.state)
        points = dict.fromkeys(task.point for task in group.tasks)
        left = max(budget.seconds_left(self._tasks[point], group.state) for point in points)
        self._seconds_left -= group.seconds_left
        group.seconds_left = min(left, 1e9) if math.isfinite(left) else 0.0
        self._seconds_left += group.seconds_left
        for part, limits in group.plan.items():
            for stream in limits:
                self._run_to_limit(group, part, stream)
        if not group.plan:
            for point in points:
                del self.open[point]

    def _run_to_limit(self, group: _OpenGroup, part: Point, stream: int) -> None:
        limit, standing = group.plan[part][stream], group.state[part].standing(stream)
        store, round = Checkpoints(self._out, part, self._seed), group.state[group.first].round
        order = RunChain(store, stream, limit, self._checkpoint_every, round, group.first)
        if not standing.seconds:
            if not needs_estimate(group.tasks):  # A first round is short enough to serve as the trial.
                order = replace(order, limit=replace(limit, seconds=min(limit.seconds, TRIAL)))
            return self._push((TRIALS, stream, -part.lattice.sites), order)

        to_limit = limit.seconds_from(standing, standing.seconds / max(standing.updates, 1))
        to_end = max(group.seconds_left / group.chains, to_limit) if needs_estimate(group.tasks) else to_limit
        if round:
            # An error may never be reached, so such a chain takes no more from the early laps than the longest other.
            whole = min(standing.seconds + to_end, self._longest)
        else:
            whole = standing.seconds + to_end
            self._longest = max(self._longest, whole)
        shortest = max(SHORTEST_LAP, chain_bytes(part) / LAP_BYTES)
        lap = next((share for share in LAPS if share * whole >= standing.seconds + shortest), 1.0)
        if lap < 1 and lap * whole + shortest <= standing.seconds + to_limit:
            order = replace(order, limit=replace(limit, seconds=lap * whole))
        # A chain that needs more than a rank's share of all the work must not wait, for the job ends when it does.
        if not round or to_end > 1.001 * self._seconds_left / self.ranks:
            self._push((RUNS, lap, LONGEST, -to_end), order)
        else:  # Rounds go breadth first, so that a point that never gets there starves no other.
            self._push((RUNS, lap, ROUNDS, limit.updates), order)

    def _push(self, priority: tuple[float, ...], order: Review | RunChain) -> None:
        heapq.heappush(self._queue, (priority, next(self._serial), order))


class Analyses:
    """This is the schedule of a gathering. It hands out the points with the most chains first."""

    compile, chains = None, 0

    def __init__(self, orders: Sequence[Analyse]) -> None:
        self._waiting = sorted(orders, key=lambda order: len(order.chains.names))
        self.open = {order.chains.point for order in orders}
        self.results: list[PointResult | None] = []

    def take(self) -> Analyse | None:
        return self._waiting.pop() if self._waiting else None

    def complete(self, order: Analyse, result: PointResult | None) -> None:
        self.open.remove(order.chains.point)
        self.results.append(result)


def _kernel_key(point: Point) -> tuple[object, ...]:
    """Points that agree in this key run the same compiled code."""
    return point.variables, point.traits.measures, len(point.space), point.model.N, needs_double_precision(point)
