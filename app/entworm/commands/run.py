"""`entworm run`: run or resume a job on all the ranks there are, then gather."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from entworm.errors import InputError, explain
from entworm.ranks.alarm import armed
from entworm.ranks.worker import Worker
from entworm.ranks.world import Box, Value, World, wait_until

if TYPE_CHECKING:
    from entworm.results.results import Results


def run(
    job: str | Path, out: str | Path, walltime: str | None = None, checkpoint_every: float = 300.0
) -> "Results | None":
    """Under MPI, every rank calls this; rank 0 gets the results and the others None.

    `walltime` is spelled as for Slurm. Raises Stopped at a signal or the time limit, InputError, or RunFailed.
    """
    with armed() as alarm:
        alarm.limit(walltime)
        if not checkpoint_every > 0:
            raise InputError(f"--checkpoint-every must be a positive number of seconds, not {checkpoint_every}")
        with closing(World()) as world:
            if world.rank:
                import_module("numba")  # slow, and needs no waiting for rank 0
                _hear(world)
                Worker(world, alarm).work()
                _hear(world)
                return None
            from entworm.ranks.lead import Lead  # job files, the display and gathering are for rank 0 alone

            with ExitStack() as held:
                lead = _announce(world, lambda: Lead(Path(job), Path(out), checkpoint_every, world, alarm, held))
                return _announce(world, lead.run)


def _announce(world: World, step: Callable[[], Value]) -> Value:
    """Take a step on rank 0, and tell the others how it ended."""
    verdict = None
    try:
        return step()
    except Exception as error:
        verdict = explain(error, "rank 0 failed")
        raise verdict from verdict.__cause__
    finally:
        for rank in range(1, world.size):
            world.send(rank, Box.VERDICT, verdict)


def _hear(world: World) -> None:
    """End as rank 0's step did."""
    _, verdict = wait_until(lambda: next(world.receive(Box.VERDICT), None))
    if verdict:
        raise verdict
