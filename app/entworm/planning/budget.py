"""The rounds of a job. Points that share a part form a *group*, whose rounds are planned together."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from entworm.jobs.job import Task
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.planning.progress import Limit, Plan, Round, State
from entworm.planning.stopping import seconds_to_stop, task_plan


def groups(tasks: Sequence[Task]) -> list[list[Task]]:
    """Sort the tasks into groups, each in the job's order."""
    leader: dict[Point, Point] = {}

    def leader_of(point: Point) -> Point:
        while leader.setdefault(point, point) != point:
            leader[point] = leader[leader[point]]  # This shortens the next search.
            point = leader[point]
        return point

    for task in tasks:
        for part in parts(task.point):
            leader[leader_of(part)] = leader_of(task.point)
    found: dict[Point, list[Task]] = {}
    for task in tasks:
        found.setdefault(leader_of(task.point), []).append(task)
    return list(found.values())


def next_plan(tasks: Sequence[Task], state: State) -> Plan:
    """Give the next round of a group, which is empty if the group is finished."""
    # A round that was cut short is finished first, because an estimate from part of it would lead to other digits.
    if plan := _rest_of_round(tasks, state):
        return plan
    for task in tasks:
        for part, limits in task_plan(task, state).items():
            plan[part] = max(plan.get(part, limits), limits, key=_reach)
    return plan


def as_round(tasks: Sequence[Task], plan: Plan, state: State) -> Round | None:
    """Give what must be remembered of a plan, which is nothing unless an `error` decided it.

    It also says where the parts that rest stand, so that a chain whose checkpoint is damaged returns to the same place.
    """
    if not (plan and any(task.stop.error for task in tasks)):
        return None
    goals = {
        part.key: [max(progress.chains) + 1, min(chain.updates for chain in progress.chains.values()), math.inf]
        for part, progress in state.items()
        if progress.chains and len(progress.chains) == max(progress.chains) + 1
    }
    for part, limits in plan.items():
        last = max(limits)
        goals[part.key] = [last + 1, limits[last].updates, limits[last].seconds]
    return Round(_rules(tasks), goals)


def seconds_left(tasks: Sequence[Task], state: State) -> float:
    """Give the CPU seconds of measurement until all tasks of one point are finished."""
    return max(seconds_to_stop(task, state) for task in tasks)


def _rest_of_round(tasks: Sequence[Task], state: State) -> Plan:
    first = state.get(tasks[0].point)
    if not (first and first.round and first.round.rules == _rules(tasks)):
        return {}
    plan = {}
    for part, progress in state.items():
        streams, updates, seconds = first.round.parts.get(part.key, (0, 0, 0))
        if behind := progress.streams_behind(Limit(updates, seconds), int(streams)):
            plan[part] = behind
    return plan


def _reach(limits: Mapping[int, Limit]) -> list[float]:
    """Of the limits that several tasks set for one part, the farthest finite one goes first."""
    limit = limits[max(limits)]
    return [value if math.isfinite(value) else 0 for value in (limit.updates, limit.seconds)]


def _rules(tasks: Sequence[Task]) -> str:
    return hashlib.sha256(str([replace(task, scan="") for task in tasks]).encode()).hexdigest()
