"""Before any work, the ranks make sure that they were asked the same, run the same code and see one folder."""

import hashlib
import os
import platform
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import entworm
from entworm import paths
from entworm.errors import RELAYED, InputError, explain
from entworm.ranks.world import Tag, World, wait_until

Request = dict[str, str]
"""A request says what a rank was asked to do. It is plain text, so that any release can read it."""

SEPARATE = (
    "The ranks of one launch share one job and one folder; to run separate jobs, give each its own mpiexec or srun."
)
FILE_DELAY = 3.0  # seconds that a network file system gets to show a new file
_GREETING = 0  # release 0.1 takes this for "go on", and gives itself away by its answer


@contextmanager
def announcing(world: World) -> Iterator[None]:
    """Rank 0 tells the others how the block ended."""
    failure = None
    try:
        yield
    except Exception as error:
        failure = explain(error, "rank 0 failed")
        raise failure from failure.__cause__
    finally:
        _tell_all(world, failure)


def await_announcement(world: World) -> Any:
    """Wait for rank 0's next announcement. If that is an error, raise it here too."""
    _, message = _next_message(world, Tag.ANNOUNCEMENT)
    if isinstance(message, Exception):
        message.add_note(RELAYED)
        raise message
    return message


def collect_requests(world: World, request: Request) -> list[Request]:
    """Give rank 0 the requests of all ranks, and the others none. If one asks for `run`, all must ask the same."""
    if world.rank:
        if await_announcement(world) != _GREETING:
            world.abort(2, f"rank 0 runs an earlier entworm than rank {world.rank}; install one release for all")
        world.send(0, Tag.DISPATCHER, request)
        await_announcement(world)
        return []
    _tell_all(world, _GREETING)
    requests = [request, *_answers(world)]
    for rank, each in enumerate(requests):
        if not isinstance(each, dict):
            world.abort(2, f"rank {rank} runs an earlier entworm than rank 0; install one release for all")
    with announcing(world):
        _compare(requests)
    return requests


def describe_job(job: Any) -> Request:
    """Give the job's name and the hash of its text. A pipe gets no hash, because reading would use it up."""
    from entworm.jobs.text import read_text

    if isinstance(job, Mapping):
        from entworm.jobs.mapping import as_text

        return {"job": "a mapping", "text": _hash(as_text(job).encode())}
    path = paths.expanded(job)
    with suppress(InputError, OSError):
        if path.is_file():
            return {"job": str(path), "text": _hash(read_text(path).encode())}
    return {"job": str(path)}


def describe_code() -> Request:
    """Describe all that decides a chain's digits, apart from the processor."""
    import numba
    import numpy

    package = Path(entworm.__file__).parent
    sources = sorted(path for part in ("physics", "kernels", "sampling") for path in (package / part).rglob("*.py"))
    return {
        "release": f"{entworm.__version__} (sources {_hash(b''.join(path.read_bytes() for path in sources))})",
        "Python": ".".join(platform.python_version_tuple()[:2]),
        "numpy": numpy.__version__,
        "numba": numba.__version__,
    }


def show_folder(world: World, out: Path) -> None:
    """Rank 0 puts a file into the folder and has the others look for it, because equal paths prove nothing."""
    if world.size == 1:
        return
    new = paths.make_folder(out, f"--out {out}")
    token = out / f".ranks-{uuid.uuid4().hex}"
    token.touch()
    try:
        _tell_all(world, token.name)
        complaints = list(filter(None, _answers(world)))
    finally:
        token.unlink()
    if complaints:
        with suppress(OSError):
            for folder in new:
                folder.rmdir()
        raise InputError(
            f"the ranks do not see one folder: rank 0 on {platform.node()} has {out}, but {complaints[0]}. "
            f"Give all the same --out, on a file system that every node shares. {SEPARATE}"
        )


def look_for_folder(world: World, out: Path) -> None:
    """Look for the file of `show_folder`, and send rank 0 a complaint, which is empty if all is well."""
    token = out / await_announcement(world)
    give_up = time.monotonic() + FILE_DELAY
    wait_until(lambda: os.path.exists(token) or time.monotonic() > give_up)
    complaint = ""
    if not os.path.exists(token) or not os.access(out, os.W_OK):
        fault = "is read-only" if os.path.exists(token) else "is another folder"
        complaint = f"for rank {world.rank} on {platform.node()}, {out} {fault}"
    world.send(0, Tag.DISPATCHER, complaint)


def _compare(requests: list[Request]) -> None:
    if all(request["command"] != "run" for request in requests):
        return
    first = requests[0]
    for rank, request in enumerate(requests):
        if "refusal" in request:
            alone = request["refusal"] != first.get("refusal")
            raise InputError(f"on rank {rank}: {request['refusal']}" if alone else request["refusal"])
    for rank, request in enumerate(requests):
        for name, value in first.items():
            if name not in ("job", "text") and request.get(name) != value:
                advice = SEPARATE if name.startswith(("command", "--")) else "Start all from one installation."
                raise InputError(
                    f"the ranks differ in {name}: rank 0 has {value}, but rank {rank} has {request.get(name)}. {advice}"
                )
        # Only rank 0 needs the job: a file of the same name that another rank cannot read is no disagreement.
        compared = "text" if "text" in first and "text" in request else "job"
        if request[compared] != first[compared]:
            raise InputError(
                f"the ranks were given different jobs: {first['job']} on rank 0 is not the same as "
                f"{request['job']} on rank {rank}. {SEPARATE}"
            )


def _tell_all(world: World, message: object) -> None:
    for rank in range(1, world.size):
        world.send(rank, Tag.ANNOUNCEMENT, message)


def _next_message(world: World, tag: Tag) -> tuple[int, Any]:
    return wait_until(lambda: next(world.receive(tag), None))


def _answers(world: World) -> list[Any]:
    """Wait for one answer from each other rank, and list them by rank."""
    answers = dict(_next_message(world, Tag.DISPATCHER) for _ in range(1, world.size))
    return [answers[rank] for rank in sorted(answers)]


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
