"""`entworm status`: how far each point has come, as of its checkpoints."""

from dataclasses import replace

from entworm import paths
from entworm.console import say
from entworm.folder import lock
from entworm.folder.chains import Chains
from entworm.folder.checkpoints import Checkpoints
from entworm.folder.history import History
from entworm.folder.holdings import Holdings
from entworm.jobs.job import Task
from entworm.jobs.overview import PointStatus, headed, summary
from entworm.jobs.progress import Progress
from entworm.paths import PathLike
from entworm.results.table import aligned


def status(out: PathLike) -> list[PointStatus]:
    """Print a line for each point, and return them."""
    history = History(paths.anchored(out))
    holdings = Holdings(history)
    points = {point: _status(chains, holdings.tasks.get(point, {})) for point, chains in holdings.chains.items()}
    for _, heading, lines in headed(holdings.rows):
        say(heading, *aligned([line | points[point].cells() for point, line in lines.items()]), "")

    unfinished, runs = [point for point in points.values() if not point.finished], history.runs()
    say(summary(len(points), unfinished, runs[-1]["ranks"] if runs else 1))
    if merger := history.merger():
        say(f"Merged from {', '.join(merger.folders)}.")
    if holder := lock.holder(history.lock):
        say(f"Running: {holder}.")
    elif unfinished:
        say("Not running; `entworm run` goes on from here.")
    return list(points.values())


def _status(chains: Chains, tasks: dict[int, list[Task]]) -> PointStatus:
    """Each seed's job has its own work left, but the estimate is that of all chains."""
    snapshots, parts = list(chains.measurements()), []
    for seed, its_tasks in tasks.items():
        progress = Progress.of((each for each in snapshots if each.seed == seed), estimate=True)
        progress.round = Checkpoints(chains.out, chains.point, seed).round()
        parts.append(PointStatus.of(its_tasks, progress))
    if len(parts) == 1 and len(parts[0].progress.chains) == len(snapshots):
        return parts[0]
    whole = Progress.of((replace(each, stream=number) for number, each in enumerate(snapshots)), estimate=True)
    return PointStatus(
        chains.point, whole, sum(part.chains_left for part in parts), sum(part.seconds_left for part in parts)
    )
