"""Progress in words, for `status` and for the display of a run."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from entworm.jobs.job import Job, Task
from entworm.observables.formulas import target_name
from entworm.physics.point import Point
from entworm.planning import budget
from entworm.planning.progress import Progress
from entworm.planning.stopping import next_limits, seconds_left
from entworm.results.table import describe


@dataclass(frozen=True)
class PointStatus:
    point: Point
    progress: Progress
    chains_left: int
    seconds_left: float  # of CPU, summed over streams; inf if unknown

    @classmethod
    def of(cls, tasks: Sequence[Task], progress: Progress) -> "PointStatus":
        return cls(tasks[0].point, progress, len(next_limits(tasks, progress)), seconds_left(tasks, progress))

    @classmethod
    def of_parts(cls, tasks: Sequence[Task], state: budget.State) -> "PointStatus":
        point = tasks[0].point
        if not point.is_sum:
            return cls.of(tasks, state[point])
        chains = {(part, n) for task in tasks for part, limits in budget.task_plan(task, state).items() for n in limits}
        return cls(point, budget.overall(point, state), len(chains), budget.seconds_left(tasks, state))

    @property
    def finished(self) -> bool:
        return not self.chains_left

    @property
    def share(self) -> float:
        """Of the work, done."""
        spent = self.progress.seconds
        return 1.0 if self.finished else min(0.99, spent and spent / (spent + self.seconds_left))

    def cells(self) -> dict[str, str]:
        progress, estimate = self.progress, self.progress.estimate
        known = estimate and math.isfinite(estimate.error)
        return {
            "done": f"{self.share:.0%}",
            "updates": str(progress.updates),
            target_name(self.point): str(estimate) if known else "-",
            "error": f"{estimate.error:.1e}" if estimate and known else "-",
            "CPU left": "-" if self.finished else duration(self.seconds_left),
            "note": estimate.warning if estimate else "" if progress.updates else "not measuring yet",
        }

    def phrase(self) -> str:
        """The cells that fit one line."""
        cells = self.cells()
        note = cells.pop("note")
        del cells["error"], cells["CPU left"]
        return phrase(cells) + (f" ({note})" if note else "")


def phrase(cells: dict[str, str]) -> str:
    return ", ".join(f"{name} {value}" for name, value in cells.items() if value != "-")


def scans(job: Job) -> Iterator[tuple[str, str, dict[Point, dict[str, str]]]]:
    """Each scan's name, its heading, and the parameters that tell its points apart."""
    return headed((task.scan, task.point) for task in job.tasks)


def headed(rows: Iterable[tuple[str, Point]]) -> Iterator[tuple[str, str, dict[Point, dict[str, str]]]]:
    points: dict[str, list[Point]] = {}
    for scan, point in rows:
        points.setdefault(scan, []).append(point)
    for scan, found in points.items():
        heading, varying = describe(scan, found)
        yield scan, heading, dict(zip(found, varying, strict=True))


def duration(seconds: float) -> str:
    if not math.isfinite(seconds):
        return "unknown"
    for unit, name in ((86400, "d"), (3600, "h"), (60, "min")):
        if seconds >= 2 * unit:
            return f"{seconds / unit:.1f} {name}"
    return f"{seconds:.0f} s"


def summary(points: int, statuses: Sequence[PointStatus], ranks: int) -> str:
    """`statuses` has every unfinished point. Others may be there too, as one is while it shares a leg with those."""
    unfinished = [status for status in statuses if not status.finished]
    done = f"{points - len(unfinished)} of {points} points finished"
    known = [point for point in unfinished if math.isfinite(point.seconds_left)]
    if not known:
        return done
    longest = max(point.seconds_left / point.chains_left for point in known)
    left = duration(max(longest, sum(point.seconds_left for point in known) / ranks))
    qualifier = "about" if len(known) == len(unfinished) else "at least"
    return f"{done}; {qualifier} {left} left on {ranks} rank{'s' * (ranks > 1)}"
