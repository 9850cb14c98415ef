"""How the time of an entropy is shared among its parts, on make-believe chains."""

import math

import pytest

from entworm import Model, Point, Region
from entworm.jobs.job import Stop, Task
from entworm.physics.parts import leg_sums, parts, sector_parts
from entworm.planning import budget, forecast
from entworm.planning.overview import PointStatus, summary
from entworm.planning.progress import Progress, Standing, overall
from entworm.statistics.estimate import Estimate


def box(side, at=0):
    return Region.of_boxes((20, 20), [{"at": [at, 0], "size": [side, side]}])


def task(side, streams=1, keys=None, **stop):
    return Task(
        "a", Point("entropy", Model(2, 0.4), (20, 20), 4, 0.1, 2, region=box(side), **keys or {}), streams, Stop(**stop)
    )


def noise(part):
    """The error from one CPU second."""
    return 0.001 * part.leg.region.volume


def play(tasks, state=None, warned=lambda part, updates: False, slowness=lambda part, stream: 1):
    state = state or {each: Progress() for task in tasks for each in (task.point, *parts(task.point))}
    for _ in range(100):
        if not (plan := budget.next_plan(tasks, state)):
            return state
        for part, limits in plan.items():
            progress = state[part]
            for stream, limit in limits.items():
                pace = slowness(part, stream) * forecast.update_seconds(part)
                updates = int(min(limit.updates, limit.seconds / pace + 1))
                progress.chains[stream] = Standing(updates, updates * pace)
            warning = "drifts" * warned(part, progress.updates)
            progress.estimate = Estimate(0.0, noise(part) / math.sqrt(progress.seconds), warning=warning)
    pytest.fail("the rounds do not end")


def test_an_error_is_reached_in_nearly_the_least_time():
    wanted = task(5, streams=3, error=0.004)
    whole = overall(wanted.point, play([wanted]))
    assert whole.estimate.error <= 0.004
    assert whole.seconds < 1.12 * (sum(map(noise, parts(wanted.point))) / 0.004) ** 2


def test_seconds_are_for_each_stream_of_the_whole_point_and_go_where_the_variance_is():
    wanted = task(5, streams=2, seconds=100)
    state = play([wanted])
    assert 200 <= overall(wanted.point, state).seconds < 202
    assert [state[leg].seconds for leg in parts(wanted.point)] == pytest.approx(
        [200 * noise(leg) / sum(map(noise, parts(wanted.point))) for leg in parts(wanted.point)], rel=0.02
    )
    assert 400 <= overall(wanted.point, play([task(5, streams=2, seconds=200)], state)).seconds < 404


@pytest.mark.parametrize("stop", [{"seconds": 1000}, {"error": 0.005}])
def test_legs_that_only_h_needs_get_a_tenth_and_each_histogram_a_quarter(stop):
    wanted = task(6, keys={"other": box(3, at=8), "resolve": True}, **stop)
    state, watched, sectors = play([wanted]), leg_sums(wanted.point)["I"], sector_parts(wanted.point)
    total = overall(wanted.point, state).seconds
    others = [part for part in parts(wanted.point) if part not in [*watched, *sectors]]
    assert sum(state[part].seconds for part in others) / total == pytest.approx(0.1, abs=0.03)
    assert [state[part].seconds / total for part in sectors] == pytest.approx([0.25, 0.25], abs=0.05)


def test_shared_legs_run_once_and_starve_no_other():
    tasks = [task(side, seconds=100) for side in (2, 3, 6)]
    assert len(budget.groups([*tasks, task(2, keys={"thermalise": 5}, seconds=1)])) == 2
    state = play(tasks)
    assert sum(progress.seconds for progress in state.values()) < 280
    assert overall(tasks[-1].point, state).estimate.error < 1.1 * sum(map(noise, parts(tasks[-1].point))) / 10


def test_only_a_leg_that_warns_runs_on():
    wanted = task(3, error=0.1)
    first, *rest = parts(wanted.point)
    state = play([wanted], warned=lambda part, updates: part == first and updates < 5000)
    assert (
        state[first].updates > 5000
        and {state[leg].updates for leg in rest} == {state[rest[0]].updates}
        and state[rest[0]].updates < 1000
    )


@pytest.mark.parametrize("other", [{"seconds": 30}, {"error": 1e-6}, {"seconds": 30, "error": 1e-6}, {}])
def test_the_first_rule_that_is_reached_ends_a_chain(other):
    few, many = task(3, updates=700, **other), task(3, updates=10**12, **other | {"seconds": 30})
    assert {state.updates for point, state in play([few]).items() if not point.is_sum} == {700}
    assert 30 <= overall(many.point, play([many])).seconds < 31


def test_the_forecast_counts_a_shared_leg_once():
    small, large = task(3, updates=10**6), task(4, updates=10**6)
    assert forecast.core_seconds([small, large]) == pytest.approx(forecast.core_seconds([large]))
    assert forecast.core_seconds([task(4, seconds=10**6)]) == pytest.approx((10**6, 10**6), rel=1e-3)


@pytest.mark.parametrize("updates", range(4000, 60_000, 4000))
def test_a_slow_stream_meets_a_rule_although_a_quick_one_has(updates):
    wanted = task(4, streams=2, seconds=60, updates=updates)
    chains = [
        progress.standing(1)
        for part, progress in play([wanted], slowness=lambda _, n: 1 + 0.3 * n).items()
        if not part.is_sum
    ]
    assert all(chain.updates == updates for chain in chains) or sum(chain.seconds for chain in chains) >= 0.95 * 60


def test_a_histogram_that_is_out_of_time_keeps_no_leg_running():
    wanted = task(12, keys={"resolve": True}, error=0.12, seconds=600)
    state = play([wanted], slowness=lambda part, _: 1 if part.leg.length else 6)
    assert 0.1 < overall(wanted.point, state).estimate.error <= 0.12


def test_a_point_that_is_finished_before_its_group_counts_as_finished():
    small, large = task(2, seconds=1), task(4, seconds=100)
    state = play([small]) | {each: Progress() for each in (large.point, *parts(large.point)[2:])}
    statuses = [PointStatus.of([each], state) for each in (small, large)]
    assert summary(2, statuses, ranks=1).startswith("1 of 2 points finished; about 99 s")
