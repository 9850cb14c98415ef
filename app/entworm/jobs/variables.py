"""The variables of a scan, which its key `for` declares."""

import math
import re
from collections.abc import Mapping
from itertools import product
from typing import Any

from entworm.jobs.expressions import FUNCTIONS, NAME, bound
from entworm.jobs.schema import BLOCKS
from entworm.jobs.values import MOST_POINTS, number, several
from entworm.physics.bounds import Refusal, checked
from entworm.results.columns import ESTIMATE_COLUMNS

Variables = dict[str, float]

LONGEST_NAME = 40
SHAPE_KEYS = ("at", "size", "side", "center", "centre", "radius", "sites", "order")
COLUMNS = ("scan", "distance", "lam", *ESTIMATE_COLUMNS, "fit", "category", "chi2", "dof", "p_value")
MORE_COLUMNS = re.compile(r"c\d+|.*_(error|systematic|warning|point|entry)|(other|base)_(size|radius)")


def combinations(given: Any) -> list[Variables]:
    """Give every combination of the variables' values. The last variable runs fastest."""
    if not isinstance(given, dict) or not given:
        raise Refusal("for", "needs a name and its values for each variable, like `for: {L: [4, 6, 8]}`")
    lists = {}
    for name, values in given.items():
        if reason := _why_not(name):
            raise Refusal("for", f"{name[:LONGEST_NAME]!r} cannot name a variable: it {reason}")
        numbers = checked(f"for.{name}", several(lambda text: float(number(text)) + 0.0), bound(values, {}))
        lists[name] = list(map(int, numbers)) if all(x.is_integer() and abs(x) < 2**53 for x in numbers) else numbers
        if math.prod(map(len, lists.values())) > MOST_POINTS:
            raise Refusal("for", f"has more combinations than the {MOST_POINTS:_} points that a job may have")
    return [dict(zip(lists, each, strict=True)) for each in product(*lists.values())]


def spelled(variables: Mapping[str, Any]) -> str:
    """Give the ending of a message, which says at which values of the variables it holds."""
    values = [f"{name} = {x:.12g}" if isinstance(x, float) else f"{name} = {x}" for name, x in variables.items()]
    return f" (with {', '.join(values)})" if values else ""


def _why_not(name: str) -> str:
    if not re.fullmatch(NAME, name) or len(name) > LONGEST_NAME:
        return f"must be a letter and up to {LONGEST_NAME - 1} more letters, digits or _"
    if name.lower() in SHAPE_KEYS or any(block.knows(name.lower()) for block in BLOCKS.values()):
        return f"is a key of a job. Choose another, and set the key from it, as in `{name}: x`"
    if name in COLUMNS or MORE_COLUMNS.fullmatch(name):
        return "is a column of the results; choose another"
    if name in (*FUNCTIONS, "pi") or name.lower() in ("inf", "infinity"):
        return "has a meaning in expressions; choose another"
    return ""
