"""What a folder's results are made of: the chains of its job, or all its chains if it was merged."""

import logging
from collections.abc import Iterable

from entworm.folder.chains import Chains
from entworm.folder.checkpoints import inventory
from entworm.folder.history import History
from entworm.jobs.job import Job, Task
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.results.point_result import PointResult
from entworm.results.results import Results
from entworm.results.summed import result_of

log = logging.getLogger(__name__)


class Holdings:
    def __init__(self, history: History, job: Job | None = None) -> None:
        """`job` saves reading the folder's own. Chains that are left out are named in the log."""
        self._history, merger = history, history.merger()
        self.jobs = history.jobs() if merger or job is None else [job]
        self.tasks: dict[Point, dict[int, list[Task]]] = {}  # by seed
        self._streams: dict[Point, dict[int, int]] = {}  # of each part, by seed
        for each in self.jobs:
            for task in each.tasks:
                self.tasks.setdefault(task.point, {}).setdefault(each.seed, []).append(task)
                for part in parts(task.point):
                    streams = self._streams.setdefault(part, {})
                    streams[each.seed] = max(streams.get(each.seed, 0), task.streams)
        rows = [(task.scan, task.point) for each in self.jobs for task in each.tasks]
        self.rows = list(dict.fromkeys([*(merger.rows if merger else []), *rows]))

        found = inventory(history.out)
        self.chains: dict[Point, Chains] = {}  # of each part
        other_seeds: set[int] = set()
        for point in dict.fromkeys(part for _, whole in self.rows for part in parts(whole)):
            names = found.pop(point.key, {})
            used = tuple(name for name in sorted(names) if merger or name[0] in self._streams[point])
            other_seeds.update(seed for seed, _ in names.keys() - used)
            self.chains[point] = Chains(history.out, point, used)
        if found:  # the user was told of points that a job dropped
            for earlier in history.earlier_jobs():
                for part in (part for point in earlier.by_point for part in parts(point)):
                    found.pop(part.key, None)
        self._name_strays(sorted(other_seeds), sorted(found))

    def results(self, analysed: Iterable[PointResult | None], drop: float, rebin: int) -> Results:
        found = {result.point: result for result in analysed if result}
        if unstarted := sum(map(self._unstarted, self._streams)):
            log.warning("entworm: skipped %d of the job's chains, which have no checkpoint yet", unstarted)
        provenance = self._history.provenance(self.jobs[0] if self.jobs else None)
        if self._history.merger():
            provenance["seeds"] = str(sorted({seed for chains in self.chains.values() for seed, _ in chains.names}))
        whole = {point: result_of(point, found) for _, point in self.rows}
        rows = [(scan, result) for scan, point in self.rows if (result := whole[point])]
        return Results(rows, {**provenance, "drop": drop, "rebin": rebin})

    def _unstarted(self, point: Point) -> int:
        streams = self._streams[point]
        return sum(streams.values()) - sum(stream < streams.get(seed, 0) for seed, stream in self.chains[point].names)

    def _name_strays(self, seeds: list[int], keys: list[str]) -> None:
        kinds = [f"seed {seed}" for seed in seeds] + [f"the unknown point {key}" for key in keys]
        if kinds:
            log.warning(
                "entworm: the chains of %s are not this job's, and are left out; "
                "`entworm merge %s --out NEW` combines all that the folder holds",
                ", ".join(kinds[:8]) + (f" and {len(kinds) - 8} more" if kinds[8:] else ""),
                self._history.out,
            )
