"""`entworm check`: what a job would run and need. It runs nothing and writes nothing."""

from pathlib import Path

from entworm.jobs import forecast
from entworm.jobs.job import Job, Stop, load_job
from entworm.jobs.overview import scans
from entworm.results.table import aligned

ENDLESS = (
    "`stop: {error}` alone has no bound: an estimate that keeps its warning never ends. "
    "Add `seconds` before an unattended run."
)
ROUGH = (
    "Times are exact where `seconds` decides, and rules of thumb elsewhere. For measured ones, run the job for a while "
    "and call `entworm status`."
)


def check(job_path: str | Path) -> Job:
    """Print the points of a job with their memory and time. Raises InputError if it cannot run."""
    job = load_job(job_path)
    by_point = job.by_point
    seconds = {point: forecast.core_seconds(tasks) for point, tasks in by_point.items()}
    first_task = {task.scan: task for task in reversed(job.tasks)}
    for scan, heading, points in scans(job):
        lines = [
            cells
            | {"sites": str(point.lattice.sites), "memory": _size(forecast.rank_bytes(point))}
            | {"core-hours": _hours(seconds[point]) if by_point[point][0].scan == scan else "counted above"}
            for point, cells in points.items()
        ]
        task = first_task[scan]
        print(heading, f"  streams {task.streams}, stop at {_rules(task.stop)}", *aligned(lines), "", sep="\n")

    chains = {point: max(task.streams for task in tasks) for point, tasks in by_point.items()}
    low, high = map(sum, zip(*seconds.values(), strict=True))
    disk = sum(2 * count * forecast.chain_bytes(point) for point, count in chains.items())
    totals = {
        "points": len(chains),
        "chains": f"{sum(chains.values())} (more ranks than that would idle)",
        "memory": f"up to {_size(max(map(forecast.rank_bytes, chains)))} for each rank",
        "disk": f"up to {_size(disk)} of checkpoints",
        "core-hours": _hours((low, high)),
    }
    print(f"{job_path} is valid.", *(f"  {name:12}{text}" for name, text in totals.items()), ROUGH, sep="\n")
    if any(task.stop == Stop(error=task.stop.error) for task in job.tasks):
        print(ENDLESS)
    return job


def _rules(stop: Stop) -> str:
    return " or ".join(f"{name} {value:.12g}" for name, value in vars(stop).items() if value is not None)


def _hours(span: forecast.Span) -> str:
    rounded = (float(f"{seconds / 3600:.2g}") for seconds in span)
    return " to ".join(dict.fromkeys(f"{hours:g}" for hours in rounded))


def _size(size: int) -> str:
    return f"{size / 2**30:.1f} GiB" if size >= 2**30 else f"{size / 2**20:.{0 if size > 10 * 2**20 else 1}f} MiB"
