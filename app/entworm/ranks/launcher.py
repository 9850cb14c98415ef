"""What the launcher (mpiexec, srun) says about this process, before MPI is asked."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from entworm import console

# Most specific first: an mpiexec inside a Slurm job starts its own daemons as a job step.
_RANK = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "PALS_RANKID", "SLURM_PROCID")
_TASKS = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")
_MPIEXEC = ("mpiexec", "mpirun", "prterun")
_STARTERS = (*_MPIEXEC, "hydra_pmi_proxy", "orted", "prted", "palsd", "slurmstepd")
_SHELLS = ("sh", "bash", "dash", "zsh", "ksh", "csh", "tcsh", "fish")
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def rank() -> int:
    return 0 if is_bystander() else _first(_RANK) or 0


def tasks() -> int | None:
    """How many copies of the command were started; None if a launcher is there but does not say."""
    return 1 if is_bystander() else _first(_TASKS) or (None if _has_mpi_rank() else 1)


def is_pool_worker() -> bool:
    return "multiprocessing" in sys.modules and sys.modules["multiprocessing"].parent_process() is not None


def is_bystander() -> bool:
    """Whether the launcher's variables were only inherited: by a pool's worker, or from `srun --pty bash`."""
    if is_pool_worker():
        return True
    if "SLURM_PTY_PORT" not in os.environ:
        return False
    with suppress(OSError):
        if task := _task():
            program, *options = (task / "cmdline").read_text(errors="replace").rstrip("\0").split("\0")
            return Path(program).name.lstrip("-") in _SHELLS and all(word.startswith("-") for word in options)
    return True


def is_task() -> bool:
    """Whether a launcher started several tasks, and this very process is one: no script stands between."""
    return tasks() != 1 and _task() == Path(f"/proc/{os.getpid()}")


@contextmanager
def one_thread() -> Iterator[None]:
    """A BLAS that is loaded within starts no threads: the other cores belong to the other ranks."""
    before = {name: os.environ.get(name) for name in _THREADS}
    os.environ.update(dict.fromkeys(_THREADS, "1"))
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


def terminal_width() -> int | None:
    """Of the terminal where the output ends up; None for a log.

    A rank's own output does not tell: MPICH always gives it a pipe, and Open MPI always a terminal.
    """
    if not _has_mpi_rank() or is_bystander():
        return shutil.get_terminal_size().columns if console.outlet().isatty() else None
    with suppress(OSError, StopIteration):
        mpiexec = next(process for process in _lineage() if _name(process).startswith(_MPIEXEC))
        output = os.readlink(mpiexec / "fd" / "1")
        if output.startswith(("/dev/pts/", "/dev/tty")):
            with os.fdopen(os.open(output, os.O_WRONLY | os.O_NOCTTY), "wb") as terminal:
                return os.get_terminal_size(terminal.fileno()).columns or 80
    return None


def _first(names: tuple[str, ...]) -> int | None:
    return next((int(os.environ[name]) for name in names if os.environ.get(name, "").isdecimal()), None)


def _has_mpi_rank() -> bool:
    """Slurm's rank does not count: it is set in a batch script too, where a bare command is alone."""
    return _first(_RANK[:-1]) is not None


def _lineage() -> Iterator[Path]:
    """This process and its ancestors, as folders of /proc."""
    pid = os.getpid()
    while pid:
        yield (process := Path(f"/proc/{pid}"))
        pid = int((process / "stat").read_bytes().rpartition(b")")[2].split()[1])


def _name(process: Path) -> str:
    return (process / "comm").read_text(errors="replace")


def _task() -> Path | None:
    """The process that the nearest launcher started: this one or an ancestor."""
    below = None
    with suppress(OSError):  # many clusters hide other users' processes, and Slurm's daemon is root's
        for process in _lineage():
            if _name(process).startswith(_STARTERS):
                break
            below = process
        else:
            return None
    return below
