"""Every rank is a worker: it carries out one order after another, until the run ends."""

import socket
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from entworm.errors import explain
from entworm.planning.progress import Standing
from entworm.ranks.alarm import Alarm
from entworm.ranks.orders import Order, seen_from
from entworm.ranks.world import Tag, World, wait_until

NEWS_PER_SECOND = 200  # from all ranks together, at most


@dataclass(frozen=True)
class Hello:
    host: str


@dataclass(frozen=True)
class Done:
    result: Any  # what the order's `carry_out` gave


@dataclass(frozen=True)
class Goodbye:
    """A rank sends this last message once its chain is saved."""

    error: Exception | None


class Dismissed(Exception):
    """The dispatcher sends this last message to each rank, which raises it to leave its order."""


class Worker:
    def __init__(
        self, world: World, alarm: Alarm, serve: Callable[[], None] = lambda: None, out: Path | None = None
    ) -> None:
        """On rank 0, `serve` lets the dispatcher answer the other ranks. Those give their own path to the folder."""
        self._world, self._alarm, self._serve, self._out = world, alarm, serve, out
        self._order: Order | None = None
        self._dismissed = False
        self._news_at = 0.0

    def work(self) -> None:
        self._tell(Hello(socket.gethostname()))
        try:
            while True:
                doing = "waiting"
                order = wait_until(self._next_order)
                doing = str(order)
                self._tell(Done(order.carry_out(self._poll)))
        except Dismissed:
            self._tell(Goodbye(None))
        except Exception as error:
            self._tell(Goodbye(explain(error, f"rank {self._world.rank} failed while {doing}")))
        wait_until(self._listen)

    def _next_order(self) -> Order | None:
        self._poll(None)
        order, self._order = self._order, None
        return order

    def _poll(self, news: Standing | None) -> None:
        if news and time.monotonic() >= self._news_at:
            self._news_at = time.monotonic() + max(0.5, self._world.size / NEWS_PER_SECOND)
            self._tell(news)
        self._alarm.check()
        if self._listen():
            raise Dismissed

    def _listen(self) -> bool:
        """Take in the messages that have arrived, and tell whether this rank is dismissed."""
        self._serve()
        for _, message in self._world.receive(Tag.WORKER):
            if isinstance(message, Dismissed):
                self._dismissed = True
            else:
                self._order = seen_from(self._out, message) if self._out else message
        return self._dismissed

    def _tell(self, message: Hello | Standing | Done | Goodbye) -> None:
        self._world.send(0, Tag.DISPATCHER, message)
