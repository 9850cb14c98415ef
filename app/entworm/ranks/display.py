"""A run shows its progress as live bars on a terminal, as one line in a notebook, and as plain lines in a log."""

import logging
import math
import sys
import time
from collections.abc import Iterable
from itertools import islice
from typing import TextIO, cast

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from entworm import console
from entworm.jobs.job import Job
from entworm.physics.parts import parts
from entworm.planning.overview import PointStatus, duration, headed, phrase, summary
from entworm.ranks import launcher
from entworm.ranks.orders import Compile, Order, RunChain
from entworm.ranks.schedule import Schedule
from entworm.waiting import COMPILING, StatusLine, in_notebook

SHOWN = 8  # running points, at most
LIVE_PAUSE, LONGEST_SILENCE = 0.5, 2.0  # seconds between two drawings on a screen
CLOSING_PATIENCE = 0.2  # seconds; other ranks may be waiting
LEAST_PAUSE, MOST_PAUSE = 10.0, 600.0  # between log lines, which thin out as the run goes on

log = logging.getLogger(__name__)


class Display:
    def __init__(self, job: Job, schedule: Schedule) -> None:
        self._schedule, self._tasks = schedule, job.by_point
        self._names = {
            point: f"{scan}, {phrase(varying)}"
            for scan, _, lines in headed(job.rows)
            for point, varying in lines.items()
        }
        width = launcher.terminal_width()
        self._outlet = console.outlet()
        screen = Console(file=cast(TextIO, self._outlet), force_terminal=width is not None, width=width)
        # Only the command may have its streams redirected: a caller's other threads print too.
        ours = self._outlet is cast(object, sys.stdout)
        live = Live(console=screen, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=ours)
        self._live = live if screen.is_interactive and not in_notebook() else None
        self._notebook_line = StatusLine() if in_notebook() else None
        self._start = self._due = time.monotonic()

    def refresh(self, orders: Iterable[Order]) -> None:
        now = time.monotonic()
        if now < self._due or self._outlet.is_behind:
            return
        if launcher.has_lost_its_reader():
            self._due = math.inf
            return
        before = time.thread_time()
        try:
            self._show(list(orders), now - self._start)
        except Exception as error:  # A broken display must not end the run.
            log.warning("entworm: the run goes on, but its progress cannot be shown: %r", error)
            self._due = math.inf
            return
        # A huge job must not keep rank 0 drawing. But somebody who watches gets a larger share of it.
        cost = time.thread_time() - before
        if self._live or self._notebook_line:
            self._due = now + max(LIVE_PAUSE, min(50 * cost, LONGEST_SILENCE), 10 * cost)
        else:
            pause = min(max((now - self._start) / 10, LEAST_PAUSE), MOST_PAUSE)
            self._due = now + max(pause, 50 * cost)

    def close(self) -> None:
        if self._live:
            self._live.stop()
        if self._notebook_line:
            self._notebook_line.close()
        self._outlet.drain(CLOSING_PATIENCE)

    def _show(self, orders: list[Order], elapsed: float) -> None:
        schedule = self._schedule
        unfinished = {p: PointStatus.of(self._tasks[p], group.state) for p, group in schedule.open.items()}
        running = {order.checkpoints.point for order in orders if isinstance(order, RunChain)}
        shown = list(islice((each for point, each in unfinished.items() if running.intersection(parts(point))), SHOWN))
        if not schedule.compile or all(isinstance(order, Compile) for order in orders):
            doing = COMPILING if schedule.compile else f"reading checkpoints, then {COMPILING}"
            state = f"points: {schedule.points}, ranks: {schedule.ranks}; {doing}"
        else:
            state = summary(schedule.points, list(unfinished.values()), schedule.ranks)
        headline = f"[{duration(elapsed)}] {state}"
        if self._notebook_line:
            self._notebook_line.show(headline)
        elif self._live:
            bars = Table.grid(padding=(0, 1))
            for point in shown:
                bars.add_row(ProgressBar(1, point.share, width=12), Text(self._line(point)))
            self._live.start()
            self._live.update(Group(Text(headline), bars), refresh=True)
        else:
            print(headline, *(f"    {self._line(point)}" for point in shown), sep="\n", file=self._outlet)

    def _line(self, point: PointStatus) -> str:
        return f"{self._names[point.point]}: {point.phrase()}"
