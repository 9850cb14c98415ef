"""`entworm status` tells how far each point has come, as of its checkpoints."""

import functools
from collections.abc import Callable
from dataclasses import replace

from entworm import paths
from entworm.console import say
from entworm.errors import require_posix
from entworm.folder import lock
from entworm.folder.chains import Chains
from entworm.folder.checkpoints import Checkpoints
from entworm.folder.contents import FolderContents
from entworm.folder.history import History
from entworm.paths import PathLike
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.planning.overview import PointStatus, headed, summary
from entworm.planning.progress import Progress, overall
from entworm.results.table import aligned
from entworm.waiting import waiting

BySeed = dict[int | None, Progress]  # the progress of one part, by seed; the key None stands for all seeds together


def status(out: PathLike) -> list[PointStatus]:
    """Print a line for each point, and return them."""
    require_posix()
    history = History(paths.anchored(out))
    with waiting("reading the checkpoints"):
        contents = FolderContents(history)
        read = functools.cache(lambda part: _read(contents.chains[part]))
        points = {point: _status(point, contents, read) for point in dict.fromkeys(point for _, point in contents.rows)}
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
    return list(points.values())


def _status(point: Point, contents: FolderContents, read: Callable[[Point], BySeed]) -> PointStatus:
    """Each seed's job has its own work left, but the estimate is that of all chains."""
    by_part = {part: read(part) for part in parts(point)}
    jobs = [
        PointStatus.of_parts(tasks, {part: by_seed.get(seed) or Progress() for part, by_seed in by_part.items()})
        for seed, tasks in contents.tasks.get(point, {}).items()
    ]
    whole = overall(point, {part: by_seed[None] for part, by_seed in by_part.items()})
    return PointStatus(point, whole, sum(job.chains_left for job in jobs), sum(job.seconds_left for job in jobs))


def _read(chains: Chains) -> BySeed:
    snapshots, found = list(chains.measurements(by_charge=False)), BySeed()
    for seed in {each.seed for each in snapshots}:
        found[seed] = Progress.of((each for each in snapshots if each.seed == seed), estimate=True)
        found[seed].round = Checkpoints(chains.out, chains.point, seed).round()
    numbered = (replace(each, stream=number) for number, each in enumerate(snapshots))
    found[None] = next(iter(found.values())) if len(found) == 1 else Progress.of(numbered, estimate=True)
    return found
