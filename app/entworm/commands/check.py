"""`entworm check` tells what a job would run and need. It runs nothing and writes nothing."""

import math
from collections.abc import Mapping
from typing import Any

from entworm import paths
from entworm.commands.loading import load_job
from entworm.console import say
from entworm.errors import require_posix
from entworm.folder import room
from entworm.folder.room import size_text
from entworm.jobs.job import Job, Stop, Task
from entworm.paths import PathLike
from entworm.physics import bounds
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.planning import allocations, forecast
from entworm.planning.overview import headed
from entworm.ranks.alarm import walltime_seconds
from entworm.results.table import aligned
from entworm.waiting import waiting

ENDLESS = (
    "`stop: {error}` alone has no bound: an estimate that keeps its warning never ends. "
    "Add `seconds` before an unattended run."
)
ROUGH = (
    "Times leave out compiling. Only the measurement under `seconds` is exact; the rest are rules of thumb. "
    "For measured times, run the job for a while and call `entworm status`."
)


def check(
    job_path: PathLike | Mapping[str, Any], out: PathLike = ".", ranks: int | None = None, time: str | None = None
) -> Job:
    """Print the points of a job with their memory and time, or raise InputError if it cannot run.

    It warns if the disk of `out` has no room for the job. With `ranks`, it gives the wall time on so many. With a
    `time` limit, spelled as for Slurm, it gives the number of allocations.
    """
    require_posix()
    count = bounds.checked("--ranks", bounds.STREAMS, 1 if ranks is None else ranks)
    limit = math.inf if time is None else walltime_seconds(str(time), "--time")
    with waiting("reading the job"):
        job = load_job(job_path)
        by_point = job.by_point
        seconds = {point: forecast.core_seconds(tasks) for point, tasks in by_point.items()}
    rules: dict[str, dict[Point, str]] = {}
    for task in job.tasks:
        rules.setdefault(task.scan, {})[task.point] = f"streams {task.streams}, stop at {_rules(task.stop)}"
    for scan, heading, points in headed(job.rows, brief=False):
        shared = set(rules[scan].values())
        for point, cells in points.items():
            if point.is_sum:
                cells["parts"] = str(len(parts(point)))
            cells["sites"] = str(point.lattice.sites)
            cells["memory"] = size_text(forecast.rank_bytes(point, max(task.streams for task in by_point[point])))
            cells["core-hours"] = _hours(seconds[point]) if by_point[point][0].scan == scan else "counted above"
            if len(shared) > 1:
                cells["length"] = rules[scan][point]
        say(heading, *(f"  {rule}" for rule in shared if len(shared) == 1), *aligned(list(points.values())), "")

    if job.questions.fits:
        from entworm.derived.questions.answers import planned_fits  # Only such a job needs the fitting code.

        say("Fits", *(f"  {line}" for line in planned_fits(job)), "")
    by_scan: dict[str, list[Task]] = {}
    for task in job.tasks:
        by_scan.setdefault(task.scan, []).append(task)
    if len(by_scan) > 1 or ranks or time:
        say("Each scan, if it ran alone", *aligned([_summary(name, tasks) for name, tasks in by_scan.items()]), "")
    chains = room.streams(job)
    each, more = size_text(room.rank_bytes(job.tasks)), size_text(room.results_bytes(job.tasks))
    totals = {
        "points": len(by_point),
        "chains": f"{sum(chains.values())} (more ranks than that would idle)",
        "memory": f"up to {each} for each rank, and {more} more for rank 0",
        "disk": f"up to {size_text(room.disk_bytes(job))} of checkpoints",
        "core-hours": _hours(forecast.core_seconds(job.tasks)),
    }
    if count > 1:
        totals["mem-per-cpu"] = f"{size_text(room.shared_bytes(job.tasks, count))}, if all {count} ranks share a node"
    title = "The job" if isinstance(job_path, Mapping) else job_path
    say(f"{title} is valid.", *(f"  {name:12}{text}" for name, text in totals.items()))
    if ranks or time:
        say(*(line if line.startswith("Warning") else f"  {line}" for line in allocations.advice(job, count, limit)))
    say(ROUGH)
    if any(not (task.stop.updates or task.stop.seconds) for task in job.tasks):
        say(ENDLESS)
    if warning := room.disk_warning(job, paths.expanded(out)):
        say(f"Warning: {warning}")
    return job


def _summary(scan: str, tasks: list[Task]) -> dict[str, str]:
    memory, hours = size_text(room.rank_bytes(tasks)), _hours(forecast.core_seconds(tasks))
    return {"scan": scan, "points": str(len({task.point for task in tasks})), "memory": memory, "core-hours": hours}


def _rules(stop: Stop) -> str:
    return " or ".join(f"{name} {value:.12g}" for name, value in vars(stop).items() if value is not None)


def _hours(span: forecast.Span) -> str:
    rounded = (float(f"{seconds / 3600:.2g}") for seconds in span)
    return " to ".join(dict.fromkeys(f"{hours:g}" for hours in rounded))
