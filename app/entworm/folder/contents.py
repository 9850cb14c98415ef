"""A folder's results are made of the chains of its job, or of all its chains if it was merged."""

import logging
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from entworm import storage
from entworm.errors import InputError
from entworm.folder.checkpoints import ChainName, Chains, inventory
from entworm.folder.history import History
from entworm.jobs.job import Job, Task
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.results import hdf5
from entworm.results.point_result import PointResult
from entworm.results.results import Results
from entworm.results.summed import result_of

log = logging.getLogger(__name__)


class FolderContents:
    def __init__(self, history: History, job: Job | None = None) -> None:
        """Giving `job` saves reading the folder's own. Chains that are left out are named in the log."""
        self._history, self._merged = history, history.merge_record()
        self.jobs = history.jobs() if self._merged or job is None else [job]
        self.tasks: dict[Point, dict[int, list[Task]]] = {}  # by point and seed
        asked: dict[Point, set[ChainName]] = defaultdict(set)  # the chains that the jobs ask for, by part
        self._drops: dict[Point, float] = defaultdict(float)  # by part: the largest that a scan asks for
        rows = list(self._merged.rows) if self._merged else []
        for each in self.jobs:
            rows += each.rows
            for task in each.tasks:
                self.tasks.setdefault(task.point, {}).setdefault(each.seed, []).append(task)
                for part in parts(task.point):
                    asked[part].update((each.seed, stream) for stream in range(task.streams))
                    self._drops[part] = max(self._drops[part], task.drop)
        # A merge may have a row from a job that was typed out, and again from one with variables.
        labelled = {row[:2] for row in rows if row.labels}
        self.rows = [row for row in dict.fromkeys(rows) if row.labels or row[:2] not in labelled]

        found = inventory(history.out)
        self.unstarted = sum(len(names.difference(found.get(part.key, ()))) for part, names in asked.items())
        self.chains: dict[Point, Chains] = {}  # by part
        other_seeds: set[int] = set()
        for part in dict.fromkeys(part for row in self.rows for part in parts(row.point)):
            names = found.pop(part.key, {})
            used = tuple((seed, stream) for seed, stream in sorted(names) if self._merged or seed == self.jobs[0].seed)
            other_seeds.update(seed for seed, _ in names.keys() - used)
            self.chains[part] = Chains(history.out, part, used)
        if found:  # The user has already been told of the points that a job dropped.
            for earlier in history.earlier_jobs():
                for part in (part for point in earlier.by_point for part in parts(point)):
                    found.pop(part.key, None)
        self._warn_of_unused(sorted(other_seeds), sorted(found))

    def drop_of(self, part: Point, least: float) -> float:
        """Give the share of a part's chains to leave out: what its scans ask for, or `least` if that is more."""
        return max(self._drops[part], least)

    def results(self, analysed: Iterable[PointResult | None], drop: float, rebin: int) -> Results:
        found = {result.point: result for result in analysed if result}
        if self.unstarted:
            log.warning("entworm: skipped %d of the job's chains, which have no checkpoint yet", self.unstarted)
        provenance = self._history.provenance(self.jobs[0] if self.jobs else None)
        if self._merged:
            provenance["seeds"] = str(sorted({seed for chains in self.chains.values() for seed, _ in chains.names}))
        whole = {point: result_of(point, found) for point in dict.fromkeys(row.point for row in self.rows)}
        rows = [(row.scan, result) for row in self.rows if (result := whole[row.point])]
        labels = [row.labels for row in self.rows if whole[row.point]]
        return Results(rows, {**provenance, "drop": drop, "rebin": rebin}, labels if any(labels) else [])

    def _warn_of_unused(self, seeds: list[int], keys: list[str]) -> None:
        kinds = [f"seed {seed}" for seed in seeds] + [f"the unknown point {key}" for key in keys]
        if kinds:
            log.warning(
                "entworm: the chains of %s are not this job's, and are left out; "
                "`entworm merge %s --out NEW` combines all that the folder holds",
                ", ".join(kinds[:8]) + (f" and {len(kinds) - 8} more" if kinds[8:] else ""),
                self._history.out,
            )


def save(results: Results, folder: Path) -> None:
    """Save results in the place of earlier ones, and say so if those had left out more."""
    before = {}
    with suppress(OSError, storage.DamagedFile, InputError):
        before = storage.read(folder / "results.h5", hdf5.KIND, hdf5.VERSION, skip=("table", "points"))["provenance"]
    results.save(folder)
    undone = [
        f"--{name} {before[name]:g}" for name in ("drop", "rebin") if before.get(name, 0) > results.provenance[name]
    ]
    if undone:
        log.warning(
            "entworm: the results before these were gathered with %s, which is now undone. Gather so again, "
            "or keep a drop for good with `drop:` in a scan; then make the report anew.",
            " ".join(undone),
        )
