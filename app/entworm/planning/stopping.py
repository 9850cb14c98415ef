"""The three stop rules: what is left to do for a point.

`error` is met in rounds. All streams run to the same number of updates, the estimate is taken, and it sets the next
number. No clock enters, so the rounds are the same on any number of ranks. A round that was cut short is finished
first, because an estimate from part of it would set another number.
"""

import math
from collections.abc import Sequence

from entworm.jobs.job import Task
from entworm.planning.forecast import variance
from entworm.planning.progress import Limit, Progress, Round

FIRST_ROUND = (256, 1024)  # updates, at least and at most
LEAST_GROWTH, MOST_GROWTH = 1.15, 4.0
WARNED_GROWTH = 2.0


def needs_estimate(tasks: Sequence[Task]) -> bool:
    return any(task.stop.error is not None for task in tasks)


def next_limits(tasks: Sequence[Task], progress: Progress) -> dict[int, Limit]:
    """How far each stream runs next, for the first of the point's tasks that is unfinished. Empty if none is."""
    if (begun := progress.round) and begun.rules == _rules(tasks):
        behind = [stream for stream in range(begun.streams) if not begun.limit.reached(progress.standing(stream))]
        if behind:
            return dict.fromkeys(behind, begun.limit)
    return next(filter(None, (_limits(task, progress) for task in tasks)), {})


def as_round(tasks: Sequence[Task], limits: dict[int, Limit]) -> Round | None:
    """What must be remembered of `next_limits`; nothing unless an estimate decides."""
    if not (limits and needs_estimate(tasks)):
        return None
    return Round(_rules(tasks), max(limits) + 1, limits[max(limits)])


def seconds_left(tasks: Sequence[Task], progress: Progress) -> float:
    """CPU seconds of measurement to come, summed over streams; inf if nothing tells yet."""
    return max(_seconds_left(task, progress) for task in tasks)


def _rules(tasks: Sequence[Task]) -> str:
    return str([(task.streams, task.stop.updates, task.stop.seconds, task.stop.error) for task in tasks])


def _cap(task: Task) -> Limit:
    return Limit(task.stop.updates or math.inf, task.stop.seconds or math.inf)


def _short_of(limit: Limit, task: Task, progress: Progress) -> list[int]:
    return [stream for stream in range(task.streams) if not limit.reached(progress.standing(stream))]


def shortfall(progress: Progress, error: float) -> float:
    """The factor by which the data must grow. It is never 1 or less for an estimate that cannot be trusted."""
    estimate = progress.estimate
    if estimate is None or not math.isfinite(estimate.error):
        return math.inf
    ratio = min(estimate.error / error, 1e100) ** 2
    return max(ratio, WARNED_GROWTH) if estimate.warning else ratio


def _first_round(task: Task, error: float) -> int:
    """Give each stream the updates that would reach the error at an easy point."""
    fewest, most = FIRST_ROUND
    return math.ceil(min(max(variance(task.point)[0] / error / error / task.streams, fewest), most))


def _limits(task: Task, progress: Progress) -> dict[int, Limit]:
    limit = _cap(task)
    streams = _short_of(limit, task, progress)
    if streams and task.stop.error is not None:
        updates = [progress.standing(stream).updates for stream in streams]
        if (factor := shortfall(progress, task.stop.error)) > 1:
            growth = min(max(1.05 * factor, LEAST_GROWTH), MOST_GROWTH)
        elif min(updates) < FIRST_ROUND[0]:
            growth = 1.0  # streams added to a finished point get their share
        else:
            return {}
        goal = max(_first_round(task, task.stop.error), math.ceil(growth * sum(updates) / len(updates)))
        limit = Limit(min(goal, limit.updates), limit.seconds)
    return dict.fromkeys(_short_of(limit, task, progress), limit)


def _seconds_left(task: Task, progress: Progress) -> float:
    if not _limits(task, progress):
        return 0.0
    cap, pace = _cap(task), progress.pace
    left = sum(cap.seconds_from(progress.standing(stream), pace) for stream in _short_of(cap, task, progress))
    if task.stop.error is not None and progress.estimated_from:
        needed = progress.estimated_from * max(shortfall(progress, task.stop.error), LEAST_GROWTH)
        left = min(left, max(needed - progress.seconds, 0.0))
    return left
