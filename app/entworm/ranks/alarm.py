"""Signals and the time limit. Both only set an alarm, which a rank looks at between slices of work."""

import math
import re
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from entworm.errors import InputError, Stopped

SPELLINGS = "MINUTES, M:S, H:M:S, DAYS-H, DAYS-H:M or DAYS-H:M:S"

_received: list[str] = []


def listen() -> dict[signal.Signals, Any]:
    """Catch USR1, TERM and INT from now on; return the handlers they had."""
    if threading.current_thread() is not threading.main_thread():
        return {}
    return {
        number: signal.signal(number, lambda caught, _: _received.append(signal.Signals(caught).name))
        for number in (signal.SIGUSR1, signal.SIGTERM, signal.SIGINT)
    }


def walltime_seconds(text: str) -> float:
    """A time limit as Slurm spells it. As there, 0 means no limit."""
    text = text.strip()
    if text.upper() in ("UNLIMITED", "INFINITE"):
        return math.inf
    match = re.fullmatch(r"(?:([0-9]{1,9})-)?([0-9]{1,9}(?::[0-9]{1,9}){0,2})", text)
    if not match:
        raise InputError(f"--walltime {text!r} is not a time; write {SPELLINGS}, such as 0:30 or 1-12:00:00")
    days, fields = match[1], match[2].split(":")
    units = (3600, 60, 1) if days or len(fields) == 3 else (60, 1)
    return 86400 * int(days or 0) + sum(int(n) * unit for n, unit in zip(fields, units, strict=False)) or math.inf


class Alarm:
    def __init__(self) -> None:
        self.start = time.monotonic()
        self.deadline = math.inf

    def limit(self, walltime: str | None) -> None:
        if walltime is not None:
            seconds = walltime_seconds(str(walltime))
            self.deadline = self.start + seconds - min(0.05 * seconds, 60)  # leaves time to save

    def check(self) -> None:
        if _received or time.monotonic() >= self.deadline:
            cause = _received[0] if _received else "the time limit"
            raise Stopped(f"stopped by {cause} with everything saved; the same command goes on from here")


@contextmanager
def armed() -> Iterator[Alarm]:
    before = listen()
    try:
        yield Alarm()
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
        _received.clear()
