"""Checks of the values that a user gives. Job files and Python objects are held to the same ones."""

import difflib
import math
import re
from collections.abc import Callable, Collection, Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from entworm.errors import InputError, brief

MOST_SITES = 2**26
AXES = ("x", "y", "z")
LAST_DIGITS = 5e-7  # A few roundings in single precision make this relative difference, which no run resolves.
Value = TypeVar("Value")


class Refusal(InputError):
    """This error names the key of a job file that is at fault."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(key, cause)
        self.keys, self.cause = tuple("n" if word == "N" else word for word in key.split(".")), cause

    def __str__(self) -> str:
        return brief(": ".join(self.args))


def checked(key: str, check: Callable[[Any], Value], value: Any) -> Value:
    try:
        return check(value)
    except ValueError as error:
        raise Refusal(key, str(error)) from None


@dataclass(frozen=True)
class Interval:
    """It takes a real number between two ends. A round bracket in `ends` leaves that end out."""

    low: float
    high: float
    ends: str = "[]"

    def __call__(self, number: Any) -> float:
        value = float(numeric(number)) + 0.0  # This turns -0.0 into 0.0, since the spelling seeds the chains.
        if (
            not self.low <= value <= self.high
            or (value, self.ends[0]) == (self.low, "(")
            or (value, self.ends[1]) == (self.high, ")")
        ):
            raise ValueError(f"{number} is outside {self.ends[0]}{self.low:g}, {self.high:g}{self.ends[1]}")
        return value


@dataclass(frozen=True)
class Whole:
    """It takes a whole number between two ends."""

    low: int
    high: int
    why_not_less: str = ""

    def __call__(self, number: Any) -> int:
        if (number := numeric(number)) < self.low:
            cause = f"must be at least {self.low}, not {number}"
            raise ValueError(f"{cause}: {self.why_not_less}" if self.why_not_less else cause)
        if number > self.high:
            raise ValueError(f"{number} is beyond the limit of {self.high:_}")
        if number != int(number):
            raise ValueError(f"must be a whole number, not {number}")
        return int(number)


@dataclass(frozen=True)
class Choice:
    """It takes one of a few words. The `unlisted` ones are for entworm's own use, and no message offers them."""

    words: Collection[str]
    unlisted: Collection[str] = ()

    def __call__(self, word: Any) -> str:
        return one_of(self.unlisted if str(word) in self.unlisted else self.words, word)


def switch(value: Any) -> bool:
    if not isinstance(value, bool | np.bool_ | int) or value not in (0, 1):
        raise ValueError(f"cannot be {value!r}; choose from True, False")
    return bool(value)


def is_list(given: Any) -> bool:
    """Tell whether it holds values in an order. A set has none, and a mapping would give its keys."""
    is_other = isinstance(given, str | bytes | bytearray | Mapping | Set) or getattr(given, "ndim", 1) == 0
    return isinstance(given, Collection) and not is_other


def numeric(number: Any) -> Any:
    """Take one real number. Those of numpy mean what they print: a float32 of 0.1 is 0.1."""
    if isinstance(number, np.ndarray) and not number.ndim:
        number = number[()]
    if isinstance(number, np.floating):
        number = as_printed(number)
    if is_list(number) or isinstance(number, Mapping | Set):
        raise ValueError("takes one number; for several, give them to a scan of a job, or loop over them")
    if isinstance(number, bool) or not isinstance(number, Real | Decimal) or number != number:
        raise ValueError(f"{str(number)[:40]!r} is not a number")
    return Decimal(number) if isinstance(number, int) and number.bit_length() > 1000 else number  # No float holds it.


def as_printed(number: np.floating) -> float:
    return float(np.format_float_scientific(number))


def nearly_equal(name: str, a: float, b: float) -> bool:
    """Tell whether two values of a parameter differ by rounding alone, as a computed and a typed grid do."""
    # A grid that passes through zero misses it by a rounding of its ends. But a tiny source may be meant.
    return math.isclose(a, b, rel_tol=LAST_DIGITS, abs_tol=LAST_DIGITS if name == "mu" else 1e-14)


def quartic(number: Any) -> float:
    value = Interval(0, math.inf)(number)
    if 1e6 < value < math.inf:
        raise ValueError(f"{number} is beyond the limit of 1e6; write inf for the non-linear model")
    return value


def extents(given: Any, extent: Callable[[Any], int]) -> tuple[int, ...]:
    """Take the extents of a space from a list, or from text like 36x12."""
    if isinstance(given, str) and re.fullmatch(r"\d+(\s*[xX×]\s*\d+)*", given):
        given = [Decimal(word) for word in re.findall(r"\d+", given)]
    if not is_list(given) or not 1 <= len(given) <= 3:
        raise ValueError("takes the d - 1 spatial extents of a lattice in d = 2, 3 or 4, like [36, 12]")
    return tuple(map(extent, given))


def directions(given: Any) -> tuple[str, ...]:
    """Take spatial directions from a list, or from text like x+y."""
    if given is None:
        return ()
    given = re.findall(r"[^+\s]+", given) if isinstance(given, str) else given
    if not (is_list(given) or isinstance(given, Set)):
        raise ValueError("takes a list of directions, like [x, y]")
    words = [str(word).lower() for word in given]
    if "t" in words:
        raise ValueError("time cannot be open: it closes to give the trace; choose from x, y, z")
    return tuple(sorted({one_of(AXES, word) for word in words}))


def one_of(known: Collection[str], word: Any) -> str:
    if not isinstance(word, str) or word not in known:
        raise ValueError(f"cannot be {str(word)[:40]!r}; {suggestion(str(word), known)}")
    return str(word)


def suggestion(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word, known, n=1)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"


KAPPA = Interval(0, 100)
SOURCE = Interval(-100, 100)
EXTENT = Whole(2, MOST_SITES, "a site cannot be its own neighbour")
REPLICAS = Whole(1, 64)
SWEEPS = Whole(0, 10**9)
PLACE = Whole(-MOST_SITES, MOST_SITES)
BOX_SIZE = Whole(1, MOST_SITES, "the box would be empty")
SEED = Whole(0, 2**63 - 1)
STREAMS = Whole(1, 1_000_000)
UPDATES = Whole(1, 10**15)
POSITIVE = Interval(0, math.inf, "()")
