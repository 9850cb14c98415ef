"""`entworm status`: how far each point has come, as of its checkpoints."""

from pathlib import Path

from entworm.campaign import lock
from entworm.campaign.checkpoints import Checkpoints
from entworm.campaign.history import History
from entworm.campaign.overview import PointStatus, scans, summary
from entworm.campaign.progress import Progress
from entworm.report.table import aligned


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
