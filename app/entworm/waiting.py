"""A sign of life while something slow goes on."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

QUIET, PAUSE = 1.0, 0.5  # seconds before the first sign, and between the later ones
COMPILING = "loading kernels (a first run compiles them)"
_showing = threading.Lock()  # A wait within a wait adds no second line.


def in_notebook() -> bool:
    return "ipykernel" in sys.modules


def on_screen() -> bool:
    """Tell whether a line on stderr can overwrite itself."""
    with suppress(OSError, ValueError, AttributeError):
        return in_notebook() or sys.stderr.isatty()
    return False


class StatusLine:
    """This line on stderr overwrites itself if it is `in_place`. Otherwise each text gets a new line."""

    def __init__(self, in_place: bool = True) -> None:
        self.in_place, self.width = in_place, 0

    def show(self, text: str) -> None:
        _write(f"\r{text:{self.width}}" if self.in_place else f"{text}\n")
        self.width = len(text)

    def close(self) -> None:
        """Wipe the line."""
        if self.in_place and self.width:
            _write(f"\r{'':{self.width}}\r")


def _write(text: str) -> None:
    with suppress(OSError, ValueError, AttributeError):  # A lost display never stops the work.
        sys.stderr.write(text)
        sys.stderr.flush()


@contextmanager
def waiting(doing: str, in_log: bool = False, screen: bool = False) -> Iterator[None]:
    """Count the seconds on a terminal or in a notebook, and then wipe the line. `in_log` also tells a log, once.

    `screen` says that stderr ends on a terminal, which a rank cannot see.
    """
    line, done, start = StatusLine(screen or on_screen()), threading.Event(), time.monotonic()

    def count() -> None:
        while not done.wait(PAUSE if line.width else QUIET):
            if not line.in_place:
                return line.show(f"entworm: {doing}")
            line.show(f"entworm: {doing}, {time.monotonic() - start:.0f} s")
        line.close()

    if not ((line.in_place or in_log) and _showing.acquire(blocking=False)):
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
