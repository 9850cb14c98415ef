"""If mpiexec or srun starts a command other than `run` several times, the ranks agree on who carries it out."""

import os
import platform
from collections.abc import Callable
from contextlib import closing
from typing import Any

from entworm.errors import InputError
from entworm.ranks import agreement
from entworm.ranks.world import Tag, World

ALONE, TOGETHER, IDLE = "alone", "together", "idle"


def execute(command: str, options: dict[str, Any], alone: Callable[[], Any]) -> Any:
    """Ranks share a `gather`, and do anything else once on each host. Beside a `run`, all are refused."""
    if not (world := _world()):
        return alone()
    with closing(world):
        request = {"command": command, "asked": repr((options, os.getcwd())), "host": platform.node()}
        role = _assign(world, agreement.collect_requests(world, request))
        if role == TOGETHER:
            from entworm.commands.gather import gather_together

            return gather_together(world, **options)
    return alone() if role == ALONE else None


def refuse(error: InputError) -> None:
    """Pass on that the command line is bad, so that no `run` waits for this rank."""
    if world := _world():
        with closing(world):
            agreement.collect_requests(world, {"command": "run", "refusal": str(error)})


def _world() -> World | None:
    """Give None for a lone rank or without a working MPI. Then no `run` can be waiting for this rank."""
    try:
        world = World()
    except InputError:
        return None
    return world if world.size > 1 else None


def _assign(world: World, requests: list[agreement.Request]) -> str:
    if world.rank:
        return agreement.await_announcement(world)
    if {(each["command"], each["asked"]) for each in requests} == {("gather", requests[0]["asked"])}:
        roles = [TOGETHER] * world.size
    else:
        first_rank = {str(request): rank for rank, request in reversed(list(enumerate(requests)))}
        roles = [ALONE if first_rank[str(request)] == rank else IDLE for rank, request in enumerate(requests)]
    for rank in range(1, world.size):
        world.send(rank, Tag.ANNOUNCEMENT, roles[rank])
    return roles[0]
