"""Arithmetic that a user types, like -log(tanh(h*delta))/2. It is parsed into a tree, and never executed."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from entworm.physics.bounds import suggestion

LONGEST = 300  # An expression may have so many characters, which also bounds its depth.
DIGITS = 12  # A value is rounded to so many, so that 0.1*3 is 0.3.
CANCELLED = 1e-14  # A sum that is this small against its terms is the rounding of zero.
NAME = r"[A-Za-zα-ωΑ-Ω][A-Za-zα-ωΑ-Ω0-9_]*"
_TOKEN = re.compile(rf"(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?|{NAME}|\*\*|\S", re.ASCII)
_SIGNS = ("+", "-", "*", "/", "**", "(", ")")


def rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")


FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    **{name: getattr(np, name) for name in ("abs", "sqrt", "cbrt", "exp", "expm1", "log", "log1p", "log2", "log10")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{
        prefix + name: getattr(np, "arc" + name)
        for prefix in ("a", "arc")
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
    # The argument loses its last digits first, or floor(0.3/0.1) would be 2.
    "round": lambda x: np.rint(rounded(x)),
    "floor": lambda x: np.floor(rounded(x)),
    "ceil": lambda x: np.ceil(rounded(x)),
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


class Expression:
    """An expression has numbers, names, + - * / **, brackets, pi and `FUNCTIONS`. Any fault raises a ValueError."""

    def __init__(self, text: str) -> None:
        self.text = text = text.strip()
        if len(text) > LONGEST:
            raise ValueError(f"{text[:40]!r}... is longer than the {LONGEST} characters that an expression may have")
        self._tokens = _TOKEN.findall(text.replace("−", "-"))
        if "^" in self._tokens:
            raise ValueError(f"{text!r} has a ^; write a power as in L**2")
        # Python's parser sees only the signs, and a place holder for each word. So `lambda` is a name like any other.
        skeleton = " ".join(token if token in _SIGNS else f"_{place}" for place, token in enumerate(self._tokens))
        try:
            self._tree = ast.parse(skeleton, mode="eval").body
            self.names = list(dict.fromkeys(self._names(self._tree)))
        except (SyntaxError, MemoryError, RecursionError):
            raise ValueError(f"{text[:80]!r} is no expression; write one like 2*L + 1 or log(L)/2") from None

    def __call__(self, values: Mapping[str, Any]) -> Any:
        """Evaluate it on these numbers or estimates. A plain number comes back rounded."""
        for name in self.names:
            if name not in values or isinstance(values[name], str):
                known = [name for name, value in values.items() if not isinstance(value, str)]
                advice = suggestion(name, known) if known else "only numbers may stand here"
                raise ValueError(f"{name} is no known number in {self.text!r}; {advice}")
        with np.errstate(all="ignore"):
            found = self._value(self._tree, values)
        return rounded(found) if isinstance(found, float) else found

    @property
    def has_sign(self) -> bool:
        """A sum or a negative needs brackets when it is a factor."""
        return isinstance(getattr(self._tree, "op", None), ast.Add | ast.Sub | ast.USub)

    def _token(self, node: ast.Name) -> str:
        return self._tokens[int(node.id[1:])]

    def _names(self, node: ast.expr) -> list[str]:
        """List the names that need a value, and refuse all that is no arithmetic."""
        match node:
            case ast.Name() if re.fullmatch(NAME, token := self._token(node)):
                return [] if token == "pi" else [token]
            case ast.Name() if re.match(r"\.?\d", self._token(node), re.ASCII):
                return []
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return self._names(left) + self._names(right)
            case ast.UnaryOp(_, operand):
                return self._names(operand)
            case ast.Call(ast.Name() as function, [argument], []) if re.fullmatch(NAME, name := self._token(function)):
                if name not in FUNCTIONS:
                    raise ValueError(f"{name} is no known function in {self.text!r}; {suggestion(name, FUNCTIONS)}")
                return self._names(argument)
        raise SyntaxError

    def _value(self, node: Any, values: Mapping[str, Any]) -> Any:
        if isinstance(node, ast.Name):
            token = self._token(node)
            if not token[0].isalpha():
                return np.float64(token.lower().replace("d", "e"))
            value = math.pi if token == "pi" else values[token]
            return np.float64(value) if isinstance(value, int | float) else value
        if isinstance(node, ast.Call):
            function, operands = FUNCTIONS[self._token(node.func)], node.args  # type: ignore[arg-type]
        else:
            function = _OPERATORS[type(node.op)]
            operands = [node.left, node.right] if isinstance(node, ast.BinOp) else [node.operand]
        return self._applied(function, [self._value(operand, values) for operand in operands])

    def _applied(self, function: Callable[..., Any], operands: list[Any]) -> Any:
        if function is operator.truediv and isinstance(operands[1], float) and operands[1] == 0:
            raise ValueError(f"{self.text!r} divides by zero")
        try:
            found = function(*operands)
        except TypeError:
            raise ValueError(f"{self.text!r} rounds an estimate, which has no meaning") from None
        if not isinstance(found, float):
            return found
        if not math.isfinite(found):
            raise ValueError(f"{self.text!r} is {'undefined' if math.isnan(found) else 'infinite, or too large'}")
        if function in (operator.add, operator.sub) and abs(found) < CANCELLED * abs(operands[0]):
            return np.float64(0)
        return found


@lru_cache(maxsize=4096)
def parsed(text: str) -> Expression:
    """Parse an expression once, however many points evaluate it."""
    return Expression(text)


class WithVariables(str):
    """This text stands in a scan that has variables. Where a number is wanted, it is read as an expression of them."""

    variables: Mapping[str, float]


def bound(tree: Any, variables: Mapping[str, float]) -> Any:
    """Copy a part of a job, and let all its text know these values of the variables."""
    if isinstance(tree, dict):
        return {key: bound(value, variables) for key, value in tree.items()}
    if isinstance(tree, list):
        return [bound(item, variables) for item in tree]
    text = WithVariables(tree)
    text.variables = variables
    return text
