"""DIR/history: the job that the folder serves, what ran it, and the results of jobs that it served before."""

import itertools
import json
import logging
import os
import platform
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from entworm import __version__, storage
from entworm.errors import InputError
from entworm.jobs.job import Job, load_job

log = logging.getLogger(__name__)


class History:
    def __init__(self, out: Path) -> None:
        self.out, self.folder = out, out / "history"
        self.lock = self.folder / "lock"
        self.failure = self.folder / "failure.txt"
        self._job, self._runs = self.folder / "job.yaml", self.folder / "runs.jsonl"

    def create(self) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except (FileExistsError, NotADirectoryError, PermissionError) as error:
            raise InputError(f"--out {self.out} cannot be the output folder: {error.strerror}") from None

    def job(self) -> Job:
        if not self._job.is_file():
            raise InputError(f"{self.out} holds no run; give the folder that `entworm run` got as --out")
        return load_job(self._job)

    def runs(self) -> list[dict[str, Any]]:
        runs = []
        with suppress(FileNotFoundError):
            for line in self._runs.read_bytes().splitlines():
                with suppress(ValueError):  # a damaged record must not stop a campaign
                    runs.append(json.loads(line))
        return runs

    def record(self, job: Job, ranks: int, mpi: str) -> None:
        """Note that a run of `job` starts."""
        if not self._is_extended_by(job):
            self._set_aside()
        storage.replace(self._job, job.text.encode())
        run = {
            "started": datetime.now(UTC).isoformat(timespec="seconds"),
            "host": platform.node(),
            "slurm_job": os.environ.get("SLURM_JOB_ID", ""),
            "ranks": ranks,
            "mpi": mpi,
            "entworm": __version__,
            "python": platform.python_version(),
            **{package: metadata.version(package) for package in ("numpy", "numba", "h5py", "mpi4py")},
        }
        storage.replace(self._runs, "".join(json.dumps(each) + "\n" for each in [*self.runs(), run]).encode())

    def provenance(self, job: Job) -> dict[str, Any]:
        """The latest run's record, and those of all runs as JSON."""
        runs = self.runs()
        return {
            **(runs[-1] if runs else {}),
            "job": job.text,
            "seed": job.seed if job.seed < 2**63 else str(job.seed),
            "seeding": "numpy.random.SeedSequence(seed, spawn_key=(int(point.key, 16), stream))",
            "gathered_by": __version__,
            "runs": json.dumps(runs),
        }

    def _is_extended_by(self, job: Job) -> bool:
        try:
            before = self.job()
        except InputError:
            return False
        return before.seed == job.seed and before.by_point.keys() <= job.by_point.keys()

    def _set_aside(self) -> None:
        files = [path for path in (self.out / "results.csv", self.out / "results.h5", self._job) if path.exists()]
        if files:
            shelves = (self.folder / f"earlier{number}" for number in itertools.count(1))
            shelf = next(path for path in shelves if not path.exists())
            shelf.mkdir()
            for path in files:
                path.replace(shelf / path.name)
            log.warning(
                "entworm: this job drops points of the one before it, or has another seed. That job and its results "
                "are now in %s; its chains stay where they are, and running it again uses them.",
                shelf,
            )
