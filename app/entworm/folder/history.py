"""DIR/history holds the folder's job, a record of each run, and the results of the jobs that the folder had before."""

import itertools
import json
import logging
import os
import platform
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from entworm import __version__, paths, storage
from entworm.errors import InputError
from entworm.folder.origin import origin, source_hash
from entworm.jobs.job import Job, load_job, parse_job
from entworm.physics.point import Point
from entworm.results.scans import ScanRow

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class MergeRecord:
    """This records what `entworm merge` put into a folder. All chains of such a folder count, whatever their seed."""

    folders: list[str] = field(default_factory=list)
    jobs: list[str] = field(default_factory=list)  # their texts
    rows: list[ScanRow] = field(default_factory=list)
    complete: bool = True


class History:
    def __init__(self, out: Path) -> None:
        self.out, self.folder = out, out / "history"
        self.lock = self.folder / "lock"
        self.failure = self.folder / "failure.txt"
        self._job, self._runs = self.folder / "job.yaml", self.folder / "runs.jsonl"
        self._merge_file = self.folder / "merged.json"

    @property
    def holds_run(self) -> bool:
        return self._job.is_file() or self._merge_file.is_file()

    def create(self) -> None:
        paths.make_folder(self.folder, f"--out {self.out}")

    def create_for_results(self) -> None:
        """Make the folder, to take the results or the report of another one."""
        if self.holds_run:
            raise InputError(f"--out {self.out} holds a run of its own, whose results would be lost; choose another")
        paths.make_folder(self.out, f"--out {self.out}")

    def job(self) -> Job:
        if not self._job.is_file():
            raise InputError(f"{self.out} holds no run; give the folder that `entworm run` got as --out")
        return load_job(self._job)

    def jobs(self) -> list[Job]:
        """Give the folder's job, or all that were merged into it."""
        merged = self.merge_record()
        if merged and not merged.complete:
            raise InputError(f"the merge into {self.out} is unfinished; run that `entworm merge` again")
        return [parse_job(text, self._merge_file) for text in merged.jobs] if merged else [self.job()]

    def earlier_jobs(self) -> list[Job]:
        jobs = []
        for path in sorted(self.folder.glob("earlier*/job.yaml")):
            with suppress(InputError):
                jobs.append(load_job(path))
        return jobs

    def merge_record(self) -> MergeRecord | None:
        if not self._merge_file.is_file():
            return None
        try:
            stored = json.loads(self._merge_file.read_bytes())
            stored["rows"] = [
                ScanRow(scan, Point.from_json(point), tuple(map(tuple, labels)))
                for scan, point, *labels in stored["rows"]
            ]
            return MergeRecord(**stored)
        except (ValueError, KeyError, TypeError):
            advice = "remove it, and merge this folder into a new one"
            raise InputError(f"{self._merge_file} is damaged; {advice}") from None

    def save_merge_record(self, merged: MergeRecord) -> None:
        rows = [(scan, point.to_json(), *labels) for scan, point, labels in merged.rows]
        storage.replace(self._merge_file, json.dumps(vars(merged) | {"rows": rows}, indent=1).encode())

    def runs(self) -> list[dict[str, Any]]:
        runs = []
        with suppress(FileNotFoundError):
            for line in self._runs.read_bytes().splitlines():
                with suppress(ValueError):  # A damaged record must not stop a run.
                    runs.append(json.loads(line))
        return runs

    def record(self, job: Job, ranks: int, mpi: str) -> None:
        """Note that a run of `job` starts."""
        run = {
            "started": datetime.now(UTC).isoformat(timespec="seconds"),
            "host": platform.node(),
            "slurm_job": os.environ.get("SLURM_JOB_ID", ""),
            "ranks": ranks,
            "mpi": mpi,
            "entworm": __version__,
            **origin(),
            "python": platform.python_version(),
            **{package: metadata.version(package) for package in ("numpy", "numba", "h5py", "mpi4py")},
        }
        with storage.staged({self._job: job.text.encode(), self._runs: _lines([*self.runs(), run])}):
            if merged := self.merge_record():
                others = [each.text for each in self.jobs() if not _extends(job, each)]
                rows = list(dict.fromkeys([*merged.rows, *job.rows]))
                self.save_merge_record(replace(merged, jobs=[job.text, *others], rows=rows))
            else:
                self._make_way_for(job)

    def add_runs(self, runs: list[dict[str, Any]]) -> None:
        """Add the runs of other folders. A copied folder has the runs of its original, which are listed once."""
        distinct = {json.dumps(run): run for run in [*self.runs(), *runs]}
        storage.replace(self._runs, _lines(sorted(distinct.values(), key=lambda run: run.get("started", ""))))

    def provenance(self, job: Job | None) -> dict[str, Any]:
        """Give the latest run's record, the job, and as JSON the records of all runs and of a merge."""
        runs = self.runs()
        found = dict(runs[-1]) if runs else {}
        if job:
            found.update(job=job.text, seed=job.seed if job.seed < 2**63 else str(job.seed))
        found["seeding"] = "numpy.random.SeedSequence(seed, spawn_key=(int(point.key, 16), stream))"
        found.update(gathered_by=__version__, gathered_by_source=source_hash(), runs=json.dumps(runs))
        if merged := self.merge_record():
            found.update(merged_from=json.dumps(merged.folders), jobs=json.dumps(merged.jobs))
        return found

    def _make_way_for(self, job: Job) -> None:
        """Set the folder's job and results aside, unless `job` extends that job."""
        with suppress(InputError):
            if _extends(job, self.job()):
                return
        files = [path for path in (self.out / "results.csv", self.out / "results.h5", self._job) if path.exists()]
        if files:
            candidates = (self.folder / f"earlier{number}" for number in itertools.count(1))
            archive = next(path for path in candidates if not path.exists())
            archive.mkdir()
            for path in files:
                path.replace(archive / path.name)
            log.warning(
                "entworm: this job drops points of the one before it, or has another seed. That job and its results "
                "are now in %s; its chains stay where they are, and running it again uses them.",
                archive,
            )


def _lines(runs: list[dict[str, Any]]) -> bytes:
    return "".join(json.dumps(each) + "\n" for each in runs).encode()


def _extends(job: Job, before: Job) -> bool:
    return before.seed == job.seed and before.by_point.keys() <= job.by_point.keys()
