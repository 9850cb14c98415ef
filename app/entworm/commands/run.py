"""`entworm run` runs or resumes a job on all the ranks there are, and then gathers.

What is slow to import is imported late, when signals are caught and the clock runs.
"""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from numbers import Real
from typing import TYPE_CHECKING, Any

from entworm import paths
from entworm.errors import InputError, require_posix
from entworm.paths import PathLike
from entworm.ranks import agreement, launcher
from entworm.ranks.agreement import Request, announcing, await_announcement
from entworm.ranks.alarm import Alarm, armed, listen
from entworm.ranks.world import World
from entworm.waiting import waiting

if TYPE_CHECKING:
    from entworm.results.results import Results


def run(
    job: PathLike | Mapping[str, Any],
    out: PathLike,
    walltime: str | None = None,
    checkpoint_every: float = 300.0,
    seed: int | None = None,
    only: str | Sequence[str] | None = None,
) -> "Results | None":
    """Run or resume a job in the folder `out`, and return its `Results`.

    Under MPI, every rank calls this alike; rank 0 gets the results and the others None.
    `job` is a job file, or a mapping with the same keys. `walltime` is spelled as for Slurm. `seed` overrides
    the job's. `only` names the scans to work on; the others keep their chains and results.
    It raises Stopped at a signal or the time limit, InputError for bad input, and otherwise RunFailed.
    """
    require_posix()
    with armed() as alarm, ExitStack() as held:
        if launcher.tasks() != 1:
            held.enter_context(launcher.one_thread())
        world = held.enter_context(closing(World()))
        listen()  # An MPI library may have installed signal handlers of its own as it started.
        agreement.collect_requests(
            world, _request(job, out, walltime, checkpoint_every, seed, world, alarm) | {"--only": str(only)}
        )
        folder = paths.anchored(out)
        if world.rank:
            from entworm.ranks.worker import Worker

            agreement.look_for_folder(world, folder)
            for _ in ("sampling", "gathering"):
                await_announcement(world)
                Worker(world, alarm, out=folder).work()
            await_announcement(world)
            return None

        screen = launcher.terminal_width() is not None
        with waiting("reading the job", screen=screen), announcing(world):
            from entworm.commands.loading import load_job  # Only rank 0 needs job files and the display.
            from entworm.ranks.lead import Lead

            lead = Lead(load_job(job, seed), folder, checkpoint_every, world, alarm, held, only)
        with announcing(world):
            lead.sample()
        with waiting("gathering", screen=screen), announcing(world):
            return lead.gather()


def _request(
    job: Any, out: PathLike, walltime: str | None, every: float, seed: int | None, world: World, alarm: Alarm
) -> Request:
    """Say what this rank was asked. Bad input is passed on, not raised, or the other ranks would wait for this one."""
    try:
        limit = alarm.limit(walltime)
        if not (isinstance(every, Real) and every > 0):
            raise InputError(f"--checkpoint-every must be a positive number of seconds, not {every}")
        paths.anchored(out)
        request = {"command": "run", "--walltime": f"{limit:.0f} s", "--checkpoint-every": f"{float(every)} s"}
        request["--seed"] = "the job's" if seed is None else str(seed)
        if world.size == 1:
            return request | {"job": ""}
        return request | agreement.describe_code() | agreement.describe_job(job)
    except (InputError, ImportError) as error:
        return {"command": "run", "refusal": str(error)}
