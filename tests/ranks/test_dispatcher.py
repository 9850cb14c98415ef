from types import SimpleNamespace

from entworm.ranks.dispatcher import Dispatcher
from entworm.ranks.orders import Compile
from entworm.ranks.worker import Done, Hello


def test_one_rank_compiles_then_one_on_each_other_host_then_the_rest():
    hosts, told, inbox = "aabbcc", [], []
    world = SimpleNamespace(size=6, send=lambda rank, *_: told.append(rank), receive=lambda _: inbox)
    dispatcher = Dispatcher(world, SimpleNamespace(compile=Compile(()), take=lambda: None, open=True), lambda _: None)
    waves, inbox[:] = [], enumerate(map(Hello, hosts))
    for _ in range(3):
        told.clear()
        dispatcher.serve()
        waves.append(sorted(hosts[rank] for rank in told))
        inbox[:] = [(rank, Done(None)) for rank in told]
    assert waves == [["a"], ["a", "b", "c"], ["b", "c"]]
