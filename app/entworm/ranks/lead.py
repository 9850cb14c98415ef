"""Rank 0 leads a run: it opens the job and the folder, hands out orders while it works, and gathers."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from entworm import storage
from entworm.errors import RunFailed, explain
from entworm.folder import room
from entworm.folder.contents import FolderContents, save
from entworm.folder.history import History
from entworm.folder.lock import Lock
from entworm.jobs.job import Job
from entworm.ranks.agreement import show_folder
from entworm.ranks.alarm import Alarm
from entworm.ranks.dispatcher import Dispatcher, gather_on_all
from entworm.ranks.display import Display
from entworm.ranks.orders import Order
from entworm.ranks.schedule import Schedule
from entworm.ranks.world import World
from entworm.results.results import Results

log = logging.getLogger(__name__)


class Lead:
    def __init__(
        self,
        job: Job,
        out: Path,
        checkpoint_every: float,
        world: World,
        alarm: Alarm,
        held: ExitStack,
        only: str | Sequence[str] | None = None,
    ):
        """Whatever can be refused is refused here, before any work. `held` keeps the lock."""
        self._job, self._world, self._alarm, self._history = job, world, alarm, History(out)
        wanted = job.only(only)
        self._is_whole = len(wanted.tasks) == len(job.tasks)
        show_folder(world, out)
        self._history.create()
        self._lock = held.enter_context(Lock(self._history.lock, alarm.check))
        self._history.record(job, world.size, world.library)
        for warning in filter(None, (room.disk_warning(wanted, out, world.size), room.memory_warning(wanted))):
            log.warning("entworm: %s", warning)
        self._schedule = Schedule(wanted, out, world.size, checkpoint_every)
        self._display = Display(wanted, self._schedule)

    def sample(self) -> None:
        """Run every chain to its stop, and list what there is to gather."""
        with self._saving_tracebacks():
            with closing(self._display):
                Dispatcher(self._world, self._schedule, self._tick).run(self._alarm)
            self._contents = FolderContents(self._history, self._job)
            if not self._is_whole:  # The user knows that the other scans have not run.
                self._contents.unstarted = 0

    def gather(self) -> Results:
        with self._saving_tracebacks():
            results = gather_on_all(self._world, self._alarm, self._contents, drop=0.0, rebin=1, tick=self._lock.check)
            save(results, self._history.out)
            return results

    def _tick(self, orders: Iterable[Order]) -> None:
        self._lock.check()
        self._display.refresh(orders)

    @contextmanager
    def _saving_tracebacks(self) -> Iterator[None]:
        """The traceback of a failure goes to a file, to keep the message short."""
        try:
            yield
        except Exception as error:
            failure, path = explain(error, "gathering failed"), self._history.failure
            if isinstance(failure, RunFailed) and failure.trace:
                with suppress(OSError):
                    storage.replace(path, failure.trace.encode(errors="backslashreplace"))
                    failure = RunFailed(f"{failure}. The other chains are saved; the traceback is in {path}")
            raise failure from error.__cause__
