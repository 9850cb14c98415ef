"""A signal, the time limit or the end of a wrapper script stops a run. A rank checks between slices of work."""

import math
import os
import re
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from entworm.errors import InputError, Stopped
from entworm.ranks import launcher

LOOK_EVERY = 0.05  # seconds between two looks at the wrapper script
SPELLINGS = "MINUTES, M:S, H:M:S, DAYS-H, DAYS-H:M or DAYS-H:M:S"


def _signals(names: str) -> tuple[signal.Signals, ...]:
    """Give those of the named signals that exist. Windows lacks most, but must get as far as being refused."""
    return tuple(getattr(signal, f"SIG{name}") for name in names.split() if hasattr(signal, f"SIG{name}"))


ALWAYS = _signals("USR1 TERM INT")
# These are caught only where they would kill, so that `nohup` and a caller's own handlers stay in force.
IF_FATAL = _signals("HUP USR2 XCPU ALRM QUIT")

_received: list[signal.Signals] = []  # only grows, so that the runs of several threads each see a signal
_displaced: dict[signal.Signals, Any] = {}  # the caller's handlers
_listening: "list[Alarm]" = []  # the main thread's outermost alarm, if any


def _note(number: int, _: object) -> None:
    _received.append(signal.Signals(number))


def listen() -> None:
    """Catch signals from now on, if an alarm is armed, and remember the handlers that they had first."""
    if _listening and _is_main_thread():
        fatal = [number for number in IF_FATAL if signal.getsignal(number) in (signal.SIG_DFL, _note)]
        for number in (*ALWAYS, *fatal):
            _displaced.setdefault(number, signal.signal(number, _note))


def _restore() -> None:
    for number, handler in _displaced.items():
        signal.signal(number, signal.SIG_DFL if handler is None else handler)
    _displaced.clear()
    _listening.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_restore)  # a child that kept our handlers could not be terminated


def walltime_seconds(text: str, option: str = "--walltime") -> float:
    """Read a time limit as Slurm spells it. As there, 0 means no limit."""
    text = text.strip()
    if text.upper() in ("UNLIMITED", "INFINITE"):
        return math.inf
    match = re.fullmatch(r"(?:([0-9]{1,9})-)?([0-9]{1,9}(?::[0-9]{1,9}){0,2})", text)
    if not match:
        raise InputError(f"{option} {text[:40]!r} is not a time; write {SPELLINGS}, such as 0:30 or 1-12:00:00")
    days, fields = match[1], match[2].split(":")
    units = (3600, 60, 1) if days or len(fields) == 3 else (60, 1)
    seconds = 86400 * int(days or 0) + sum(int(n) * unit for n, unit in zip(fields, units, strict=False))
    return seconds or math.inf


class Alarm:
    """An alarm tells whether the run must stop. One that is made within another counts from that one's start."""

    def __init__(self) -> None:
        outer = _listening[0] if _listening else None
        self.start: float = outer.start if outer and _is_main_thread() else time.monotonic()
        self._earlier: int = outer._earlier if outer else len(_received)  # the signals that came before it
        self._outer: Alarm = outer or self
        self.deadline = math.inf
        self.has_stopped_a_run = False
        self._look_at = 0.0

    @property
    def signals(self) -> list[signal.Signals]:
        return _received[self._earlier :]

    def limit(self, walltime: str | None) -> float:
        """Set the deadline, and return the time limit in seconds."""
        seconds = math.inf if walltime is None else walltime_seconds(str(walltime))
        self.deadline = self.start + seconds - min(0.05 * seconds, 60)  # leaves time to save
        return seconds

    def check(self) -> None:
        if cause := self._cause():
            self._outer.has_stopped_a_run = True
            raise Stopped(f"stopped by {cause} with everything saved; the same command goes on from here")

    def _cause(self) -> str:
        if self.signals:
            return self.signals[0].name
        if (now := time.monotonic()) >= self._look_at:
            if launcher.is_orphan():  # A signal that was meant for this process has killed its wrapper.
                return "the end of its wrapper script"
            self._look_at = now + LOOK_EVERY
        return "the time limit" if now >= self.deadline else ""


def arm() -> Alarm:
    """Catch signals for as long as the process lives."""
    alarm = Alarm()
    if not _listening and _is_main_thread():
        _listening.append(alarm)
        listen()
    return alarm


@contextmanager
def armed() -> Iterator[Alarm]:
    """Catch signals within the block. Then the caller gets its handlers back, and the signals that stopped no run."""
    alarm = arm()
    try:
        yield alarm
    finally:
        if alarm in _listening:
            _restore()
            # Under MPI, another rank may have acted on the signal.
            missed = not alarm.has_stopped_a_run and launcher.tasks() == 1
            for number in dict.fromkeys(alarm.signals):
                # A pool ends its workers with TERM, and waits for ever for one that only raises Stopped.
                if missed or (number == signal.SIGTERM and launcher.is_pool_worker()):
                    signal.raise_signal(number)


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
