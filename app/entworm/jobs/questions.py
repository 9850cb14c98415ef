"""The fits and the figures that a job asks for. They decide what the report shows, and change no chain."""

import math
import re
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, Field, PlainValidator

from entworm.jobs.blocks import Block
from entworm.jobs.expressions import NAME, Expression, parsed
from entworm.jobs.values import number, several
from entworm.physics import bounds

MOST_TERMS = 30
MOST_QUESTIONS = 100


class Between(NamedTuple):
    """In `where`, this stands for every value from `low` to `high`, with both ends."""

    low: float
    high: float


Choice = list[float | str | Between]


def _word(given: Any) -> str:
    if not isinstance(given, str) or not given:
        raise ValueError("takes one name or one expression")
    return given


def _terms(given: Any) -> list[Expression]:
    if not isinstance(given, list) or not 1 <= len(given) <= MOST_TERMS:
        raise ValueError(f"takes a list of 1 to {MOST_TERMS} expressions, like [1, L, log(L)]")
    return [parsed(_word(term)) for term in given]


def _number_or_text(given: Any) -> float | str:
    try:
        return float(number(given))
    except ValueError:
        return _word(given)


def _choice(given: Any) -> Choice:
    if isinstance(given, dict) and given and given.keys() <= {"from", "to"}:
        low, high = given.get("from"), given.get("to")
        return [
            Between(-math.inf if low is None else float(number(low)), math.inf if high is None else float(number(high)))
        ]
    if isinstance(given, str) and given.startswith(("<", ">")):
        raise ValueError("takes no inequality; write {from: 12}, {to: 32} or both")
    return several(_number_or_text)(given)


def _names(given: Any) -> list[str]:
    return [_word(name) for name in (given if isinstance(given, list) else [given])]


def _named(read: Callable[[Any], Any], example: str) -> PlainValidator:
    """Give the reader of a mapping whose keys are names, and whose values `read` takes."""

    def read_all(given: Any) -> dict[str, Any]:
        if not isinstance(given, dict) or not all(re.fullmatch(NAME, name) for name in given):
            raise ValueError(f"takes names with their values, like {example}")
        return {name: bounds.checked(name, read, value) for name, value in given.items()}

    return PlainValidator(read_all)


def _axes(given: Any) -> list[str]:
    return [bounds.one_of(("x", "y"), axis) for axis in (given if isinstance(given, list) else [given])]


def _file_names(questions: dict[str, Any]) -> dict[str, Any]:
    if len(questions) > MOST_QUESTIONS:
        raise ValueError(f"has more than {MOST_QUESTIONS} entries")
    for name in questions:
        if not re.fullmatch(r"\w[\w-]{0,59}", name):
            raise ValueError(f"{name[:40]!r} cannot name a file; use up to 60 letters, digits, _ and -")
        # Some file systems ignore the case, and the further pages of a figure are numbered.
        if sum(other.lower() in (name.lower(), re.sub(r"-\d+$", "", name.lower())) for other in questions) > 1:
            raise ValueError(f"{name} differs from another name only in its case, or by a number after a -")
    return questions


Word = Annotated[str, PlainValidator(_word)]


class Question(Block):
    """A question is about the rows of one scan, or of all, whose values are among those of `where`."""

    scan: Word = ""
    table: Word = ""  # It names a fit, whose coefficients are then the data. A figure may name any table.
    where: Annotated[dict[str, Choice], _named(_choice, "{delta: 0.05, L: [8, 12]}")] = Field({})
    log: Annotated[list[str], PlainValidator(_axes)] = Field([])  # the axes of its figure with a logarithmic scale


class AskedFit(Question):
    observable: Word
    terms: Annotated[list[Expression], PlainValidator(_terms)]
    over: Annotated[list[str], PlainValidator(_names)] = Field([])  # By default, a fit runs over what its terms follow.
    x: Word = ""  # Its figure is drawn against this.
    then: Annotated[dict[str, Expression], _named(lambda text: parsed(_word(text)), "{root: -c0/c1}")] = Field({})


class AskedFigure(Question):
    x: Word
    y: Word
    by: Word = ""


class Questions(Block):
    fits: Annotated[dict[str, AskedFit], AfterValidator(_file_names)] = Field({})
    figures: Annotated[dict[str, AskedFigure], AfterValidator(_file_names)] = Field({})
