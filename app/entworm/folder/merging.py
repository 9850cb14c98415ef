"""A merge copies the chains of several folders into one. Its point's key, its seed and its stream identify a chain."""

import logging
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from entworm import storage
from entworm.errors import InputError
from entworm.folder.checkpoints import ChainName, Checkpoints, inventory, parse
from entworm.folder.history import History, MergeRecord
from entworm.jobs.job import Job
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.results.scans import ScanRow
from entworm.sampling.chain import Snapshot

UNLISTED = "unlisted"  # the scan of a point that no job names

log = logging.getLogger(__name__)


def with_runs(sources: Sequence[History]) -> list[History]:
    """Leave out the folders that are empty, as that of an array's task is which failed at its start. Name them."""
    if not sources:
        raise InputError("give at least one folder to merge")
    empty = [source for source in sources if not source.holds_run and not inventory(source.out)]
    for source in empty:
        if not source.out.is_dir() or len(empty) == len(sources) or {*os.listdir(source.out)} - {"history"}:
            raise InputError(f"{source.out} holds no run; give folders that `entworm run` got as --out")
    for source in empty:
        log.warning("entworm: %s holds no run, and is left out of the merge", source.out)
    return [source for source in sources if source not in empty]


def check_folders(sources: Sequence[History], target: History) -> None:
    out = Path(os.path.realpath(target.out))
    for source in sources:
        if out.is_relative_to(os.path.realpath(source.out)):
            raise InputError(f"--out {target.out} is, or lies in, the input {source.out}; choose a folder outside")
        if source.holds_run:
            source.jobs()  # This raises if they cannot be read.
    if target.holds_run and not target.merge_record():
        raise InputError(f"--out {target.out} holds a run; give it as an input, and a new folder as --out")


def merge_into(target: History, sources: Sequence[History]) -> None:
    """What `target` has from an earlier merge stays. Until the end it is marked as incomplete."""
    before = target.merge_record() or MergeRecord()
    target.save_merge_record(replace(before, complete=False))
    for partial in target.out.glob(f"chains/**/.*{storage.PARTIAL}"):
        partial.unlink()

    stores = _copy_chains(target, sources)
    for store in stores:
        rounds = filter(None, (replace(store, out=history.out).round() for history in (target, *sources)))
        if furthest := max(rounds, key=lambda each: each.most_updates, default=None):
            store.begin(furthest)

    jobs = [job for source in sources if source.holds_run for job in source.jobs()]
    listed: list[MergeRecord | Job] = [before, *_merge_records(sources), *jobs]
    rows = [row for each in listed for row in each.rows]
    # A point that no present job names takes the scan of an earlier job, if there is one.
    unnamed = {store.point for store in stores} - _parts(rows)
    earlier = [job for source in sources for job in source.earlier_jobs()]
    rows += [row for job in earlier for row in job.rows if unnamed & _parts([row])]
    unnamed -= _parts(rows)
    rows += [ScanRow(UNLISTED, store.point) for store in stores if store.point in unnamed]
    target.add_runs([run for source in sources for run in source.runs()])
    folders = dict.fromkeys([*before.folders, *(str(source.out) for source in sources)])
    texts = dict.fromkeys([*before.jobs, *(job.text for job in jobs)])
    target.save_merge_record(MergeRecord(list(folders), list(texts), list(dict.fromkeys(rows))))


def _copy_chains(target: History, sources: Sequence[History]) -> list[Checkpoints]:
    """Give the target the longest version of every chain, and list the checkpoints that it then has."""
    versions: dict[tuple[str, ChainName], list[Path]] = {}
    holders: Counter[tuple[str, ChainName]] = Counter()  # how many of the inputs have each chain
    # An earlier merge is meant to overlap with its own inputs.
    merged_before = {folder for merged in _merge_records(sources) for folder in merged.folders}
    for history in (target, *sources):
        for key, chains in inventory(history.out).items():
            for name, files in chains.items():
                both = (file.with_suffix(suffix) for file in files for suffix in (".h5", ".previous"))
                versions.setdefault((key, name), []).extend(dict.fromkeys(both))
                if history is not target and str(history.out) not in merged_before:
                    holders[key, name] += 1
    _warn_of_duplicates(holders)
    _warn_of_kept(
        [chain for chain, files in versions.items() if all(file.is_relative_to(target.out) for file in files)],
        target.out,
    )
    stores = (_copy_longest(key, name, files, target.out) for (key, name), files in versions.items())
    return list(dict.fromkeys(filter(None, stores)))


def _warn_of_duplicates(holders: Counter[tuple[str, ChainName]]) -> None:
    if extra := {chain: count - 1 for chain, count in holders.items() if count > 1}:
        seeds = sorted({seed for _, (seed, _) in extra})
        log.warning(
            "entworm: %d of the %d chains are duplicates and add nothing: the same point, stream and seed (%s) give "
            "the same numbers, so only the longest copy counts. For independent runs, give each its own `--seed`.",
            sum(extra.values()),
            holders.total(),
            _some(seeds),
        )


def _warn_of_kept(chains: Sequence[tuple[str, ChainName]], out: Path) -> None:
    if chains:
        log.warning(
            "entworm: %s keeps %d chains of an earlier merge that none of these inputs holds (%d points; seeds %s). "
            "If they were withdrawn, merge into a new folder.",
            out,
            len(chains),
            len({key for key, _ in chains}),
            _some(sorted({seed for _, (seed, _) in chains})),
        )


def _some(seeds: list[int]) -> str:
    return ", ".join(map(str, seeds[:8])) + (", ..." if len(seeds) > 8 else "")


def _merge_records(sources: Sequence[History]) -> list[MergeRecord]:
    return [merged for source in sources if (merged := source.merge_record())]


def _parts(rows: Sequence[ScanRow]) -> set[Point]:
    return {part for row in rows for part in parts(row.point)}


def _copy_longest(key: str, name: ChainName, files: list[Path], out: Path) -> Checkpoints | None:
    """Copy the longest version of a chain to `out`. A shorter one is its start, and so adds nothing."""
    versions = []
    for path in files:
        try:
            content = path.read_bytes()
            versions.append((parse(content, path, key, name), content, path))
        except FileNotFoundError:  # There is no previous one yet, or a live run is replacing the latest.
            continue
        except storage.DamagedFile as damage:
            log.warning("entworm: %s; another copy of that chain serves, if any", damage)
    if not versions:
        return None
    snapshot, content, path = max(versions, key=lambda version: _length(version[0]))
    store = Checkpoints(out, snapshot.point, snapshot.seed)
    latest, _ = store.files(snapshot.stream)
    if path != latest:
        latest.parent.mkdir(parents=True, exist_ok=True)
        storage.replace(latest, content)
    return store


def _length(snapshot: Snapshot) -> tuple[float, ...]:
    """The times break ties, so that the order of the inputs does not matter."""
    return snapshot.bins.updates, snapshot.cpu_seconds, snapshot.preparation_seconds
