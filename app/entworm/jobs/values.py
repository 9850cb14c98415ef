"""Numbers, lists and ranges as people type them."""

import difflib
import math
import re
from collections.abc import Callable, Collection
from decimal import Decimal
from typing import Any

from entworm.jobs.document import DECIMAL_COMMA

MOST_POINTS = 100_000
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?|inf(inity)?)")


def number(text: Any) -> Decimal:
    """Exact, so that a range's values are the very floats that typing them would give."""
    if isinstance(text, Decimal):
        return text
    if not isinstance(text, str):
        raise ValueError("takes one number, not a list or a range")
    if not text:
        raise ValueError("has no value; give one, or remove the key")
    spelling = text.lower().replace("−", "-").replace(".inf", "inf").replace("∞", "inf")
    spelling = re.sub(r"(?<=\d)d(?=[-+\d])", "e", re.sub(r"(?<=\d)_(?=\d)", "", spelling))  # 1_000, Fortran's 1d-3
    if _NUMBER.fullmatch(spelling):
        return Decimal(spelling)
    if re.search(r"\d,\d", text):
        raise ValueError(f"the comma in {text} is ambiguous; {DECIMAL_COMMA}")
    raise ValueError(f"{text[:40]!r} is not a number; write one like 8, 0.3 or 2e-3, and a list like [5, 8]")


def real(low: float, high: float, ends: str = "[]", why: str = "") -> Callable[[Any], float]:
    """A parser of numbers from `low` to `high`; a round bracket in `ends` leaves that end out."""

    def parse(text: Any) -> float:
        value = float(number(text))
        if not low <= value <= high or (value, ends[0]) == (low, "(") or (value, ends[1]) == (high, ")"):
            raise ValueError(f"{text} is outside {ends[0]}{low:g}, {high:g}{ends[1]}{why and ': ' + why}")
        return value

    return parse


def whole(low: int, high: int, why_not_less: str = "") -> Callable[[Any], int]:
    def parse(text: Any) -> int:
        value = number(text)
        if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", str(text)):
            raise ValueError(f"the point in {text} is ambiguous; write a whole number with no separator in thousands")
        if value < low:
            raise ValueError(f"must be at least {low}, not {text}{why_not_less and ': ' + why_not_less}")
        if value > high:
            raise ValueError(f"{text} is beyond the limit of {high:_}")
        if value != int(value):
            raise ValueError(f"must be a whole number, not {text}")
        return int(value)

    return parse


def several(parse: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    """A parser of one value, a list or a range. A list may hold ranges."""

    def parse_all(given: Any) -> list[Any]:
        values: list[Any] = []
        for item in given if isinstance(given, list) else [given]:
            values += map(parse, _range(item) if isinstance(item, dict) else [item])
            if len(values) > MOST_POINTS:
                raise ValueError(f"has more values than the {MOST_POINTS:_} points that a job may have")
        if not values:
            raise ValueError("the list is empty; give at least one value")
        return list(dict.fromkeys(values))

    return parse_all


def choice(meanings: dict[str, Any]) -> Callable[[Any], Any]:
    def parse(text: Any) -> Any:
        word = str(text).lower()
        if word not in meanings:
            raise ValueError(f"cannot be {str(text)[:40]!r}; {suggestion(word, meanings)}")
        return meanings[word]

    return parse


def suggestion(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word, known, n=1)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"


def _range(given: dict[str, Any]) -> list[Decimal]:
    if given.keys() != {"from", "to", "step"}:
        raise ValueError(f"a range has the keys from, to and step, not {', '.join(given) or 'none'}")
    start, end, step = (number(given[key]) for key in ("from", "to", "step"))
    if not all(math.isfinite(value) for value in (start, end, step)) or step == 0 or (end - start) / step < 0:
        raise ValueError(f"steps of {step} never lead from {start} to {end}; check the step and its sign")
    steps = (end - start) / step
    if steps >= MOST_POINTS:
        raise ValueError(f"the range has more values than the {MOST_POINTS:_} points that a job may have")
    if abs(steps - round(steps)) > 1e-9:
        last = start + int(steps) * step
        raise ValueError(f"steps of {step} from {start} miss the end {end}; end at {last} or {last + step}")
    return [*(start + index * step for index in range(round(steps))), end]
