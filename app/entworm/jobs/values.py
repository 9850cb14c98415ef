"""Numbers, lists, ranges and boxes as people type them."""

import itertools
import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from entworm.jobs.document import DECIMAL_COMMA, MOST_POINTS
from entworm.jobs.expressions import DIGITS, WithVariables, parsed
from entworm.physics import bounds, gluing, outlines
from entworm.physics.bounds import one_of
from entworm.physics.region import BOX_KEYS, KEYS_HINT, boxes_of

Boxes = tuple[dict[str, Any], ...]

MOST_SHAPES = 10_000_000  # in all the regions that one key scans
_NUMBER = re.compile(r"[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d{1,3})?|inf(inity)?)")


def number(text: Any) -> Decimal:
    """Read a number exactly, so that the values of a range are the very floats that typing them would give."""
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
        raise ValueError(f"the comma in {text[:40]} is ambiguous; {DECIMAL_COMMA}")
    if isinstance(text, WithVariables):
        return Decimal(f"{parsed(text)(text.variables):.{DIGITS}g}")
    advice = "write one like 8, 0.3 or 2e-3, and a list like [5, 8]. Only a scan with `for` takes expressions"
    raise ValueError(f"{text[:40]!r} is not a number; {advice}")


def real(check: Callable[[Decimal], float]) -> Callable[[Any], float]:
    return lambda text: check(number(text))


def whole(check: Callable[[Decimal], int]) -> Callable[[Any], int]:
    def parse(text: Any) -> int:
        value = number(text)
        if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", str(text)):
            raise ValueError(f"the point in {text} is ambiguous; write a whole number with no separator in thousands")
        return check(value)

    return parse


def several(parse: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    """Extend the reader of one value to a list or a range. A list may hold ranges."""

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
    return lambda text: meanings[one_of(meanings, str(text).lower())]


def regions(given: Any) -> list[Boxes]:
    """Any number of a box or a ball may be a list or a range, which makes a scan of regions."""

    def choices(shape: Any) -> list[list[Any]]:
        return [[box._asdict()] for box in boxes_of(shape)] if isinstance(shape, str) else [_box(shape)]

    return _product(each for shape in (given if isinstance(given, list) else [given]) for each in choices(shape))


def gluings(given: Any) -> list[tuple[dict[str, Any], ...]]:
    """Read the pieces of a gluing. Their regions make a scan as any other region does."""
    if not isinstance(given, str):
        given = [_with_numbers(piece) for piece in (given if isinstance(given, list) else [given])]
    pieces = gluing.spelled(given)
    return _product([{"region": each, "order": order} for each in regions(shape)] for shape, order in pieces)


def _with_numbers(piece: Any) -> Any:
    has_order = isinstance(piece, dict) and isinstance(piece.get("order"), list)
    return piece | {"order": list(map(number, piece["order"]))} if has_order else piece


def _outline(given: dict[str, Any]) -> list[dict[str, Any]]:
    if "sites" in given:
        if not isinstance(given["sites"], list) or not all(isinstance(site, list) for site in given["sites"]):
            return [given]  # the point says what is wrong with it
        return [{"sites": [[bounds.checked("sites", whole(bounds.PLACE), x) for x in site] for site in given["sites"]]}]
    key = "center" if "center" in given else "centre"
    if not isinstance(given[key], list):
        raise ValueError(f"`{key}` needs a list with an entry for each dimension of the space")
    centers = _product(bounds.checked(key, several(real(outlines.CENTER)), entry) for entry in given[key])
    radii = bounds.checked("radius", several(real(outlines.RADIUS)), given["radius"])
    return [{key: center, "radius": radius} for radius, center in _product([radii, centers])]


def _box(given: Any) -> list[dict[str, Any]]:
    if outlines.is_outline(given):
        return _outline(given)
    if not isinstance(given, dict) or given.keys() not in BOX_KEYS:
        raise ValueError(KEYS_HINT)
    for key in ("at", "size"):
        if not isinstance(given.get(key, []), list):
            hint = outlines.hint(key, given[key])
            raise ValueError(f"`{key}` needs a list with an entry for each dimension of the space{hint}")
    corners = _product(bounds.checked("at", several(whole(bounds.PLACE)), entry) for entry in given["at"])
    if "side" in given:
        sizes = [
            (side,) * len(given["at"])
            for side in bounds.checked("side", several(whole(bounds.BOX_SIZE)), given["side"])
        ]
    else:
        sizes = _product(bounds.checked("size", several(whole(bounds.BOX_SIZE)), entry) for entry in given["size"])
    return [{"at": at, "size": size} for size, at in _product([sizes, corners])]


def _product(choices: Iterable[list[Any]]) -> list[Any]:
    """Give all combinations. They are counted as the choices come, so that the later ones need not be made."""
    taken, count = [], 1
    for each in choices:
        taken.append(each)
        if (count := count * len(each)) > MOST_POINTS:
            raise ValueError(f"makes more regions than the {MOST_POINTS:_} points that a job may have")
    if count * len(taken) > MOST_SHAPES:
        raise ValueError(f"makes {count:_} regions of {len(taken):_} shapes each; the limit is {MOST_SHAPES:_} in all")
    return list(itertools.product(*taken))


def _range(given: dict[str, Any]) -> list[Decimal]:
    if given.keys() != {"from", "to", "step"}:
        raise ValueError(f"a range needs the keys from, to and step, but this has {', '.join(given) or 'none'}")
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
