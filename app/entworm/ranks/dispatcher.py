"""Between the slices of its own work, rank 0 hands out orders to the ranks that are free."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from entworm.errors import Stopped, explain
from entworm.folder.contents import FolderContents
from entworm.planning.progress import Standing
from entworm.ranks.alarm import Alarm
from entworm.ranks.orders import Analyse, Compile, Order
from entworm.ranks.schedule import Analyses, Schedule
from entworm.ranks.worker import Dismissed, Done, Goodbye, Hello, Worker
from entworm.ranks.world import Tag, World, wait_until
from entworm.results.results import Results

GRACE = 30.0  # seconds that the other ranks get to save after a failure


class Dispatcher:
    def __init__(self, world: World, schedule: Schedule | Analyses, tick: Callable[[Iterable[Order]], None]) -> None:
        """`tick` is called often, with the orders under way."""
        self._world, self._schedule, self._tick = world, schedule, tick
        self._busy: dict[int, Order] = {}
        self._free: list[int] = []
        self._hosts: dict[int, str] = {}
        self._cold: dict[str, list[int]] = defaultdict(list)  # each host's ranks that still lack the kernels
        self._compiling: dict[str, int] = {}  # how many of a host's first ranks are still at it
        self._vacancies = schedule.chains  # So many more ranks can be kept busy.
        self._present = world.size
        self._dismissed = False
        self._error: Exception | None = None
        self._abort_at = math.inf

    def serve(self) -> None:
        """Answer all the messages that have arrived."""
        try:
            for rank, message in self._world.receive(Tag.DISPATCHER):
                if isinstance(message, Goodbye):
                    self._present -= 1
                    self._dismiss(message.error)
                elif not self._dismissed:
                    self._handle(rank, message)
                    self._hand_out()
            if not self._dismissed:
                self._tick(self._busy.values())
        except Exception as error:
            self._dismiss(explain(error, "scheduling failed"))

    def run(self, alarm: Alarm) -> None:
        """Work and serve until every rank has saved. If the run ended early, raise the cause."""
        Worker(self._world, alarm, self.serve).work()
        wait_until(self._all_gone)
        if self._error:
            raise self._error

    def _all_gone(self) -> bool:
        self.serve()
        if self._present and time.monotonic() > self._abort_at:
            self._world.abort(1, f"{self._error} ({self._present} ranks did not answer, and are aborted)")
        return not self._present

    def _handle(self, rank: int, message: Hello | Standing | Done) -> None:
        if isinstance(message, Hello):
            self._hosts[rank] = message.host
            if self._schedule.compile is None:
                self._free.append(rank)
            elif self._employ(rank):
                self._give_kernels(message.host)
            return None
        order: Any = self._busy[rank]
        if isinstance(message, Standing):
            assert isinstance(self._schedule, Schedule)  # An analysis moves no chain.
            return self._schedule.note(order, message)
        del self._busy[rank]
        if isinstance(order, Compile):
            own = self._hosts[rank]
            self._compiling[own] = max(self._compiling[own] - 1, 0)
            if order == self._schedule.compile:
                self._free.append(rank)
            else:  # It compiled only its share, and has yet to load the rest.
                self._cold[own].append(rank)
        else:
            self._free.append(rank)
            known = self._schedule.compile
            self._schedule.complete(order, message.result)
            if self._schedule.compile is known:
                return
            self._vacancies = self._schedule.chains  # The schedule has just learnt what is left to run.
            while self._free:
                self._employ(self._free.pop())
        for host in list(self._cold):
            self._give_kernels(host)

    def _employ(self, rank: int) -> bool:
        """Let the rank wait for kernels if there is a chain for it. Otherwise it idles, and need not load numba."""
        if not self._vacancies:
            return False
        self._vacancies -= 1
        self._cold[self._hosts[rank]].append(rank)
        return True

    def _give_kernels(self, host: str) -> None:
        """Let one host compile, with a rank for each set of kernels. A host's other ranks then load them.

        The other hosts follow the first, in case the cache is not shared.
        """
        everything = self._schedule.compile
        assert everything
        if self._compiling.get(host) == 0:
            for rank in self._cold.pop(host):
                self._send(rank, everything)
        elif host not in self._compiling and (not self._compiling or 0 in self._compiling.values()):
            shares = max(min(len(self._cold[host]), len(everything.points)), 1)
            self._compiling[host] = shares
            for share in range(shares):
                self._send(self._cold[host].pop(), Compile(everything.points[share::shares]))

    def _hand_out(self) -> None:
        while self._free and (order := self._schedule.take()):
            self._send(self._free.pop(), order)
        if not self._schedule.open:
            self._dismiss(None)

    def _send(self, rank: int, order: Order) -> None:
        self._busy[rank] = order
        self._world.send(rank, Tag.WORKER, order)

    def _dismiss(self, error: Exception | None) -> None:
        # The first failure is the one to report, also after a signal: "everything saved" would be untrue.
        if error and (self._error is None or isinstance(self._error, Stopped)):
            self._error = error
            if not isinstance(error, Stopped):
                self._abort_at = time.monotonic() + GRACE
        if not self._dismissed:
            self._dismissed = True
            for rank in range(self._world.size):
                self._world.send(rank, Tag.WORKER, Dismissed())


def gather_on_all(
    world: World, alarm: Alarm, contents: FolderContents, drop: float, rebin: int, tick: Callable[[], None]
) -> Results:
    """Hand out the analysis of each point as one order, while the other ranks run a `Worker`. Call `tick` often."""
    analyses = Analyses(
        [Analyse(chains, contents.drop_of(part, drop), rebin) for part, chains in contents.chains.items()]
    )
    Dispatcher(world, analyses, lambda _: tick()).run(alarm)
    return contents.results(analyses.results, drop, rebin)
