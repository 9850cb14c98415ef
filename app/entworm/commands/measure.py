"""`entworm.measure`: one point, in this process, with no folder and no MPI."""

import math
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from entworm.console import Outlet
from entworm.errors import InputError
from entworm.jobs import budget
from entworm.jobs.job import Stop, Task
from entworm.jobs.overview import PointStatus
from entworm.jobs.progress import Progress, Standing
from entworm.physics import bounds
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.results.point_result import PointResult
from entworm.results.pooling import merge
from entworm.results.summed import result_of
from entworm.sampling.chain import Chain

QUIET = 2.0  # seconds before progress is shown
PAUSE_ON_SCREEN, PAUSE_IN_LOG = 0.5, 10.0


def measure(
    point: Point,
    updates: int | None = None,
    seconds: float | None = None,
    error: float | None = None,
    seed: int = 0,
    streams: int = 1,
    progress: bool = True,
) -> PointResult:
    """Run a point until the first of `updates`, `seconds` and `error` is reached, as a job's `stop` would.

    The digits are those of `run`. Long work shows its progress on stderr. Ctrl-C returns what has been measured.
    """
    task, seed = _task(point, updates, seconds, error, streams), bounds.checked("seed", bounds.SEED, seed)
    chains: dict[Point, dict[int, Chain]] = {part: {} for part in parts(point)}
    state = {each: Progress() for each in (point, *chains)}
    line, notes = _Line(task, state, progress), []
    try:
        while plan := budget.next_plan([task], state):
            for part, limits in plan.items():
                for stream, limit in limits.items():
                    if stream not in chains[part]:
                        chains[part][stream] = Chain(part, seed, stream).compiled()
                    chain = chains[part][stream]
                    while not limit.reached(standing := Standing(chain.bins.updates, chain.cpu_seconds)):
                        state[part].chains[stream] = standing
                        line.refresh()
                        with _uninterrupted():
                            chain.advance(limit.until)
                snapshots = (chain.snapshot() for _, chain in sorted(chains[part].items()))
                state[part] = Progress.of(snapshots, budget.needs_estimate([task]))
    except KeyboardInterrupt:
        if not all(any(chain.bins.updates for chain in its.values()) for its in chains.values()):
            raise
        notes = ["interrupted before its stop was reached"]
    finally:
        line.close()
    result = result_of(point, {part: merge([c.snapshot() for c in its.values()]) for part, its in chains.items()})
    assert result
    result.notes.extend(notes)
    return result


def _task(point: Point, updates: Any, seconds: Any, error: Any, streams: int) -> Task:
    if not isinstance(point, Point):
        raise InputError(f"measure takes a Point, not a {type(point).__name__}; `run` takes a job")
    rules: list[tuple[str, Any, Any]] = [
        ("updates", bounds.UPDATES, updates),
        ("seconds", bounds.POSITIVE, seconds),
        ("error", bounds.POSITIVE, error),
    ]
    stop: dict[str, Any] = {name: bounds.checked(name, check, x) for name, check, x in rules if x is not None}
    if not stop:
        raise InputError("the chains would never end; give updates, seconds or error")
    return Task("", point, bounds.checked("streams", bounds.STREAMS, streams), Stop(**stop))


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C waits, because between a kernel and its bins it would leave them out of step."""
    caught = []
    ours = threading.current_thread() is threading.main_thread()
    if not (ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler):
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: caught.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if caught:
        raise KeyboardInterrupt


class _Line:
    """One line that overwrites itself on a terminal and in a notebook."""

    def __init__(self, task: Task, state: budget.State, wanted: bool) -> None:
        self._task, self._state, self._width = task, state, 0
        self._due = time.monotonic() + QUIET if wanted else math.inf
        self._in_place = "ipykernel" in sys.modules or Outlet(sys.stderr).isatty()

    def refresh(self) -> None:
        if time.monotonic() >= self._due:
            text = f"entworm: {PointStatus.of_parts([self._task], self._state).phrase()}"
            self._write(f"\r{text:{self._width}}" if self._in_place else f"{text}\n")
            self._width = len(text)
            self._due = time.monotonic() + (PAUSE_ON_SCREEN if self._in_place else PAUSE_IN_LOG)

    def close(self) -> None:
        if self._width and self._in_place:
            self._write(f"\r{'':{self._width}}\r")

    def _write(self, text: str) -> None:
        with suppress(OSError, ValueError, AttributeError):  # a lost display never stops the work
            sys.stderr.write(text)
            sys.stderr.flush()
