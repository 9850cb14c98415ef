"""What to ask a cluster for: the wall time of a job on so many ranks, and the allocations that it takes."""

import math
import os
from collections.abc import Collection, Iterator

import numpy as np

from entworm.jobs.job import Job
from entworm.planning import forecast
from entworm.planning.overview import duration

REQUEUES = 20  # slurm/entworm.sbatch returns to the queue so many times, unless ENTWORM_REQUEUES says otherwise.
STARTING = 3.0  # seconds, with the gathering
COMPILING = 20.0  # A first run compiles for about so many seconds.
RESERVE = 0.1  # This share of an allocation goes into starting, saving and the report, but no more than MOST_RESERVE.
MOST_RESERVE = 900.0


def wall_seconds(chains: Collection[tuple[int, np.ndarray]], ranks: int, compiling: float = COMPILING) -> forecast.Span:
    """Give a lucky and an unlucky guess. A job takes a rank's share of its work, or its longest chain if more."""
    longest = np.max([seconds for _, seconds in chains], axis=0)
    work = np.sum([streams * seconds for streams, seconds in chains], axis=0)
    low, high = STARTING + compiling + np.maximum(work / ranks, longest)
    return float(low), float(high)


def allocations(seconds: float, time_limit: float) -> int:
    return max(math.ceil(seconds / (time_limit - min(RESERVE * time_limit, MOST_RESERVE))), 1)


def advice(job: Job, ranks: int, time_limit: float) -> Iterator[str]:
    """Give the lines that end `entworm check`."""
    chains = forecast.chain_seconds(job.tasks).values()
    span = wall_seconds(chains, ranks)
    times = " to ".join(dict.fromkeys(map(duration, span)))
    yield f"wall time   {times} on {ranks} {'rank' if ranks == 1 else 'ranks'}"
    if math.isfinite(time_limit):
        counts = [allocations(seconds, time_limit) for seconds in span]
        yield f"allocations {' to '.join(map(str, dict.fromkeys(counts)))} of {duration(time_limit)}"
        given = os.environ.get("ENTWORM_REQUEUES", "")
        if counts[-1] > (most := 1 + (int(given) if given.isdecimal() else REQUEUES)):
            needs = "needs" if counts[0] > most else "may need"
            yield (
                f"Warning: the batch script stops after {most} allocations, and this job {needs} more. "
                "Ask for more ranks or time, or raise ENTWORM_REQUEUES."
            )
    if (idle := ranks - sum(streams for streams, _ in chains)) > 0:
        yield f"Warning: {idle} of these ranks would idle. Ask for fewer, or raise `streams`."
