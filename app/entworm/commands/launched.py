"""A command other than `run` that mpiexec or srun started several times."""

import os
import platform
from collections.abc import Callable
from contextlib import closing
from typing import Any

from entworm.errors import InputError
from entworm.ranks import agreement
from entworm.ranks.world import Box, World

ALONE, TOGETHER, IDLE = "alone", "together", "idle"


def execute(command: str, options: dict[str, Any], alone: Callable[[], Any]) -> Any:
    """Ranks share a `gather`, and do anything else once on each host. Beside a `run`, all are refused."""
    if not (world := _world()):
        return alone()
    with closing(world):
        request = {"command": command, "asked": repr((options, os.getcwd())), "host": platform.node()}
        role = _assign(world, agreement.call_roll(world, request))
        if role == TOGETHER:
            from entworm.commands.gather import gather_together

            return gather_together(world, **options)
    return alone() if role == ALONE else None


def refuse(error: InputError) -> None:
    """Pass on that the command line is bad, so that no `run` waits for this rank."""
    if world := _world():
        with closing(world):
            agreement.call_roll(world, {"command": "run", "refusal": str(error)})


def _world() -> World | None:
    """None without a working MPI: then no `run` can be waiting for this rank."""
    try:
        world = World()
    except InputError:
        return None
    return world if world.size > 1 else None


def _assign(world: World, requests: list[agreement.Request]) -> str:
    if world.rank:
        return agreement.hear(world)
    shared = {(each["command"], each["asked"]) for each in requests} == {("gather", requests[0]["asked"])}
    first = {str(request): rank for rank, request in reversed(list(enumerate(requests)))}
    roles = [TOGETHER if shared else ALONE if first[str(each)] == rank else IDLE for rank, each in enumerate(requests)]
    for rank in range(1, world.size):
        world.send(rank, Box.VERDICT, roles[rank])
    return roles[0]
