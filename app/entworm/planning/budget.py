"""The stop rules of a point that is a sum over parts: which of its chains run next, and how far.

The squared error of a sum of legs is least for its time if each leg's time is in proportion to its error times the
root of its time so far. Points that share a part form a *group*, whose rounds are planned together. Towards an `error`,
time is reckoned from updates by a rule of thumb, so that no clock enters.
"""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from entworm.jobs.job import Task
from entworm.observables.formulas import target_name
from entworm.physics.parts import leg_sums, parts, time_shares
from entworm.physics.point import Point
from entworm.planning import stopping
from entworm.planning.forecast import update_seconds
from entworm.planning.progress import Limit, Progress, Round
from entworm.planning.stopping import LEAST_GROWTH, MOST_GROWTH, WARNED_GROWTH
from entworm.results.summed import summed_target

PILOT = 512  # updates, before a leg's error is used
STAGES = (0.3, 1.0)  # of `seconds`; the first tells the legs' errors better than the pilot

State = Mapping[Point, Progress]  # of each part, and of the group's first point, which keeps its round
Plan = dict[Point, dict[int, Limit]]  # by part and stream


def groups(tasks: Sequence[Task]) -> list[list[Task]]:
    """Each in the job's order."""
    leader: dict[Point, Point] = {}

    def find(point: Point) -> Point:
        while (above := leader.setdefault(point, point)) != point:
            leader[point], point = leader[above], above
        return point

    for task in tasks:
        for part in parts(task.point):
            leader[find(part)] = find(task.point)
    found: dict[Point, list[Task]] = {}
    for task in tasks:
        found.setdefault(find(task.point), []).append(task)
    return list(found.values())


def needs_estimate(tasks: Sequence[Task]) -> bool:
    return stopping.needs_estimate(tasks) or (tasks[0].point.is_sum and any(task.stop.seconds for task in tasks))


def next_plan(tasks: Sequence[Task], state: State) -> Plan:
    """For one group. Empty if it is finished."""
    first = tasks[0].point
    if not first.is_sum:
        return _filled({first: stopping.next_limits(tasks, state[first])})
    if (begun := state[first].round) and begun.rules == _rules(tasks):
        goals = {part: begun.parts[part.key] for part in state if part.key in begun.parts}
        if plan := _filled({part: _behind(state[part], n, Limit(*at)) for part, (n, *at) in goals.items()}):
            return plan
    plan = {}
    for task in tasks:
        for part, limits in task_plan(task, state).items():
            plan[part] = max(plan.get(part, limits), limits, key=_reach)
    return plan


def as_round(tasks: Sequence[Task], plan: Plan) -> Round | None:
    first = tasks[0].point
    if not (plan and first.is_sum and stopping.needs_estimate(tasks)):
        return stopping.as_round(tasks, plan.get(first, {}))
    goals = {part.key: [max(limits) + 1, *vars(limits[max(limits)]).values()] for part, limits in plan.items()}
    return Round(_rules(tasks), 0, Limit(), goals)


def task_plan(task: Task, state: State) -> Plan:
    stop, mine = task.stop, parts(task.point)
    cap = stop.updates or math.inf

    def plan(updates: Mapping[Point, float], seconds: Mapping[Point, float]) -> Plan:
        limits = {part: Limit(min(updates.get(part, cap), cap), seconds.get(part, math.inf)) for part in mine}
        return _filled({part: _behind(state[part], task.streams, limit) for part, limit in limits.items()})

    if not (stop.error or stop.seconds):
        return plan({}, {})
    pilot_seconds = dict.fromkeys(mine, stop.seconds / len(mine) / (1 if stop.error else 8)) if stop.seconds else {}
    if pilots := plan(dict.fromkeys(mine, PILOT), pilot_seconds):
        return pilots
    if not stop.error:
        stages = (_towards_seconds(task, state, share * (stop.seconds or 0)) for share in STAGES)
        return next((found for seconds in stages if seconds and (found := plan({}, seconds))), {})
    seconds = _towards_seconds(task, state, stop.seconds) if stop.seconds else {}
    if seconds is None:
        return {}
    updates, reached = _towards_error(task, state, stop.error)
    # If the legs that hold the error up have met another rule, the rest go on to theirs.
    return plan(updates, seconds) or ({} if reached else plan({}, seconds))


def overall(point: Point, state: State) -> Progress:
    """All chains of a point's parts as one list, with the estimate of its target."""
    mine = [state[part] for part in parts(point)]
    chains = dict(enumerate(standing for progress in mine for standing in progress.chains.values()))
    estimate = summed_target(point, {part: state[part].estimate for part in parts(point)})
    return Progress(chains, estimate, sum(progress.estimated_from for progress in mine))


def seconds_left(tasks: Sequence[Task], state: State) -> float:
    """CPU seconds of measurement to come, for the tasks of one point; inf if nothing tells yet."""
    point = tasks[0].point
    if not point.is_sum:
        return stopping.seconds_left(tasks, state[point])
    whole = overall(point, state)
    return max(_seconds_left(task, state, whole) if task_plan(task, state) else 0.0 for task in tasks)


