"""`entworm gather`: from checkpoints to results.csv and results.h5. It takes no lock and changes no checkpoint."""

import logging
from collections.abc import Callable
from pathlib import Path

from entworm.errors import InputError
from entworm.folder.checkpoints import Checkpoints
from entworm.folder.history import History
from entworm.jobs.job import Job
from entworm.results.pooling import merge
from entworm.results.results import Results

log = logging.getLogger(__name__)


def gather(out: str | Path, drop: float = 0.0, rebin: int = 1) -> Results:
    """Merge what exists so far and save it, without the first `drop` of each chain and in bins `rebin` times longer."""
    if not 0 <= drop < 1:
        raise InputError(f"--drop is the fraction of each chain to leave out, from 0 up to 1, not {drop:g}")
    if rebin < 1:
        raise InputError(f"--rebin is the factor by which bins grow, 1 or more, not {rebin}")
    history = History(Path(out))
    return gather_job(history.job(), history, drop, rebin)


def gather_job(
    job: Job, history: History, drop: float = 0.0, rebin: int = 1, attend: Callable[[], None] = lambda: None
) -> Results:
    merged, unstarted = {}, 0
    for point, tasks in job.by_point.items():
        snapshots = []
        for snapshot in Checkpoints(history.out, point, job.seed).measurements():
            attend()
            snapshots.append(snapshot)
        unstarted += max(0, max(task.streams for task in tasks) - len(snapshots))
        if snapshots:
            merged[point] = merge(snapshots, drop, rebin)
    if unstarted:
        log.warning("entworm: skipped %d of the job's chains, which have no checkpoint yet", unstarted)
    rows = [(task.scan, merged[task.point]) for task in job.tasks if task.point in merged]
    results = Results(rows, {**history.provenance(job), "drop": drop, "rebin": rebin})
    results.save(history.out)
    return results
