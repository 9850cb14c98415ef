"""A job: the points to simulate, and for how long."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from entworm.errors import InputError
from entworm.jobs import mapping
from entworm.jobs.document import Document, with_value
from entworm.jobs.scans import count_points, points
from entworm.jobs.schema import MOST_CHAINS, JobBlock
from entworm.jobs.text import read_text
from entworm.jobs.values import MOST_POINTS
from entworm.paths import PathLike, expanded
from entworm.physics.bounds import POSITIVE, SEED, UPDATES, Refusal, checked
from entworm.physics.point import Point

LONGEST_NAME = 100
MOST_COMPLAINTS = 10


@dataclass(frozen=True)
class Stop:
    """The first rule that is reached ends a chain."""

    updates: int | None = None  # per chain
    seconds: float | None = None  # CPU seconds of measurement per chain
    error: float | None = None  # of the point's main observable

    def __post_init__(self) -> None:
        for rule, check in (("updates", UPDATES), ("seconds", POSITIVE), ("error", POSITIVE)):
            if (given := getattr(self, rule)) is not None:
                object.__setattr__(self, rule, checked(rule, check, given))
        if not (self.updates or self.seconds or self.error):
            raise Refusal("stop", "the chains would never end; give updates, seconds or error")


@dataclass(frozen=True)
class Task:
    """A scan asks for this point, with so many streams, until this stop."""

    scan: str
    point: Point
    streams: int
    stop: Stop


@dataclass(frozen=True)
class Job:
    seed: int
    text: str
    tasks: list[Task]  # one for each point of each scan

    @property
    def rows(self) -> list[tuple[str, Point]]:
        return [(task.scan, task.point) for task in self.tasks]

    @property
    def by_point(self) -> dict[Point, list[Task]]:
        """A point that several scans name runs once, until the stop of each is reached."""
        grouped: dict[Point, list[Task]] = {}
        for task in self.tasks:
            grouped.setdefault(task.point, []).append(task)
        return grouped


def load_job(path: PathLike | Mapping[str, Any], seed: int | None = None) -> Job:
    """Read a job from its file, or from a mapping with the same keys. `seed` overrides its own.

    It raises an InputError, with the file, line, key and cause, for anything that cannot run.
    """
    if isinstance(path, Mapping):
        job = parse_job(mapping.as_text(path), Path(mapping.NAME), numbered=False)
    else:
        job = parse_job(read_text(expanded(path)), expanded(path))
    if seed is None or (seed := checked("--seed", SEED, seed)) == job.seed:
        return job
    return Job(seed, with_value(job.text, "seed", str(seed)), job.tasks)  # A folder knows its job by the text alone.


def parse_job(text: str, path: Path, numbered: bool = True) -> Job:
    """Read a job from its text. Messages name the `path`, and also the line if they are `numbered`."""
    document = Document(path, text, numbered)
    try:
        block = JobBlock.model_validate(document.tree)
    except ValidationError as error:
        complaints = [_complaint(document, details) for details in error.errors()[:MOST_COMPLAINTS]]
        raise InputError("\n".join(complaints)) from None
    if not block.scans:
        raise InputError(document.complaint(("scans",), "is empty; give at least one scan"))
    return Job(block.seed, text, list(_tasks(document, block)))


def _tasks(document: Document, block: JobBlock) -> Iterator[Task]:
    total = chains = 0
    for name, scan in block.scans.items():
        if not (name.isprintable() and 0 < len(name) <= LONGEST_NAME):
            cause = f"{name[:40]!r} cannot name a scan; use 1 to {LONGEST_NAME} printable characters"
            raise InputError(document.complaint(("scans",), cause))
        model = {key: value for part in (block.model, scan.model) if part for key, value in part.given().items()}
        count = count_points(scan.given(), model)
        total, chains = total + count, chains + count * scan.streams
        if total > MOST_POINTS or chains > MOST_CHAINS:
            cause = (
                f"brings the job to {total:_} points and {chains:_} chains, beyond the limit of {MOST_POINTS:_} points "
                f"or {MOST_CHAINS:_} chains; split it into several jobs"
            )
            raise InputError(document.complaint(("scans", name), cause))
        try:
            stop, found = Stop(**scan.stop.given()), points(scan.given(), model)
        except Refusal as refusal:
            own = ("scans", name, *refusal.keys)
            if document.has(refusal.keys) and not document.has(own):
                raise InputError(document.complaint(refusal.keys, f"in scan {name}, {refusal.cause}")) from None
            raise InputError(document.complaint(own, refusal.cause)) from None
        yield from (Task(name, point, scan.streams, stop) for point in found)


def _complaint(document: Document, details: ErrorDetails) -> str:
    keys = details["loc"]
    if details["type"] == "unknown":
        keys = (*keys, details["ctx"]["key"])
    causes = {"missing": "is missing; add it", "dict_type": "needs a name for each scan, with its keys indented below"}
    return document.complaint(keys, causes.get(details["type"], details["msg"].removeprefix("Value error, ")))
