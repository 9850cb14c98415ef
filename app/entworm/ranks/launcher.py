"""What the launcher (mpiexec, srun) says about this process, before MPI is asked."""

import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

# Most specific first: an mpiexec inside a Slurm job starts its own daemons as a job step.
_RANK = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "PALS_RANKID", "SLURM_PROCID")
_TASKS = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")
_MPIEXEC = ("mpiexec", "mpirun", "prterun")


def _first(names: tuple[str, ...]) -> int | None:
    return next((int(os.environ[name]) for name in names if os.environ.get(name, "").isdecimal()), None)


def rank() -> int:
    return _first(_RANK) or 0


def tasks() -> int | None:
    """How many copies of the command were started; None if a launcher is there but does not say."""
    return _first(_TASKS) or (None if _has_mpi_rank() else 1)


def terminal_width() -> int | None:
    """Of the terminal where the output ends up; None for a log.

    A rank's own output does not tell: MPICH always gives it a pipe, and Open MPI always a terminal.
    """
    if not _has_mpi_rank():
        return shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    with suppress(OSError):
        process = Path(f"/proc/{os.getppid()}")
        while not (process / "comm").read_text().startswith(_MPIEXEC):
            process = Path("/proc", (process / "stat").read_text().rpartition(")")[2].split()[1])
        output = os.readlink(process / "fd" / "1")
        if output.startswith(("/dev/pts/", "/dev/tty")):
            with os.fdopen(os.open(output, os.O_WRONLY | os.O_NOCTTY), "wb") as terminal:
                return os.get_terminal_size(terminal.fileno()).columns or 80
    return None


def _has_mpi_rank() -> bool:
    """Slurm's rank does not count: it is set in a batch script too, where a bare command is alone."""
    return _first(_RANK[:-1]) is not None
