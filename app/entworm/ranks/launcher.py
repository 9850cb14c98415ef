"""What the launcher (mpiexec, srun) says about this process, before MPI is asked.

A *wrapper* is a script that stands in for the command and passes its arguments on, as a container's start script does.
"""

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

# The most specific come first, because an mpiexec inside a Slurm job starts its own daemons as a job step.
_RANK = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "PALS_RANKID", "SLURM_PROCID")
_TASKS = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")
_MPIEXEC = ("mpiexec", "mpirun", "prterun")
_STARTERS = (*_MPIEXEC, "hydra_pmi_proxy", "orted", "prted", "palsd", "slurmstepd")
_SHELLS = ("sh", "bash", "dash", "zsh", "ksh", "csh", "tcsh", "fish")
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_UNSEEN = (OSError, psutil.Error)  # A process may have ended, or be another user's.

_watched: list[tuple[int, psutil.Process]] = []  # this process and its wrapper


def rank() -> int:
    return 0 if only_inherits_variables() else _first(_RANK) or 0


def tasks() -> int | None:
    """Give the number of processes that the launcher started, or None if it does not say."""
    if only_inherits_variables():
        return 1
    if count := _first(_TASKS):
        return count
    return None if _has_mpi_rank() else 1


def is_pool_worker() -> bool:
    return "multiprocessing" in sys.modules and sys.modules["multiprocessing"].parent_process() is not None


def only_inherits_variables() -> bool:
    """Tell whether the launcher's variables were only inherited: by a pool's worker, or from `srun --pty bash`."""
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
    """Tell whether this command is one of several tasks of a launcher, with at most a wrapper between them.

    Another script may run the command on some ranks only, and those would wait for the rest.
    """
    task = _task() if tasks() != 1 else None
    return task is not None and (task.pid == os.getpid() or _is_wrapper(task))


def watch_wrapper() -> None:
    """Remember this process's outermost wrapper, if it has any."""
    if _watched:
        return
    wrappers = _below_launcher()[0][1:]
    if tasks() == 1 or not _task():
        outlives = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN  # as under nohup
        wrappers = [] if outlives else list(filter(_is_wrapper, wrappers))
    _watched[:] = [(os.getpid(), outermost) for outermost in wrappers[-1:]]


def wrapper() -> psutil.Process | None:
    """Give the watched wrapper. A forked child has none."""
    return next((process for pid, process in _watched if pid == os.getpid()), None)


def is_orphan() -> bool:
    """Tell whether the watched wrapper has ended."""
    watched = wrapper()
    return watched is not None and has_ended(watched)


def has_ended(process: psutil.Process) -> bool:
    """Only the status is asked, because `is_running` takes a process for another one once the clock has been set."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except _UNSEEN as error:
        return isinstance(error, psutil.NoSuchProcess)


@contextmanager
def one_thread() -> Iterator[None]:
    """A BLAS that is loaded within starts no threads: the other cores belong to the other ranks."""
    before = {name: os.environ[name] for name in _THREADS if name in os.environ}
    os.environ.update(dict.fromkeys(_THREADS, "1"))
    try:
        yield
    finally:
        for name in _THREADS:
            os.environ.pop(name, None)
        os.environ.update(before)


def terminal_width() -> int | None:
    """Give the width of the terminal where the output ends up, or None for a log.

    A rank's own output does not tell: MPICH always gives it a pipe, and Open MPI always a terminal.
    """
    if not _has_mpi_rank() or only_inherits_variables():
        return shutil.get_terminal_size().columns if console.outlet().isatty() else None
    with suppress(*_UNSEEN, StopIteration):
        output = os.readlink(_mpiexec_output())
        if output.startswith(("/dev/pts/", "/dev/tty")):
            with os.fdopen(os.open(output, os.O_WRONLY | os.O_NOCTTY), "wb") as terminal:
                return os.get_terminal_size(terminal.fileno()).columns or 80
    return None


def has_lost_its_reader() -> bool:
    """Tell whether mpiexec prints into a closed pipe, as after `| head`. One more line would kill it and the ranks."""
    if _has_mpi_rank() and not only_inherits_variables():
        with suppress(*_UNSEEN, StopIteration):
            output = _mpiexec_output()
            if stat.S_ISFIFO(os.stat(output).st_mode):
                with os.fdopen(os.open(output, os.O_WRONLY | os.O_NONBLOCK), "wb") as pipe:
                    poll = select.poll()
                    poll.register(pipe, select.POLLERR)
                    return bool(poll.poll(0))
    return False


def _first(names: tuple[str, ...]) -> int | None:
    return next((int(os.environ[name]) for name in names if os.environ.get(name, "").isdecimal()), None)


def _has_mpi_rank() -> bool:
    """Slurm's rank does not count: it is set in a batch script too, where a bare command is alone."""
    return _first(_RANK[:-1]) is not None


def _lineage() -> Iterator[psutil.Process]:
    """Yield this process and its ancestors."""
    pid = os.getpid()
    while pid:
        process = psutil.Process(pid)
        yield process
        pid = process.ppid()


def _mpiexec_output() -> str:
    """Give the path of the nearest mpiexec's standard output. Only Linux shows it."""
    return next(f"/proc/{process.pid}/fd/1" for process in _lineage() if process.name().startswith(_MPIEXEC))


def _below_launcher() -> tuple[list[psutil.Process], bool]:
    """List this process and its ancestors up to the nearest launcher, and tell whether there may be one."""
    below = []
    with suppress(*_UNSEEN):  # Many clusters hide other users' processes, and Slurm's daemon is root's.
        for process in _lineage():
            if process.name().startswith(_STARTERS):
                break
            below.append(process)
        else:
            return below, False
    return below, True


def _task() -> psutil.Process | None:
    """Find the process that the nearest launcher started: this one or an ancestor."""
    below, launched = _below_launcher()
    return below[-1] if launched and below else None


def _is_wrapper(process: psutil.Process) -> bool:
    ours = sys.argv[1:]
    with suppress(*_UNSEEN):
        return bool(ours) and process.cmdline()[-len(ours) :] == ours
    return False
