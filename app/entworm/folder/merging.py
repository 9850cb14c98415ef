"""Copying the chains of several folders into one. A chain is its point's key, its seed and its stream."""

import logging
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from entworm import storage
from entworm.errors import InputError
from entworm.folder.checkpoints import Checkpoints, Name, inventory, parse
from entworm.folder.history import History, Merger
from entworm.jobs.job import Job
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.sampling.chain import Snapshot

UNLISTED = "unlisted"  # the scan of a point that no job names

log = logging.getLogger(__name__)


def refuse_unfit(sources: Sequence[History], target: History) -> None:
    if not sources:
        raise InputError("give at least one folder to merge")
    out = Path(os.path.realpath(target.out))
    for source in sources:
        if not source.holds_run and not inventory(source.out):
            raise InputError(f"{source.out} holds no run; give folders that `entworm run` got as --out")
        if out.is_relative_to(os.path.realpath(source.out)):
            raise InputError(f"--out {target.out} is, or lies in, the input {source.out}; choose a folder outside")
        if source.holds_run:
            source.jobs()
    if target.holds_run and not target.merger():
        raise InputError(f"--out {target.out} holds a run; give it as an input, and a new folder as --out")


def merge_into(target: History, sources: Sequence[History]) -> None:
    """What `target` has from an earlier merge stays. Until the end it is marked as incomplete."""
    before = target.merger() or Merger()
    target.save_merger(replace(before, complete=False))
    for partial in target.out.glob(f"chains/**/.*{storage.PARTIAL}"):
        partial.unlink()

    copies: dict[tuple[str, Name], list[Path]] = {}
    holders: Counter[tuple[str, Name]] = Counter()  # how many of the inputs have each chain
    # An earlier merge is meant to overlap with its own inputs.
    known = {folder for source in sources if (merger := source.merger()) for folder in merger.folders}
    for history in (target, *sources):
        for key, chains in inventory(history.out).items():
            for name, files in chains.items():
                both = (file.with_suffix(suffix) for file in files for suffix in (".h5", ".previous"))
                copies.setdefault((key, name), []).extend(dict.fromkeys(both))
                holders[key, name] += history is not target and str(history.out) not in known
    _name_duplicates(holders)
    stores = dict.fromkeys(filter(None, (_copy_longest(*chain, files, target.out) for chain, files in copies.items())))
    for store in stores:
        rounds = filter(None, (replace(store, out=history.out).round() for history in (target, *sources)))
        if furthest := max(rounds, key=lambda each: each.limit.updates, default=None):
            store.begin(furthest)

    jobs = [job for source in sources if source.holds_run for job in source.jobs()]
    rows = [*before.rows, *(row for source in sources if (merger := source.merger()) for row in merger.rows)]
    rows += _rows(jobs)
    unnamed = {store.point for store in stores} - _parts(rows)
    rows += [row for source in sources for row in _rows(source.earlier_jobs()) if unnamed & _parts([row])]
    unnamed -= _parts(rows)
    rows += [(UNLISTED, point) for point in dict.fromkeys(store.point for store in stores) if point in unnamed]
    target.add_runs([run for source in sources for run in source.runs()])
    target.save_merger(
        Merger(
            list(dict.fromkeys([*before.folders, *(str(source.out) for source in sources)])),
            list(dict.fromkeys([*before.jobs, *(job.text for job in jobs)])),
            list(dict.fromkeys(rows)),
        )
    )


def _name_duplicates(holders: Counter[tuple[str, Name]]) -> None:
    if extra := {chain: count - 1 for chain, count in holders.items() if count > 1}:
        seeds = sorted({seed for _, (seed, _) in extra})
        log.warning(
            "entworm: %d of the %d chains are duplicates and add nothing: the same point, stream and seed (%s) give "
            "the same numbers, so only the longest copy counts. For independent runs, give each its own `--seed`.",
            sum(extra.values()),
            holders.total(),
            ", ".join(map(str, seeds[:8])) + ", ..." * (len(seeds) > 8),
        )


def _parts(rows: Sequence[tuple[str, Point]]) -> set[Point]:
    return {part for _, point in rows for part in parts(point)}


def _rows(jobs: Sequence[Job]) -> list[tuple[str, Point]]:
    return [(task.scan, task.point) for job in jobs for task in job.tasks]


def _copy_longest(key: str, name: Name, files: list[Path], out: Path) -> Checkpoints | None:
    """The shorter copy of a chain is the start of the longer, so it adds nothing."""
    best: tuple[Snapshot, bytes, Path] | None = None
    for path in files:
        try:
            content = path.read_bytes()
            snapshot = parse(content, path, state=False)
        except FileNotFoundError:  # there is no previous one yet, or a live run is replacing the latest
            continue
        except storage.DamagedFile as damage:
            log.warning("entworm: %s; another copy of that chain serves, if any", damage)
            continue
        if (snapshot.point.key, (snapshot.seed, snapshot.stream)) != (key, name):
            raise InputError(f"{path} holds another chain than its name says; move it away")
        if best is None or _length(snapshot) > _length(best[0]):
            best = snapshot, content, path
    if best is None:
        return None
    snapshot, content, path = best
    store = Checkpoints(out, snapshot.point, snapshot.seed)
    latest, _ = store.files(snapshot.stream)
    if path != latest:
        latest.parent.mkdir(parents=True, exist_ok=True)
        storage.replace(latest, content)
    return store


def _length(snapshot: Snapshot) -> tuple[float, ...]:
    """The times break ties, so that the order of the inputs does not matter."""
    return snapshot.bins.updates, snapshot.cpu_seconds, snapshot.preparation_seconds
