"""Printing that cannot end or hold up the work, whether the stream is closed, full, unread or short of letters."""

import io
import math
import os
import select
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

PATIENCE = 3.0  # seconds that a finished run waits for a reader who takes nothing
_CHUNK = 4096  # bytes in one write, so that a slow reader is told from an absent one


class Outlet:
    """An outlet is a text stream that never raises and never blocks. A thread writes to the process's own streams."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self.encoding = getattr(stream, "encoding", None) or "utf-8"
        self._unsent = ""
        self._chunks: deque[bytes] = deque()
        self._changed = threading.Condition()
        self._descriptor: int | None = None
        if stream is not None and any(stream is own for own in (sys.__stdout__, sys.__stderr__)):
            with suppress(OSError, ValueError):
                self._descriptor = stream.fileno()
                if select.select([], [self._descriptor], [], 0)[1]:
                    stream.flush()  # What the caller has printed comes first.

    @property
    def is_behind(self) -> bool:
        return bool(self._chunks)

    def isatty(self) -> bool:
        with suppress(OSError, ValueError, AttributeError):
            return bool(self._stream and self._stream.isatty())
        return False

    def fileno(self) -> int:
        if self._descriptor is None:
            raise io.UnsupportedOperation("fileno")
        return self._descriptor

    def write(self, text: str) -> int:
        with self._changed:
            self._unsent += text
            if text.endswith("\n"):
                self.flush()
        return len(text)

    def flush(self) -> None:
        with self._changed:
            content, self._unsent = self._unsent.encode(self.encoding, "backslashreplace"), ""
            if self._descriptor is not None:
                idle = not self._chunks
                self._chunks.extend(content[start : start + _CHUNK] for start in range(0, len(content), _CHUNK))
                if idle and content:
                    threading.Thread(target=self._write_chunks, name="outlet", daemon=True).start()
            elif self._stream and content:
                with suppress(OSError, ValueError):
                    self._stream.write(content.decode(self.encoding))
                    self._stream.flush()

    def drain(self, patience: float = PATIENCE) -> None:
        """Wait until all is written, or until the reader has taken nothing for `patience` seconds."""
        self.flush()
        with self._changed:
            while self._chunks and self._changed.wait(min(patience, threading.TIMEOUT_MAX)):
                pass

    def _write_chunks(self) -> None:
        # Writing to a broken pipe, or to the terminal from the background, must not kill or suspend the process.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGPIPE, signal.SIGTTOU})
        while True:
            chunk = self._chunks[0]
            with suppress(OSError):
                while chunk:
                    try:
                        chunk = chunk[os.write(self.fileno(), chunk) :]
                    except BlockingIOError:
                        select.select([], [self.fileno()], [])
            with self._changed:
                self._chunks.popleft()
                self._changed.notify_all()
                if not self._chunks:
                    return


def outlet() -> Outlet:
    """Give an outlet to the standard output."""
    stream: Any = sys.stdout
    return stream if isinstance(stream, Outlet) else Outlet(stream)


def say(*lines: str) -> None:
    """Print each argument as a line."""
    stream = outlet()
    stream.write("\n".join(lines) + "\n")
    if stream is not cast(object, sys.stdout):
        stream.drain(math.inf)


def drain(patience: float = PATIENCE) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, Outlet):
            stream.drain(patience)


@contextmanager
def guarded() -> Iterator[None]:
    """All that is printed or logged within goes through outlets. Call `drain` before the end."""
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:  # It is closed, so the next file to be opened would get its number and a library's messages.
            os.open(os.devnull, os.O_RDWR)
    with redirect_stdout(cast(TextIO, Outlet(sys.stdout))), redirect_stderr(cast(TextIO, Outlet(sys.stderr))):
        yield
