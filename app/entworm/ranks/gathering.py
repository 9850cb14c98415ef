"""All ranks share the gathering: the analysis of each point is one order."""

from collections.abc import Callable, Sequence

from entworm.folder.contents import FolderContents
from entworm.planning.progress import Standing
from entworm.ranks.alarm import Alarm
from entworm.ranks.dispatcher import Dispatcher
from entworm.ranks.orders import Analyse
from entworm.ranks.worker import Worker
from entworm.ranks.world import World
from entworm.results.point_result import PointResult
from entworm.results.results import Results


class _Analyses:
    """This agenda hands out the points with the most chains first."""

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


def gather_on_all(
    world: World, alarm: Alarm, contents: FolderContents, drop: float, rebin: int, tick: Callable[[], None]
) -> Results:
    """Rank 0 calls this while the others run a `Worker`. It calls `tick` often."""
    analyses = _Analyses([Analyse(chains, drop, rebin) for chains in contents.chains.values()])
    dispatcher = Dispatcher(world, analyses, lambda _: tick())
    Worker(world, alarm, dispatcher.serve).work()
    dispatcher.finish()
    return contents.results(analyses.results, drop, rebin)
