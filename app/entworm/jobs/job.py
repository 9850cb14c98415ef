"""A job: the points to simulate, and for how long."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from entworm.errors import InputError
from entworm.jobs import mapping
from entworm.jobs.document import Document, with_value
from entworm.jobs.expressions import bound
from entworm.jobs.questions import Questions
from entworm.jobs.scans import listed, points, try_ends
from entworm.jobs.schema import JobBlock, ScanBlock
from entworm.jobs.size import Size, TooLarge
from entworm.jobs.text import read_text
from entworm.jobs.variables import Variables, combinations, spelled
from entworm.paths import PathLike, expanded
from entworm.physics.bounds import POSITIVE, SEED, UPDATES, Refusal, checked, one_of
from entworm.physics.point import Point
from entworm.results.scans import Labels, ScanRow

LONGEST_NAME = 100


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
    # These two change no chain, so a stored round does not depend on them.
    labels: Labels = field(default=(), repr=False)
    drop: float = field(default=0.0, repr=False)  # The analysis leaves out this first share of each chain.


@dataclass(frozen=True)
class Job:
    seed: int
    text: str
    tasks: list[Task]  # one for each point of each scan
    questions: Questions = field(default_factory=Questions.model_construct, repr=False, compare=False)
    document: Document | None = field(default=None, repr=False, compare=False)  # It knows the line of each key.

    def only(self, scans: str | Sequence[str] | None) -> "Job":
        """Keep the tasks of these scans. Text is one scan's name, or else names with commas between them."""
        if scans is None:
            return self
        known = dict.fromkeys(task.scan for task in self.tasks)
        if isinstance(scans, str):
            scans = [scans] if scans in known else [name.strip() for name in scans.split(",")]
        names = [checked("--only", partial(one_of, known), name) for name in list(scans) or [""]]
        return replace(self, tasks=[task for task in self.tasks if task.scan in names])

    @property
    def rows(self) -> list[ScanRow]:
        return [ScanRow(task.scan, task.point, task.labels) for task in self.tasks]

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
    return replace(job, seed=seed, text=with_value(job.text, "seed", str(seed)))  # A folder keeps only the text.


def parse_job(text: str, path: Path, numbered: bool = True) -> Job:
    """Read a job from its text. Messages name the `path`, and also the line if they are `numbered`."""
    document = Document(path, text, numbered)
    tree = document.tree
    scans = tree.get("scans") if isinstance(tree, dict) else None
    job = JobBlock.read(tree | {"scans": {}} if isinstance(scans, dict) else tree, document)
    if not scans:
        raise InputError(document.complaint(("scans",), "is empty; give at least one scan"))

    size, blocks = Size(), {}
    for name in scans:  # Each is counted before the next is read, since ranges can make a few lines huge.
        if not (name.isprintable() and 0 < len(name) <= LONGEST_NAME):
            cause = f"{name[:40]!r} cannot name a scan; use 1 to {LONGEST_NAME} printable characters"
            raise InputError(document.complaint(("scans",), cause))
        with _blaming(document, name):
            blocks[name] = list(_blocks(document, job, name, size))
    # What is quick to check comes first, for all scans.
    for name, its in blocks.items():
        for variables, scan in its[:1] + its[1:][-1:]:
            with _blaming(document, name, variables):
                try_ends(scan.given(), _model(job, scan))
    for name, its in blocks.items():
        for variables, scan in its:
            with _blaming(document, name, variables):
                size.add_parts(scan.given(), _model(job, scan))
    tasks = [task for name in scans for task in _tasks(document, job, name, blocks[name])]
    return Job(job.seed, text, tasks, job, document)


def questions_of(text: str) -> Questions:
    """Read only the fits and figures of a job that has been run."""
    try:
        document = Document(Path("history/job.yaml"), text)
        blocks = document.tree.items() if isinstance(document.tree, dict) else ()
    except InputError:  # Results that a user has put together may have any text in the place of a job.
        return Questions.model_construct()
    return Questions.read({key: block for key, block in blocks if Questions.knows(key)}, document)


def _model(job: JobBlock, scan: ScanBlock) -> dict[str, Any]:
    return {key: value for part in (job.model, scan.model) if part for key, value in part.given().items()}


@contextmanager
def _blaming(document: Document, name: str, variables: Variables | None = None) -> Iterator[None]:
    """Give a refusal the line of its key: in this scan, or else at the top of the job."""
    try:
        yield
    except TooLarge as error:
        raise InputError(document.complaint(("scans", name), str(error))) from None
    except Refusal as refusal:
        own, cause = ("scans", name, *refusal.keys), refusal.cause + spelled(variables or {})
        if document.has(refusal.keys) and not document.has(own):
            raise InputError(document.complaint(refusal.keys, f"in scan {name}, {cause}")) from None
        raise InputError(document.complaint(own, cause)) from None


def _blocks(document: Document, job: JobBlock, name: str, size: Size) -> Iterator[tuple[Variables, ScanBlock]]:
    """Read a scan at each combination of its variables."""
    keys, scan = ("scans", name), document.tree["scans"][name]
    if not (isinstance(scan, dict) and "for" in scan):
        block = ScanBlock.read(scan, document, keys)
        size.add(block.given(), _model(job, block))
        yield {}, block
        return
    scan = dict(scan)
    every = combinations(scan.pop("for"))

    def read(variables: Variables) -> ScanBlock:
        return ScanBlock.read(bound(scan, variables), document, keys, spelled(variables))

    # The smaller end stands for all combinations at first, since reading a huge number of them would take long.
    ends = [(end.given(), _model(job, end)) for end in (read(every[0]), read(every[-1]))]
    size.foresee(*min(ends, key=lambda end: size.foresee(*end)), len(every))
    for variables in every:
        block = read(variables)
        size.add(block.given(), _model(job, block))
        yield variables, block


def _tasks(document: Document, job: JobBlock, name: str, blocks: list[tuple[Variables, ScanBlock]]) -> Iterator[Task]:
    lists = listed([(scan.given(), _model(job, scan)) for variables, scan in blocks]) if blocks[0][0] else {}
    for variables, scan in blocks:
        with _blaming(document, name, variables):
            stop, found = Stop(**scan.stop.given()), points(scan.given(), _model(job, scan))
        for point, places in found.items():
            entries = (
                (f"{key}_entry", places[key] + 1) if by_place else (key, None) for key, by_place in lists.items()
            )
            yield Task(name, point, scan.streams, stop, (*variables.items(), *entries), scan.drop)
