"""Rank 0's second job, done between slices of its own chain: hand out work to ranks as they become free."""

import logging
import math
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import Any, Protocol

from entworm.errors import Stopped, explain
from entworm.planning.progress import Standing
from entworm.ranks.orders import Compile, Order
from entworm.ranks.worker import Dismissed, Done, Goodbye, Hello
from entworm.ranks.world import Box, World, wait_until

GRACE = 30.0  # seconds that the other ranks get to save after a failure

log = logging.getLogger(__name__)


class Agenda(Protocol):
    """Orders to hand out: a `Schedule`, or the points to gather."""

    @property
    def compile(self) -> Compile | None:
        """What each rank must do before any further order. It may be set later, while no order is under way."""

    @property
    def open(self) -> Collection[object]:
        """Empty once all is done."""

    def take(self) -> Order | None: ...

    def note(self, order: Any, standing: Standing, /) -> None: ...

    def complete(self, order: Any, result: Any, /) -> None: ...


class Dispatcher:
    def __init__(self, world: World, schedule: Agenda, tick: Callable[[Iterable[Order]], None]) -> None:
        """`tick` is called often, with the orders under way."""
        self._world, self._schedule, self._tick = world, schedule, tick
        self._busy: dict[int, Order] = {}
        self._free: list[int] = []
        self._hosts: dict[int, str] = {}
        self._cold: dict[str, list[int]] = defaultdict(list)  # ranks that wait for their host's cache
        self._compiling: dict[str, int] = {}  # how many of a host's first ranks are still at it
        self._present = world.size
        self._dismissed = False
        self._error: Exception | None = None
        self._abort_at = math.inf

    def serve(self) -> None:
        try:
            for rank, message in self._world.receive(Box.DISPATCHER):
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

    def finish(self) -> None:
        """Wait until every rank has saved; raise what ended the run, unless the job did."""
        wait_until(self._all_gone)
        if self._error:
            raise self._error

    def _all_gone(self) -> bool:
        self.serve()
        if self._present and time.monotonic() > self._abort_at:
            log.error("entworm: %s (%d ranks did not answer, and are aborted)", self._error, self._present)
            self._world.abort()
        return not self._present

    def _handle(self, rank: int, message: Hello | Standing | Done) -> None:
        if isinstance(message, Hello):
            self._hosts[rank] = message.host
            self._cold[message.host].append(rank)
            return self._warm_up(message.host)
        order = self._busy[rank]
        if isinstance(message, Standing):
            return self._schedule.note(order, message)
        del self._busy[rank]
        if isinstance(order, Compile):
            own = self._hosts[rank]
            self._compiling[own] = max(self._compiling[own] - 1, 0)
            # A rank that compiled only its share has yet to load the rest.
            (self._free if order == self._schedule.compile else self._cold[own]).append(rank)
            for host in list(self._cold):
                self._warm_up(host)
        else:
            self._free.append(rank)
            known = self._schedule.compile
            self._schedule.complete(order, message.result)
            if self._schedule.compile is not known:
                self._cool()

    def _cool(self) -> None:
        while self._free:
            rank = self._free.pop()
            self._cold[self._hosts[rank]].append(rank)
        for host in list(self._cold):
            self._warm_up(host)

    def _warm_up(self, host: str) -> None:
        """One host compiles, with a rank for each set of kernels. A host's other ranks then load them.

        The other hosts follow the first, in case the cache is not shared.
        """
        everything = self._schedule.compile
        if everything is None:
            self._free += self._cold.pop(host)
        elif self._compiling.get(host) == 0:
            for rank in self._cold.pop(host):
                self._send(rank, everything)
        elif host not in self._compiling and (not self._compiling or 0 in self._compiling.values()):
            shares = self._compiling[host] = max(min(len(self._cold[host]), len(everything.points)), 1)
            for share in range(shares):
                self._send(self._cold[host].pop(), Compile(everything.points[share::shares]))

    def _hand_out(self) -> None:
        while self._free and (order := self._schedule.take()):
            self._send(self._free.pop(), order)
        if not self._schedule.open:
            self._dismiss(None)

    def _send(self, rank: int, order: Order) -> None:
        self._busy[rank] = order
        self._world.send(rank, Box.WORKER, order)

    def _dismiss(self, error: Exception | None) -> None:
        # The first failure is the one to report, also after a signal: "everything saved" would be untrue.
        if error and (self._error is None or isinstance(self._error, Stopped)):
            self._error = error
            if not isinstance(error, Stopped):
                self._abort_at = time.monotonic() + GRACE
        if not self._dismissed:
            self._dismissed = True
            for rank in range(self._world.size):
                self._world.send(rank, Box.WORKER, Dismissed())
