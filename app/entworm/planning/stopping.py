"""How far the chains of one point run next, under the three stop rules: `updates`, `seconds` and `error`.

`error` is met in rounds. All streams of a part run to the same number of updates, the estimate is taken, and it sets
the next number. Time is reckoned from updates by a rule of thumb. So without `seconds` no clock enters, and the rounds
are the same on any number of ranks.
"""

import math
from collections.abc import Mapping, Sequence

from entworm.jobs.job import Task
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.planning.forecast import least_variance, update_seconds
from entworm.planning.progress import Limit, Plan, Progress, State, overall
from entworm.planning.shares import main_parts, time_for_error, time_shares

FIRST_ROUND = (256, 1024)  # A lone part begins with at least and at most so many updates.
PILOT = 512  # Several parts each run so many updates, before their errors share out the time.
PILOT_SHARE = 1 / 8  # Without an `error`, the pilot takes at most this share of `seconds`.
SPENT_AFTER_ROUND = (0.3, 1.0)  # `seconds` take two rounds, since the first tells the errors better than the pilot.
FAR_BEHIND = 1.5  # A minor part that needs to grow by more than this is topped up even after the error is met.
FAIR, TOPPED_UP = 0.6, 0.8  # A part with less than the first fraction of its share of `seconds` gets the second.
OVERSHOOT = 1.0001  # A round aims just beyond `seconds`, so that rounding cannot leave their sum short.
LEAST_GROWTH, MOST_GROWTH = 1.15, 4.0
WARNED_GROWTH = 2.0
MARGIN = 1.05  # A round aims a little beyond the error, so that it is more often the last.


def task_plan(task: Task, state: State) -> Plan:
    """Give the next round of a point, which is empty once a stop rule is met."""
    stop, own = task.stop, parts(task.point)

    def plan(updates: Mapping[Point, float], seconds: Mapping[Point, float]) -> Plan:
        found = {}
        for part in own:
            limit = Limit(min(updates.get(part, math.inf), stop.updates or math.inf), seconds.get(part, math.inf))
            if behind := state[part].streams_behind(limit, task.streams):
                found[part] = behind
        return found

    if not needs_estimate([task]):
        return plan({}, dict.fromkeys(own, stop.seconds or math.inf))
    pilot = _first_round(task)
    if first := plan(dict.fromkeys(own, pilot.updates), dict.fromkeys(own, pilot.seconds)):
        return first
    if not stop.error:
        plans = (plan({}, _towards_seconds(task, state, fraction)) for fraction in SPENT_AFTER_ROUND)
        return next(filter(None, plans), {})
    seconds = _towards_seconds(task, state)
    following = plan(_towards_error(task, state, stop.error), seconds)
    if following or shortfall(overall(task.point, state), stop.error) <= 1:
        return following
    # The error is not met, but the parts that should grow have used up `updates` or `seconds`. The rest use up theirs.
    return plan({}, seconds)


def next_limits(tasks: Sequence[Task], progress: Progress) -> dict[int, Limit]:
    """Give each stream's next limit, for the first unfinished task of a point that is its own only part."""
    point = tasks[0].point
    plans = (task_plan(task, {point: progress}) for task in tasks)
    return next((plan[point] for plan in plans if plan), {})


def needs_estimate(tasks: Sequence[Task]) -> bool:
    """Tell whether the errors decide how far the chains run: to reach an `error`, or to share out `seconds`."""
    return any(task.stop.error or (task.stop.seconds and len(parts(task.point)) > 1) for task in tasks)


def shortfall(progress: Progress, error: float) -> float:
    """Give the factor by which the data must grow. It is above 1 as long as the estimate cannot be trusted."""
    estimate = progress.estimate
    if estimate is None or not math.isfinite(estimate.error):
        return math.inf
    ratio = min(estimate.error / error, 1e100) ** 2
    return max(ratio, WARNED_GROWTH) if estimate.warning else ratio


def seconds_to_stop(task: Task, state: State) -> float:
    """Give the CPU seconds of measurement that are to come, over all chains. They are infinite if nothing tells yet."""
    if not task_plan(task, state):
        return 0.0
    stop, whole = task.stop, overall(task.point, state)
    chains = [(state[part].standing(n), state[part].pace) for part in parts(task.point) for n in range(task.streams)]
    by_rule = [sum(Limit(stop.updates or math.inf).seconds_from(standing, pace) for standing, pace in chains)]
    if stop.seconds:
        by_rule.append(task.streams * stop.seconds - sum(standing.seconds for standing, _ in chains))
    if stop.error and whole.estimated_from:
        by_rule.append(whole.estimated_from * max(shortfall(whole, stop.error), LEAST_GROWTH) - whole.seconds)
    return max(min(by_rule), 0.0)


