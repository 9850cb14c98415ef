from types import SimpleNamespace

from entworm.ranks.dispatcher import Dispatcher
from entworm.ranks.orders import Compile
from entworm.ranks.worker import Done, Hello


def waves_of_orders(hosts, kernels, chains=100):
    """Each wave lists the hosts of the ranks that get an order, with the kernels that it names."""
    told, inbox = {}, []
    world = SimpleNamespace(size=len(hosts), send=lambda rank, _, order: told.update({rank: order}))
    world.receive = lambda _: inbox
    schedule = SimpleNamespace(compile=Compile(tuple(kernels)), take=lambda: None, open=True, chains=chains)
    dispatcher = Dispatcher(world, schedule, lambda _: None)
    waves, inbox[:] = [], enumerate(map(Hello, hosts))
    while inbox:
        told.clear()
        dispatcher.serve()
        waves.append(sorted(hosts[rank] + "".join(order.points) for rank, order in told.items()))
        inbox[:] = [(rank, Done(None)) for rank in told]
    return waves[:-1]


def test_one_rank_compiles_then_one_on_each_other_host_then_the_rest():
    assert waves_of_orders("aabbcc", "X") == [["aX"], ["aX", "bX", "cX"], ["bX", "cX"]]


def test_the_ranks_of_a_host_share_the_compiling_and_then_load_everything():
    """The first rank to report has nobody to share with."""
    assert waves_of_orders("aabb", "XY") == [["aXY"], ["aXY", "bX", "bY"], ["bXY", "bXY"]]


def test_ranks_beyond_the_number_of_chains_load_no_kernels():
    assert waves_of_orders("aabbcc", "X", chains=3) == [["aX"], ["aX", "bX"]]