def _seconds_left(task: Task, state: State, whole: Progress) -> float:
    cap, streams = Limit(task.stop.updates or math.inf), range(task.streams)
    left = [sum(cap.seconds_from(state[p].standing(n), state[p].pace) for p in parts(task.point) for n in streams)]
    if task.stop.seconds:
        left.append(task.streams * task.stop.seconds - whole.seconds)
    if task.stop.error and whole.estimated_from:
        left.append(
            whole.estimated_from * max(stopping.shortfall(whole, task.stop.error), LEAST_GROWTH) - whole.seconds
        )
    return max(min(left), 0.0)


def _towards_error(task: Task, state: State, error: float) -> tuple[dict[Point, float], bool]:
    """The updates of each stream after the next round, and whether the error is reached."""
    point, streams = task.point, task.streams
    have = {part: max(state[part].updates, 1) for part in parts(point)}
    noise = _noise(point, state, {part: n * update_seconds(part) for part, n in have.items()})
    watched = leg_sums(point)[target_name(point)]
    shares = _shares(point, noise)
    total = 1.05 * sum(noise[leg] for leg in watched) ** 2 / error**2 / sum(shares[leg] for leg in watched)
    shortfall = stopping.shortfall(overall(point, state), error)
    reached, total = shortfall <= 1, total if shortfall else 0.0  # an exact result needs no time
    growths = {}
    for part, updates in have.items():
        wanted, estimate = total * shares[part] / update_seconds(part) / updates, state[part].estimate
        if part in watched and (estimate is None or estimate.warning):
            wanted = max(wanted, WARNED_GROWTH)
        # Shares vary from one round to the next, so a finished point does not chase them.
        if wanted > (1 if not reached else math.inf if part in watched else 1.5):
            growths[part] = min(max(wanted, LEAST_GROWTH), MOST_GROWTH)
    if not (reached or growths):
        growths = dict.fromkeys(watched, LEAST_GROWTH)
    return {part: math.ceil(growths[part] * n / streams) if part in growths else 0 for part, n in have.items()}, reached


def _towards_seconds(task: Task, state: State, budget: float) -> dict[Point, float] | None:
    """The seconds of each stream after the next round, or None if they are spent.

    Time that a part has from other points counts, but does not starve the rest: each gets most of its own share.
    """
    mine = parts(task.point)
    shares = _shares(task.point, _noise(task.point, state, {part: state[part].seconds for part in mine}))
    share = np.array([shares[part] for part in mine])
    cap = Limit(task.stop.updates or math.inf)
    running = [[state[part].standing(n).seconds for n in _behind(state[part], task.streams, cap)] for part in mine]
    filling = np.array([bool(seconds) for seconds in running])
    have = np.array(
        [min(its, default=state[part].seconds / task.streams) for its, part in zip(running, mine, strict=True)]
    )
    if not filling.any() or (have.sum() >= budget and (have >= 0.6 * budget * share)[filling].all()):
        return None
    while filling.any():  # those that have more than their share leave less for the others
        level = (1.0001 * budget - have[~filling].sum()) / share[filling].sum()
        if not (over := filling & (have > level * share)).any():
            break
        filling &= ~over
    return dict(zip(mine, (max(level, 0.8 * budget) * share).tolist(), strict=True))


def _noise(point: Point, state: State, time: Mapping[Point, float]) -> dict[Point, float]:
    """The error that each part would add to the target, or to its own sum, from a unit of time."""
    weights, found = leg_sums(point)[target_name(point)], {}
    for part in parts(point):
        estimate = state[part].estimate
        found[part] = abs(weights.get(part, 1)) * estimate.error * math.sqrt(time[part]) if estimate else math.nan
    known = max((value for value in found.values() if 0 < value < math.inf), default=1.0)
    return {part: value if 0 < value < math.inf else known for part, value in found.items()}


def _shares(point: Point, noise: Mapping[Point, float]) -> dict[Point, float]:
    return {
        part: share * noise[part] / sum(noise[each] for each in members)
        for share, members in time_shares(point)
        for part in members
    }


def _behind(progress: Progress, streams: float, limit: Limit) -> dict[int, Limit]:
    return {stream: limit for stream in range(int(streams)) if not limit.reached(progress.standing(stream))}


def _filled(plan: Plan) -> Plan:
    return {part: limits for part, limits in plan.items() if limits}


def _reach(limits: Mapping[int, Limit]) -> tuple[float, ...]:
    limit = limits[max(limits)]
    return tuple(value if math.isfinite(value) else 0 for value in (limit.updates, limit.seconds))


def _rules(tasks: Sequence[Task]) -> str:
    return hashlib.sha256(str([replace(task, scan="") for task in tasks]).encode()).hexdigest()
