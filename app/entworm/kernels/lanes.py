"""Four numbers that the processor treats as one. numba has no such type, and vectorises only the simplest loops.

Arithmetic works lane by lane, on two of them or on one and a number. Each lane gives the digits that plain code would.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from entworm.kernels.compiler import inline

WIDTH = 4
Lanes = Any  # in annotations

_DOUBLES, _WORDS = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(64), WIDTH)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("lanes")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))


def _filled(builder: Any, numbers: list[Any]) -> Any:
    vector = ir.Constant(_DOUBLES, ir.Undefined)
    for lane, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, _INDEX(lane))
    return vector


def _on_lanes(instruction: Callable[..., Any]) -> Callable[..., Any]:
    """Code for an instruction, with each plain number among its operands repeated in every lane."""

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        operands = [
            value if kind == _LANES else _filled(builder, [context.cast(builder, value, kind, types.float64)] * WIDTH)
            for kind, value in zip(signature.args, values, strict=True)
        ]
        return instruction(builder, *operands)

    return build


def _define(operation: Callable[[Any, Any], Any], instruction: Callable[..., Any]) -> None:
    """Not with numba's `overload`, which would compile a function for every operator in every kernel."""

    @type_callable(operation)
    def typed(context: Any) -> Any:
        return lambda a, b: _LANES if _LANES in (a, b) else None

    for operands in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        lower_builtin(operation, *operands)(_on_lanes(instruction))


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _spelling in (_name, f"i{_name}"):
        _define(getattr(operator, _spelling), getattr(ir.IRBuilder, _instruction))


@intrinsic
def every(_: Any, number: Any) -> Any:
    return _LANES(number), _on_lanes(lambda _, vector: vector)


@intrinsic
def lanes(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    return _LANES(*[types.float64] * WIDTH), lambda context, builder, signature, values: _filled(builder, values)


@intrinsic
def lane(_: Any, vector: Any, index: Any) -> Any:
    return types.float64(vector, index), lambda context, builder, signature, values: builder.extract_element(*values)


@intrinsic
def if_less(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    def choose(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)

    return _LANES(a, b, then, otherwise), _on_lanes(choose)


@intrinsic
def root(_: Any, vector: Any) -> Any:
    def call(builder: Any, vector: Any) -> Any:
        function = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(_DOUBLES, [_DOUBLES]), "llvm.sqrt.v4f64"
        )
        return builder.call(function, [vector])

    return _LANES(vector), _on_lanes(call)


def _address(context: Any, builder: Any, kind: Any, array: Any, row: Any, element: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.gep(builder.bitcast(data, element.as_pointer()), [row])


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """From a contiguous array of doubles, taken as rows of WIDTH whatever its shape."""

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        return builder.load(_address(context, builder, array, values[0], values[1], _DOUBLES), align=8)

    return _LANES(array, types.int64), build


@intrinsic
def store(_: Any, array: Any, row: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        builder.store(values[2], _address(context, builder, array, values[0], values[1], _DOUBLES), align=8)
        return context.get_dummy_value()

    return types.void(array, types.int64, vector), build


@intrinsic
def uniforms(_: Any, rng: Any) -> Any:
    """In [0, 1), from an SFC64 generator for each lane. `rng[word, lane]` is their state, as in rng.py."""

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        places = [_address(context, builder, rng, values[0], _INDEX(row), _WORDS) for row in range(4)]
        a, b, c, counter = (builder.load(place, align=8) for place in places)
        word, n = builder.add(builder.add(a, b), counter), lambda number: _WORDS([number] * WIDTH)
        turned = builder.or_(builder.shl(c, n(24)), builder.lshr(c, n(40)))
        state = builder.xor(b, builder.lshr(b, n(11))), builder.add(c, builder.shl(c, n(3))), builder.add(turned, word)
        for value, place in zip([*state, builder.add(counter, n(1))], places, strict=True):
            builder.store(value, place, align=8)
        one_to_two = builder.bitcast(builder.or_(builder.lshr(word, n(12)), n(0x3FF << 52)), _DOUBLES)
        return builder.fsub(one_to_two, _DOUBLES([1.0] * WIDTH))

    return _LANES(rng), build


@intrinsic
def _power_of_two(_: Any, shifted: Any) -> Any:
    """2^n, given n + _ROUNDING, whose last bits are n."""

    def call(builder: Any, vector: Any) -> Any:
        exponent = builder.add(builder.bitcast(vector, _WORDS), _WORDS([1023] * WIDTH))
        return builder.bitcast(builder.shl(exponent, _WORDS([52] * WIDTH)), _DOUBLES)

    return _LANES(shifted), _on_lanes(call)


_ROUNDING = 1.5 * 2.0**52  # adding this leaves no bits for a fraction
_LOG_2 = 0.6931471805599453


@inline
def exp(x: Lanes) -> Lanes:
    """Good to 13 digits. The argument is held within ±300."""
    x = if_less(x, -300.0, -300.0, if_less(x, 300.0, x, 300.0))
    shifted = x * (1 / _LOG_2) + _ROUNDING
    y = x - (shifted - _ROUNDING) * _LOG_2
    square = y * y
    even = 1 + square * (1 / 9 + square * (1 / 1008))
    odd = y * (1 / 2 + square * (1 / 72 + square * (1 / 30240)))
    return (even + odd) / (even - odd) * _power_of_two(shifted)  # Padé's approximant of order 5


@inline
def total(x: Lanes) -> float:
    return lane(x, 0) + lane(x, 1) + lane(x, 2) + lane(x, 3)
