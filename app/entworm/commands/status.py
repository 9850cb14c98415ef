"""`entworm status`: how far each point has come, as of its checkpoints."""

from pathlib import Path

from entworm.folder import lock
from entworm.folder.checkpoints import Checkpoints
from entworm.folder.history import History
from entworm.jobs.overview import PointStatus, scans, summary
from entworm.jobs.progress import Progress
from entworm.results.table import aligned


def status(out: str | Path) -> list[PointStatus]:
    """Print a line for each point, and return them."""
    history = History(Path(out))
    job = history.job()
    points = {}
    for point, tasks in job.by_point.items():
        snapshots = Checkpoints(history.out, point, job.seed).measurements()
        points[point] = PointStatus.of(tasks, Progress.of(snapshots, estimate=True))
    for _, heading, lines in scans(job):
        print(heading, *aligned([line | points[point].cells() for point, line in lines.items()]), "", sep="\n")

    unfinished, runs = [point for point in points.values() if not point.finished], history.runs()
    print(summary(len(points), unfinished, runs[-1]["ranks"] if runs else 1))
    if holder := lock.holder(history.lock):
        print(f"Running: {holder}.")
    elif unfinished:
        print("Not running; `entworm run` goes on from here.")
    return list(points.values())
