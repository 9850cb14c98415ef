"""How one of several ranks fares when a signal kills the wrapper script between it and the launcher."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from entworm.ranks import alarm, launcher

PATIENCE = 60.0  # seconds that a rank gets to save once its wrapper has ended
LOOK_EVERY = 0.5  # seconds


@contextmanager
def ending_with_wrapper() -> Iterator[None]:
    """Be killed if the wrapper ends during this block. A child watches, since MPI's start stops all threads."""
    own, wrapper = os.getpid(), launcher.wrapper()
    if wrapper is None:
        yield
        return

    def look() -> None:
        if launcher.has_ended(wrapper):
            os.kill(own, signal.SIGKILL)

    with _child(signal.SIG_IGN, look):
        yield


@contextmanager
def outliving_wrapper() -> Iterator[None]:
    """Get the time to save if the wrapper ends during this block.

    A launcher that sees one wrapper die kills the process groups of the others at once. So the rank leaves its
    wrapper's group, and a child stays there to pass on the signals that ask it to stop.
    """
    if launcher.wrapper() is None:
        yield
        return
    own, group, finished = os.getpid(), os.getpgrp(), threading.Event()
    with _child(lambda number, _: os.kill(own, number), lambda: None):
        with suppress(PermissionError):  # The leader of a session has a group of its own already.
            os.setpgid(0, 0)
        threading.Thread(target=_leave_in_time, args=[finished], daemon=True).start()
        try:
            yield
        finally:
            finished.set()
            with suppress(PermissionError):  # The group may have been killed.
                os.setpgid(0, group)


def _leave_in_time(finished: threading.Event) -> None:
    """Exit a while after the wrapper has ended. No launcher will end this rank if it waits for a dead one."""
    while not launcher.is_orphan():
        if finished.wait(LOOK_EVERY):
            return
    time.sleep(PATIENCE)
    os._exit(os.EX_TEMPFAIL)


@contextmanager
def _child(on_signal: Callable[[int, object], None] | signal.Handlers, look: Callable[[], None]) -> Iterator[None]:
    """Keep a forked child for this block. It calls `look` now and then, and ends if this process does."""
    own, signals = os.getpid(), (*alarm.ALWAYS, *alarm.IF_FATAL)
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, signals)  # They wait until the child has its handlers.
    try:
        if (child := os.fork()) == 0:
            try:
                os.closerange(0, os.sysconf("SC_OPEN_MAX"))  # The launcher learns of a rank's death as its files close.
                for number in signals:
                    signal.signal(number, on_signal)
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)
                while os.getppid() == own:
                    look()
                    time.sleep(LOOK_EVERY)
            finally:
                os._exit(0)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    try:
        yield
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
