"""Progress in words, for `status` and for the display of a run."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from entworm.jobs.job import Task
from entworm.observables.formulas import watched_name
from entworm.physics.point import Point
from entworm.planning import budget
from entworm.planning.progress import Progress, State, overall
from entworm.results.scans import Labels, ScanRow
from entworm.results.table import describe


@dataclass(frozen=True)
class PointStatus:
    """A point has come this far, and has this much left to do."""

    point: Point
    progress: Progress
    chains_left: int
    seconds_left: float  # of CPU, summed over streams; inf if unknown

    @classmethod
    def of(cls, tasks: Sequence[Task], state: State) -> "PointStatus":
        point = tasks[0].point
        chains = sum(map(len, budget.next_plan(tasks, state).values()))
        return cls(point, overall(point, state), chains, budget.seconds_left(tasks, state))

    @property
    def finished(self) -> bool:
        return not self.chains_left

    @property
    def share(self) -> float:
        """This fraction of the work is done."""
        if self.finished:
            return 1.0
        spent = self.progress.seconds
        return min(0.99, spent / (spent + self.seconds_left)) if spent else 0.0

    def cells(self) -> dict[str, str]:
        progress, estimate = self.progress, self.progress.estimate
        known = estimate and math.isfinite(estimate.error)
        note = "" if progress.updates else "not measuring yet"
        return {
            "done": f"{self.share:.0%}",
            "updates": str(progress.updates),
            watched_name(self.point): str(estimate) if known else "-",
            "error": f"{estimate.error:.1e}" if estimate and known else "-",
            "CPU left": "-" if self.finished else duration(self.seconds_left),
            "note": estimate.warning if estimate else note,
        }

    def phrase(self) -> str:
        """Give the status in one short line."""
        cells = self.cells()
        note = cells.pop("note")
        del cells["error"], cells["CPU left"]
        return phrase(cells) + (f" ({note})" if note else "")


def phrase(cells: dict[str, str]) -> str:
    return ", ".join(f"{name} {value}" for name, value in cells.items() if value != "-")


def headed(rows: Iterable[ScanRow], brief: bool = True) -> Iterator[tuple[str, str, dict[Point, dict[str, str]]]]:
    """Give each scan's name, its heading, and the variables and parameters that tell its points apart."""
    by_scan: dict[str, dict[Point, Labels]] = {}
    for scan, point, labels in rows:
        by_scan.setdefault(scan, {}).setdefault(point, labels)
    for scan, points in by_scan.items():
        heading, varying = describe(scan, list(points), list(points.values()), brief)
        yield scan, heading, dict(zip(points, varying, strict=True))


def duration(seconds: float) -> str:
    if not math.isfinite(seconds):
        return "unknown"
    for unit, name in ((86400, "d"), (3600, "h"), (60, "min")):
        if seconds >= 2 * unit:
            return f"{seconds / unit:.1f} {name}"
    return f"{seconds:.0f} s"


def summary(points: int, statuses: Sequence[PointStatus], ranks: int) -> str:
    """Say how many points are finished, and the time left. `statuses` has at least the unfinished points."""
    unfinished = [status for status in statuses if not status.finished]
    done = f"{points - len(unfinished)} of {points} points finished"
    known = [point for point in unfinished if math.isfinite(point.seconds_left)]
    if not known:
        return done
    longest = max(point.seconds_left / point.chains_left for point in known)
    left = duration(max(longest, sum(point.seconds_left for point in known) / ranks))
    qualifier = "about" if len(known) == len(unfinished) else "at least"
    return f"{done}; {qualifier} {left} left on {ranks} {'rank' if ranks == 1 else 'ranks'}"
