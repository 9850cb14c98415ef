"""What the launcher (mpiexec, srun) says about this process, before MPI is asked."""

import os
import select
import shutil
import signal
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from entworm import console

# Most specific first: an mpiexec inside a Slurm job starts its own daemons as a job step.
_RANK = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "PALS_RANKID", "SLURM_PROCID")
_TASKS = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")
_MPIEXEC = ("mpiexec", "mpirun", "prterun")
_STARTERS = (*_MPIEXEC, "hydra_pmi_proxy", "orted", "prted", "palsd", "slurmstepd")
_SHELLS = ("sh", "bash", "dash", "zsh", "ksh", "csh", "tcsh", "fish")
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_UNSEEN = (OSError, psutil.Error)  # a process may have ended, or be another user's

_watched: list[tuple[int, psutil.Process]] = []  # this process and its wrapper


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
    with suppress(*_UNSEEN, ValueError):
        if task := _task():
            program, *options = task.cmdline()
            return Path(program).name.lstrip("-") in _SHELLS and all(word.startswith("-") for word in options)
    return True


def is_task() -> bool:
    """Whether a launcher started several tasks, and this command is one: at most a wrapper stands between.

    Another script may run the command on some ranks only, and those would wait for the rest.
    """
    task = _task() if tasks() != 1 else None
    return task is not None and (task.pid == os.getpid() or _is_wrapper(task))


def watch_wrapper() -> None:
    """Note the outermost process that stands in for this one, as a container's start script does."""
    if _watched:
        return
    wrappers = _below_launcher()[0][1:]
    if tasks() == 1 or not _task():
        outlives = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN  # as under nohup
        wrappers = [] if outlives else list(filter(_is_wrapper, wrappers))
    _watched[:] = [(os.getpid(), wrapper) for wrapper in wrappers[-1:]]


def is_orphan() -> bool:
    """Whether the watched wrapper has ended."""
    return any(pid == os.getpid() and _has_ended(wrapper) for pid, wrapper in _watched)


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
    with suppress(*_UNSEEN, StopIteration):
        output = os.readlink(_output_of(_MPIEXEC))
        if output.startswith(("/dev/pts/", "/dev/tty")):
            with os.fdopen(os.open(output, os.O_WRONLY | os.O_NOCTTY), "wb") as terminal:
                return os.get_terminal_size(terminal.fileno()).columns or 80
    return None


def has_lost_its_reader() -> bool:
    """Whether mpiexec prints into a closed pipe, as after `| head`. One more line would kill it, and so the ranks."""
    if _has_mpi_rank() and not is_bystander():
        with suppress(*_UNSEEN, StopIteration):
            if stat.S_ISFIFO(os.stat(output := _output_of(_MPIEXEC)).st_mode):
                with os.fdopen(os.open(output, os.O_WRONLY | os.O_NONBLOCK), "wb") as pipe:
                    (poll := select.poll()).register(pipe, select.POLLERR)
                    return bool(poll.poll(0))
    return False


def _first(names: tuple[str, ...]) -> int | None:
    return next((int(os.environ[name]) for name in names if os.environ.get(name, "").isdecimal()), None)


def _has_mpi_rank() -> bool:
    """Slurm's rank does not count: it is set in a batch script too, where a bare command is alone."""
    return _first(_RANK[:-1]) is not None


def _lineage() -> Iterator[psutil.Process]:
    """This process and its ancestors."""
    pid = os.getpid()
    while pid:
        yield (process := psutil.Process(pid))
        pid = process.ppid()


def _output_of(names: tuple[str, ...]) -> str:
    """The standard output of the nearest such ancestor. Only Linux shows it."""
    return next(f"/proc/{process.pid}/fd/1" for process in _lineage() if process.name().startswith(names))


def _below_launcher() -> tuple[list[psutil.Process], bool]:
    """This process and its ancestors up to the nearest launcher, and whether there may be one."""
    below = []
    with suppress(*_UNSEEN):  # many clusters hide other users' processes, and Slurm's daemon is root's
        for process in _lineage():
            if process.name().startswith(_STARTERS):
                break
            below.append(process)
        else:
            return below, False
    return below, True


def _task() -> psutil.Process | None:
    """The process that the nearest launcher started: this one or an ancestor."""
    below, launched = _below_launcher()
    return below[-1] if launched and below else None


def _is_wrapper(process: psutil.Process) -> bool:
    """Whether it was given this command's arguments."""
    with suppress(*_UNSEEN):
        return bool(ours := sys.argv[1:]) and process.cmdline()[-len(ours) :] == ours
    return False


def _has_ended(process: psutil.Process) -> bool:
    """By its status alone: `is_running` takes a step of the clock for another process."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except _UNSEEN as error:
        return isinstance(error, psutil.NoSuchProcess)
