"""A sign of life while something slow goes on."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

QUIET, PAUSE = 1.0, 0.5  # seconds before the first sign, and between the later ones
_showing = threading.Lock()  # a wait within a wait adds no second line


def in_notebook() -> bool:
    return "ipykernel" in sys.modules


def on_screen() -> bool:
    """Whether a line on stderr can overwrite itself."""
    with suppress(OSError, ValueError, AttributeError):
        return in_notebook() or sys.stderr.isatty()
    return False


def show(text: str) -> None:
    with suppress(OSError, ValueError, AttributeError):  # a lost display never stops the work
        sys.stderr.write(text)
        sys.stderr.flush()


@contextmanager
def waiting(doing: str, in_log: bool = False, screen: bool = False) -> Iterator[None]:
    """Count the seconds on a terminal or in a notebook, and then wipe the line. `in_log` also tells a log, once.

    `screen` says that stderr ends on a terminal, which a rank cannot see.
    """
    screen, done, start = screen or on_screen(), threading.Event(), time.monotonic()

    def count() -> None:
        line = ""
        while not done.wait(PAUSE if line else QUIET):
            line = f"entworm: {doing}, {time.monotonic() - start:.0f} s"
            show(f"\r{line}" if screen else f"entworm: {doing}\n")
            if not screen:
                return
        if line:
            show(f"\r{'':{len(line)}}\r")

    if not ((screen or in_log) and _showing.acquire(blocking=False)):
        yield
        return
    thread = threading.Thread(target=count, name="waiting", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        _showing.release()
        thread.join()
