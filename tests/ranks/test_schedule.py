"""The schedule and the stop rules, on make-believe ranks and chains with a make-believe clock."""

import heapq
import itertools
import math
from pathlib import Path

import numpy as np
import pytest

from entworm.jobs.job import Job, Stop, Task
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.planning.budget import next_plan, seconds_left
from entworm.planning.progress import Progress, Standing
from entworm.ranks.orders import Review
from entworm.ranks.schedule import Schedule
from entworm.statistics.estimate import Estimate


def task(nt, streams=1, **stop):
    return Task("scan", Point("fixed", Model(2, 1.0), (4,), nt), streams, Stop(**stop))


def progress(chains, warning=""):
    """One update alone has an error of 1."""
    found = Progress(dict(chains))
    if found.updates:
        found.estimate, found.estimated_from = Estimate(0.0, found.updates**-0.5, warning=warning), found.seconds
    return found


def play(tasks, ranks, pace=lambda point: 1e-4, warned=(), until=math.inf):
    """Return the time at which the job ended, and each point's progress."""
    schedule = Schedule(Job(0, "", tasks), Path(), ranks, 300)
    chains, running, serial, now = {each.point: {} for each in tasks}, [], itertools.count(), 0.0
    while schedule.open and now < until:
        while len(running) < ranks and (order := schedule.take()):
            point = order.checkpoints.point
            rivals = [getattr(other, "stream", None) for _, _, other, _ in running if other.checkpoints.point == point]
            if isinstance(order, Review):
                assert not rivals
                seconds, result = 0.0, progress(chains[point], "drifts" if point in warned else "")
            else:
                assert order.stream not in rivals and None not in rivals
                start = chains[point].get(order.stream, Standing())
                updates = max(1, round(order.limit.seconds_from(start, pace(point)) / pace(point)))
                seconds = updates * pace(point)
                result = chains[point][order.stream] = Standing(start.updates + updates, start.seconds + seconds)
            heapq.heappush(running, (now + seconds, next(serial), order, result))
        now, _, order, result = heapq.heappop(running)
        schedule.complete(order, result)
    return now, {point: progress(found) for point, found in chains.items()}


def test_a_slow_chain_listed_last_starts_first():
    """Nothing in the job says that it is slow."""
    tasks = [task(nt, updates=10**5) for nt in range(12, 1, -1)]
    one, two = (play(tasks, ranks, lambda point: 1e-3 if point.nt == 2 else 1e-4)[0] for ranks in (1, 2))
    assert one / two > 1.95


def test_a_hard_point_does_not_wait_for_the_rounds_of_easy_ones():
    tasks = [task(nt, error=3e-3) for nt in range(3, 13)] + [task(2, error=1e-3)]
    assert play(tasks, 1)[0] / play(tasks, 2)[0] > 1.8


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_point_that_stays_warned_starves_no_other(ranks):
    tasks = [task(nt, streams=2, error=3e-3) for nt in (2, 3, 4)]
    end, points = play(tasks, ranks, warned=[tasks[0].point], until=200)
    assert end >= 200 and all(points[each.point].estimate.error <= 3e-3 for each in tasks)


@pytest.mark.parametrize("seed", range(20))
def test_every_job_ends_with_each_stop_met_and_little_overshoot(seed):
    chance, tasks = np.random.default_rng(seed), []
    for nt in chance.integers(2, 8, 6):
        rules = {"updates": int(10 ** chance.uniform(0, 6)), "seconds": 10 ** chance.uniform(-2, 2), "error": 2e-3}
        names = chance.choice(list(rules), chance.integers(1, 4), replace=False)
        tasks.append(task(int(nt), int(chance.integers(1, 5)), **{str(name): rules[name] for name in names}))
    _, points = play(tasks, int(chance.integers(1, 9)))
    for each in tasks:
        found, stop = points[each.point], each.stop
        capped = [
            chain.updates >= (stop.updates or math.inf) or chain.seconds >= (stop.seconds or math.inf)
            for chain in map(found.standing, range(each.streams))
        ]
        assert all(capped) or found.estimate.error <= (stop.error or 0)
        if stop.error and [other.point for other in tasks].count(each.point) == 1:
            assert found.updates < 1.2 / stop.error**2


def test_streams_added_to_a_point_that_met_its_error_run_too():
    one, two = task(2, error=1e-2), task(2, streams=2, error=1e-2)
    done = {one.point: progress({0: Standing(10**6, 100.0)})}
    assert not next_plan([one], done)
    assert list(next_plan([two], done)[one.point]) == [1]


@pytest.mark.parametrize(
    ("stop", "left"),
    [
        ({"updates": 30_000}, 4),
        ({"seconds": 2}, 2),
        ({"error": 20_000**-0.5 / 2}, 6),
        ({"error": 1e-9, "seconds": 2}, 2),
    ],
)
def test_time_left(stop, left):
    tasks = [task(2, streams=2, **stop)]
    state = {tasks[0].point: progress(dict.fromkeys((0, 1), Standing(10_000, 1.0)))}
    assert seconds_left(tasks, state) == pytest.approx(left)


UNEVEN = {
    "seconds": [task(nt, streams=2, seconds=1000 * 2 ** (nt % 5)) for nt in range(2, 22)],
    "updates": [task(nt, updates=10**7 * 2 ** (nt % 5)) for nt in range(2, 42)],
    "error": [task(nt, error=3e-4 / 2 ** (nt % 3)) for nt in range(2, 42)],
    "mixed": [task(2, streams=8, seconds=30_000), *(task(nt, error=3e-4) for nt in range(3, 42))],
}


@pytest.mark.parametrize("ranks", [1, 8])
@pytest.mark.parametrize("rule", UNEVEN)
def test_after_a_twentieth_of_the_job_every_point_has_had_a_share(rule, ranks):
    end, whole = play(UNEVEN[rule], ranks)
    _, early = play(UNEVEN[rule], ranks, until=end / 20)
    assert min(early[point].seconds / whole[point].seconds for point in whole) > 1 / 200


@pytest.mark.parametrize("rule", UNEVEN)
def test_laps_change_no_chains_length_and_hardly_the_jobs(rule, monkeypatch):
    end, points = play(UNEVEN[rule], 8)
    monkeypatch.setattr("entworm.ranks.schedule.LAPS", (1.0,))
    straight_end, straight = play(UNEVEN[rule], 8)
    assert end < 1.05 * straight_end
    assert [each.updates for each in points.values()] == [each.updates for each in straight.values()]
