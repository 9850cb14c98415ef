"""A job is checked whole before it runs, with the fits and the figures that it asks for."""

from collections.abc import Mapping
from typing import Any

from entworm.errors import InputError
from entworm.jobs import job as jobs
from entworm.jobs.job import Job
from entworm.paths import PathLike
from entworm.physics.bounds import Refusal


def load_job(path: PathLike | Mapping[str, Any], seed: int | None = None) -> Job:
    """Read a job from its file, or from a mapping with the same keys. `seed` overrides its own.

    It raises an InputError, with the file, line, key and cause, for anything that cannot run or be answered.
    """
    job = jobs.load_job(path, seed)
    if job.document and (job.questions.fits or job.questions.figures):
        from entworm.derived.questions.answers import check_job  # Only such a job needs the fitting code.

        try:
            check_job(job)
        except Refusal as refusal:
            raise InputError(job.document.complaint(refusal.keys, refusal.cause)) from None
    return job