def _first_round(task: Task) -> Limit:
    """A lone part gets the updates that would reach the error at an easy point."""
    stop, own = task.stop, parts(task.point)
    seconds = (stop.seconds or math.inf) / len(own)
    if not stop.error:
        return Limit(PILOT, seconds * PILOT_SHARE)
    if len(own) > 1:
        return Limit(PILOT, seconds)
    fewest, most = FIRST_ROUND
    enough = least_variance(own[0]) / stop.error / stop.error / task.streams
    return Limit(math.ceil(min(max(enough, fewest), most)), seconds)


def _towards_error(task: Task, state: State, error: float) -> dict[Point, float]:
    """Give the updates that each stream of each part shall have after the next round."""
    point, main = task.point, main_parts(task.point)
    time = {part: max(state[part].updates, 1) * update_seconds(part) for part in parts(point)}
    lacking = shortfall(overall(point, state), error)
    if lacking == 0:  # The result is exact.
        return dict.fromkeys(time, 0)
    growths = {}
    for part, needed in time_for_error(point, _noise(state, time), error).items():
        growth, estimate = MARGIN * needed / time[part], state[part].estimate
        if part in main and (estimate is None or estimate.warning):
            growth = max(growth, WARNED_GROWTH)
        # The shares vary from one round to the next, so a finished point only tops up a minor part that is far behind.
        is_behind = growth > 1 if lacking > 1 else growth > FAR_BEHIND and part not in main
        if is_behind:
            growths[part] = min(max(growth, LEAST_GROWTH), MOST_GROWTH)
    if lacking > 1 and not growths:
        growths = dict.fromkeys(main, LEAST_GROWTH)

    goals: dict[Point, float] = dict.fromkeys(time, 0)
    for part, growth in growths.items():
        running = sum(state[part].standing(stream).updates for stream in range(task.streams))
        goals[part] = math.ceil((running + (growth - 1) * state[part].updates) / task.streams)
    return goals


def _towards_seconds(task: Task, state: State, fraction: float = 1.0) -> dict[Point, float]:
    """Give the seconds that each stream of each part shall have, when this fraction of the point's is spent.

    The time that a part has from other points counts, but does not starve the rest: each gets most of its own share.
    """
    own, budget = parts(task.point), fraction * (task.stop.seconds or math.inf)
    if len(own) == 1 or budget == math.inf:
        return dict.fromkeys(own, budget)
    shares = time_shares(task.point, _noise(state, {part: state[part].seconds for part in own}))
    spent, unfinished = {}, []
    for part in own:
        streams = state[part].streams_behind(Limit(task.stop.updates or math.inf), task.streams)
        seconds = [state[part].standing(stream).seconds for stream in streams]
        spent[part] = min(seconds, default=state[part].seconds / task.streams)
        if streams:
            unfinished.append(part)
    is_fair = all(spent[part] >= FAIR * budget * shares[part] for part in unfinished)
    if not unfinished or (sum(spent.values()) >= budget and is_fair):
        return dict.fromkeys(own, 0.0)

    # This is water-filling: the parts above the common `level` drop out, and the others share what they have left.
    while unfinished:
        left = OVERSHOOT * budget - sum(spent[part] for part in own if part not in unfinished)
        level = left / sum(shares[part] for part in unfinished)
        behind = [part for part in unfinished if spent[part] <= level * shares[part]]
        if behind == unfinished:
            break
        unfinished = behind
    return {part: max(level, TOPPED_UP * budget) * shares[part] for part in own}


def _noise(state: State, time: Mapping[Point, float]) -> dict[Point, float]:
    """Give each part's error from a unit of time. A part that has no error yet counts as the noisiest."""
    known = {}
    for part in time:
        estimate = state[part].estimate
        if estimate and 0 < estimate.error * time[part] < math.inf:
            known[part] = estimate.error * math.sqrt(time[part])
    return dict.fromkeys(time, max(known.values(), default=1.0)) | known
