"""Rank 0's part in a run: open the job and the folder, dispatch while it works, and gather."""

from collections.abc import Iterable
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from entworm.commands.gather import gather_job
from entworm.errors import RunFailed, explain
from entworm.folder.history import History
from entworm.folder.lock import Lock
from entworm.jobs.job import load_job
from entworm.ranks.alarm import Alarm
from entworm.ranks.dispatcher import Dispatcher
from entworm.ranks.display import Display
from entworm.ranks.orders import Order
from entworm.ranks.schedule import Schedule
from entworm.ranks.worker import Worker
from entworm.ranks.world import World
from entworm.results.results import Results


class Lead:
    def __init__(self, job: Path, out: Path, every: float, world: World, alarm: Alarm, held: ExitStack) -> None:
        """Whatever can be refused is refused here, before any work. `held` keeps the lock."""
        self._world, self._alarm = world, alarm
        self._job, self._history = load_job(job), History(out)
        self._history.create()
        self._lock = held.enter_context(Lock(self._history.lock, alarm.check))
        self._history.record(self._job, world.size, world.library)
        self._schedule = Schedule(self._job, out, world.size, every)
        self._display = Display(self._job, self._schedule)

    def run(self) -> Results:
        dispatcher = Dispatcher(self._world, self._schedule, self._tick)
        try:
            with closing(self._display):
                Worker(self._world, self._alarm, dispatcher.serve).work()
                dispatcher.finish()
            return gather_job(self._job, self._history, attend=self._alarm.check)
        except Exception as error:
            raise self._filed(explain(error, "gathering failed")) from error.__cause__

    def _tick(self, orders: Iterable[Order]) -> None:
        self._lock.check()
        self._display.refresh(orders)

    def _filed(self, error: Exception) -> Exception:
        """A traceback goes to a file, to keep the message short."""
        if isinstance(error, RunFailed) and error.trace:
            with suppress(OSError):
                self._history.failure.write_text(error.trace, encoding="utf-8")
                return RunFailed(f"{error}. The other chains are saved; the traceback is in {self._history.failure}")
        return error
