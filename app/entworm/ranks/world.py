"""Messages between ranks. Only this module knows MPI, and a lone rank needs none."""

import atexit
import logging
import os
import re
import sys
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from enum import IntEnum
from typing import Any, TypeVar

from entworm import console
from entworm.errors import InputError
from entworm.ranks import launcher, orphans

Value = TypeVar("Value")

log = logging.getLogger(__name__)


class Tag(IntEnum):
    """A message's tag says whether it is for the dispatcher, for a worker, or an announcement from rank 0."""

    DISPATCHER = 1
    WORKER = 2
    ANNOUNCEMENT = 3


def wait_until(done: Callable[[], Value | None]) -> Value:
    """Call `done` until it gives a true value. MPI's own waits keep a core busy, so this one sleeps in between."""
    nap = 2e-4
    while not (value := done()):
        time.sleep(nap)
        nap = min(1.3 * nap, 0.02)
    return value


def _is_running() -> bool:
    mpi = sys.modules.get("mpi4py.MPI")
    return bool(mpi and mpi.Is_initialized() and not mpi.Is_finalized())


def finalize() -> None:
    _leave_if_orphan()
    if _is_running():
        sys.modules["mpi4py.MPI"].Finalize()


def _leave_if_orphan() -> None:
    """The launcher has written off a rank whose wrapper has ended, so MPI's orderly end would wait for ever."""
    if launcher.tasks() != 1 and launcher.is_orphan():
        with suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()
        time.sleep(1)  # The first rank to leave gets the others killed, and rank 0 may still be printing.
        os._exit(1)


def _start_mpi() -> Any:
    import mpi4py

    mpi4py.rc.thread_level = "funneled"
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"several ranks need an MPI library, but mpi4py found none ({str(error).splitlines()[0]}). "
            "Load the cluster's MPI module, or on a workstation `pip install mpich`."
        ) from None
    return MPI


class World:
    def __init__(self) -> None:
        self.rank, self.size, self.library = 0, 1, "none"
        self._own: dict[Tag, deque[Any]] = defaultdict(deque)
        self._sending: deque[Any] = deque()
        self._held = ExitStack()
        tasks = launcher.tasks()
        if tasks == 1 and (launcher.only_inherits_variables() or not _is_running()):
            return
        launcher.watch_wrapper()
        atexit.register(_leave_if_orphan)
        with ExitStack() as held:
            held.enter_context(orphans.outliving_wrapper())  # It forks, which is safest before MPI starts.
            self._join(tasks)
            if self.size > 1:
                self._held = held.pop_all()

    def _join(self, tasks: int | None) -> None:
        with orphans.ending_with_wrapper():  # MPI would wait for ever for a rank that was killed as it started.
            mpi = _start_mpi()
        self.rank, self.size = mpi.COMM_WORLD.rank, mpi.COMM_WORLD.size
        self.library = " ".join(re.split("[,\n\0]", mpi.Get_library_version())[0].split())
        if self.size < (tasks or launcher.rank() + 1):
            raise InputError(
                f"the launcher started {tasks or 'several'} tasks, but MPI ({self.library}) sees {self.size}, so each "
                "would write the same files. Use the mpiexec that came with this MPI; with srun, "
                "--mpi=pmi2 suits MPICH and --mpi=pmix suits Open MPI. If this is a shell that srun started, "
                "and only this task runs entworm, start it with `srun --overlap -n 1`."
            )
        if self.size > 1:
            self._comm = mpi.COMM_WORLD.Dup()  # This keeps our messages apart from those of a calling script.

    def send(self, rank: int, tag: Tag, message: object) -> None:
        if rank == self.rank:
            self._own[tag].append(message)
        else:
            self._sending.append(self._comm.isend((self.rank, message), rank, tag))

    def receive(self, tag: Tag) -> Iterator[tuple[int, Any]]:
        """Yield the sender and the content of each message that has arrived."""
        while self._own[tag]:
            yield self.rank, self._own[tag].popleft()
        if self.size > 1:
            self._all_sent()
            # A first probe may only move an arrived message to where the second finds it.
            while found := self._comm.improbe(tag=tag) or self._comm.improbe(tag=tag):
                yield found.recv()

    def close(self) -> None:
        with self._held:
            if self.size > 1:
                wait_until(self._all_sent)
                self._comm.Free()

    def abort(self, status: int, cause: str) -> None:
        log.error("entworm: %s", cause)
        console.drain()
        time.sleep(0.2)  # At an abort, the launcher drops the output that it has not yet passed on.
        self._comm.Abort(status)

    def _all_sent(self) -> bool:
        while self._sending and self._sending[0].Test():
            self._sending.popleft()
        return not self._sending
