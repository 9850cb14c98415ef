"""Rank 0's part in a run: open the job and the folder, dispatch while it works, and gather."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from entworm import storage
from entworm.errors import RunFailed, explain
from entworm.folder import room
from entworm.folder.history import History
from entworm.folder.holdings import Holdings
from entworm.folder.lock import Lock
from entworm.jobs.job import load_job
from entworm.paths import PathLike
from entworm.ranks.agreement import show_folder
from entworm.ranks.alarm import Alarm
from entworm.ranks.dispatcher import Dispatcher
from entworm.ranks.display import Display
from entworm.ranks.gathering import analyse_on_all
from entworm.ranks.orders import Order
from entworm.ranks.schedule import Schedule
from entworm.ranks.worker import Worker
from entworm.ranks.world import World
from entworm.results.results import Results

log = logging.getLogger(__name__)


class Lead:
    def __init__(
        self,
        job: PathLike | Mapping[str, Any],
        out: Path,
        every: float,
        world: World,
        alarm: Alarm,
        held: ExitStack,
        seed: int | None = None,
    ) -> None:
        """Whatever can be refused is refused here, before any work. `held` keeps the lock."""
        self._world, self._alarm = world, alarm
        self._job, self._history = load_job(job, seed), History(out)
        show_folder(world, out)
        self._history.create()
        self._lock = held.enter_context(Lock(self._history.lock, alarm.check))
        self._history.record(self._job, world.size, world.library)
        for warning in filter(None, (room.on_disk(self._job, out, world.size), room.in_memory(self._job))):
            log.warning("entworm: %s", warning)
        self._schedule = Schedule(self._job, out, world.size, every)
        self._display = Display(self._job, self._schedule)

    def sample(self) -> None:
        """Run every chain to its stop, and list what there is to gather."""
        dispatcher = Dispatcher(self._world, self._schedule, self._tick)
        with self._filing():
            with closing(self._display):
                Worker(self._world, self._alarm, dispatcher.serve).work()
                dispatcher.finish()
            self._holdings = Holdings(self._history, self._job)

    def gather(self) -> Results:
        with self._filing():
            points = list(self._holdings.chains.values())
            analysed = analyse_on_all(self._world, self._alarm, points, 0.0, 1, self._lock.check)
            results = self._holdings.results(analysed, 0.0, 1)
            results.save(self._history.out)
            return results

    def _tick(self, orders: Iterable[Order]) -> None:
        self._lock.check()
        self._display.refresh(orders)

    @contextmanager
    def _filing(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            raise self._filed(explain(error, "gathering failed")) from error.__cause__

    def _filed(self, error: Exception) -> Exception:
        """A traceback goes to a file, to keep the message short."""
        if isinstance(error, RunFailed) and error.trace:
            with suppress(OSError):
                storage.replace(self._history.failure, error.trace.encode(errors="backslashreplace"))
                return RunFailed(f"{error}. The other chains are saved; the traceback is in {self._history.failure}")
        return error
