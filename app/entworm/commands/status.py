"""`entworm status` tells how far each point has come, as of its checkpoints."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from entworm import paths
from entworm.console import say
from entworm.errors import require_posix
from entworm.folder import lock
from entworm.folder.checkpoints import Checkpoints, inventory
from entworm.folder.contents import FolderContents
from entworm.folder.history import History
from entworm.paths import PathLike
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.planning.overview import PointStatus, headed, summary
from entworm.planning.progress import Progress, overall
from entworm.results.table import aligned
from entworm.waiting import waiting


def status(out: PathLike) -> list[PointStatus]:
    """Print a line for each point, and return them."""
    require_posix()
    history = History(paths.anchored(out))
    with waiting("reading the checkpoints"):
        contents = FolderContents(history)
        points = _statuses(contents)
    for _, heading, lines in headed(contents.rows):
        say(heading, *aligned([line | points[point].cells() for point, line in lines.items()]), "")

    unfinished, runs = [point for point in points.values() if not point.finished], history.runs()
    say(summary(len(points), unfinished, runs[-1]["ranks"] if runs else 1))
    if merged := history.merge_record():
        say(f"Merged from {', '.join(merged.folders)}.")
    if holder := lock.holder(history.lock):
        say(f"Running: {holder}.")
    elif unfinished:
        say("Not running; `entworm run` goes on from here.")
    for line in _outdated(history.out):
        say(line)
    return list(points.values())


def _outdated(out: Path) -> Iterator[str]:
    """Say whether the results lag behind the chains, and the report behind either."""

    def written(*files: Path) -> float:
        times = []
        for file in files:
            with suppress(OSError):  # A running job may just be replacing it.
                times.append(file.stat().st_mtime)
        return max(times, default=0)

    chains = written(*(files[0] for names in inventory(out).values() for files in names.values()))
    results, report = written(out / "results.h5"), written(out / "report.html")
    if 0 < results < chains:
        yield "The results are older than the chains; `entworm gather` renews them."
    if 0 < report < max(chains, results):
        yield f"The report is older than the {'results' if report < results else 'chains'}; `entworm report` renews it."


def _statuses(contents: FolderContents) -> dict[Point, PointStatus]:
    """Each seed's job has its own work left, but the estimate is that of all chains."""
    by_seed: dict[tuple[Point, int], Progress] = defaultdict(Progress)  # by part and seed
    pooled: dict[Point, Progress] = {}  # by part
    for part, chains in contents.chains.items():
        snapshots = list(chains.measurements())
        seeds = list({each.seed for each in snapshots})
        for seed in seeds:
            by_seed[part, seed] = Progress.of((each for each in snapshots if each.seed == seed), estimate=True)
            by_seed[part, seed].round = Checkpoints(chains.out, part, seed).round()
        numbered = (replace(each, stream=number) for number, each in enumerate(snapshots))
        pooled[part] = by_seed[part, seeds[0]] if len(seeds) == 1 else Progress.of(numbered, estimate=True)

    statuses = {}
    for point in dict.fromkeys(row.point for row in contents.rows):
        jobs = [
            PointStatus.of(tasks, {part: by_seed[part, seed] for part in parts(point)})
            for seed, tasks in contents.tasks.get(point, {}).items()
        ]
        chains_left, seconds_left = sum(job.chains_left for job in jobs), sum(job.seconds_left for job in jobs)
        statuses[point] = PointStatus(point, overall(point, pooled), chains_left, seconds_left)
    return statuses
