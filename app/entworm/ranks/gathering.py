"""Gathering on every rank: each point is an order."""

from collections.abc import Callable, Sequence

from entworm.folder.chains import Chains
from entworm.planning.progress import Standing
from entworm.ranks.alarm import Alarm
from entworm.ranks.dispatcher import Dispatcher
from entworm.ranks.orders import Analyse
from entworm.ranks.worker import Worker
from entworm.ranks.world import World
from entworm.results.point_result import PointResult


class _Queue:
    """What the dispatcher needs of a schedule."""

    compile = None

    def __init__(self, orders: Sequence[Analyse]) -> None:
        self._waiting = sorted(orders, key=lambda order: len(order.chains.names))
        self.open = {order.chains.point for order in orders}
        self.results: list[PointResult | None] = []

    def take(self) -> Analyse | None:
        return self._waiting.pop() if self._waiting else None

    def note(self, order: Analyse, standing: Standing) -> None:
        raise TypeError("an analysis moves no chain")

    def complete(self, order: Analyse, result: PointResult | None) -> None:
        self.open.remove(order.chains.point)
        self.results.append(result)


def analyse_on_all(
    world: World, alarm: Alarm, points: Sequence[Chains], drop: float, rebin: int, tick: Callable[[], None]
) -> list[PointResult | None]:
    """On rank 0, while the others work. The results come in any order."""
    queue = _Queue([Analyse(chains, drop, rebin) for chains in points])
    dispatcher = Dispatcher(world, queue, lambda _: tick())
    Worker(world, alarm, dispatcher.serve).work()
    dispatcher.finish()
    return queue.results
