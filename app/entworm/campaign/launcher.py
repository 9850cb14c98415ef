"""What the launcher (mpiexec, srun) says about this process, before MPI is asked."""

import os

# Most specific first: an mpiexec inside a Slurm job starts its own daemons as a job step.
_RANK = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "PALS_RANKID", "SLURM_PROCID")
_TASKS = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")


def _first(names: tuple[str, ...]) -> int | None:
    return next((int(os.environ[name]) for name in names if os.environ.get(name, "").isdecimal()), None)


def rank() -> int:
    return _first(_RANK) or 0


def tasks() -> int | None:
    """How many copies of the command were started; None if a launcher is there but does not say."""
    started = _first(_TASKS)
    # Slurm sets its rank in a batch script too, where a bare command is alone.
    return 1 if started is None and _first(_RANK[:-1]) is None else started
