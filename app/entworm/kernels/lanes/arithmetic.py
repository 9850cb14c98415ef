"""The operators and simple functions of lanes."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, type_callable

from entworm.kernels.lanes.types import DOUBLE, INT32, MASK, SINGLE, WIDTH, WORD, LanesType, common, constant, converted


def _on(kind: LanesType, instruction: Callable[..., Any]) -> Callable[..., Any]:
    """Make the code for an instruction, with all its operands converted to lanes of one kind."""

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        operands = zip(values, signature.args, strict=True)
        return instruction(builder, *(converted(context, builder, *operand, kind) for operand in operands))

    return build


def _define(name: str, least: LanesType, instruction: Callable[..., Any], result: LanesType | None = None) -> None:
    """Define an operator. numba's `overload` would compile a function for every operator in every kernel."""

    def typer(a: Any, b: Any) -> Any:
        return (result or common(a, b, least)) if isinstance(a, LanesType) or isinstance(b, LanesType) else None

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        return _on(common(*signature.args, least), instruction)(context, builder, signature, values)

    for operation in filter(None, (getattr(operator, name), getattr(operator, "i" + name.rstrip("_"), None))):
        type_callable(operation)(lambda context: typer)
        for other in (LanesType, types.Number, types.Boolean):
            for operands in {(LanesType, other), (other, LanesType)}:
                lower_builtin(operation, *operands)(build)


def _is_real(value: Any) -> bool:
    return getattr(value.type, "element", value.type) != WORD


def _calculate(name: str, builder: Any, a: Any, b: Any) -> Any:
    return getattr(builder, f"f{name}" if _is_real(a) else name)(a, b)


def _holds(sign: str, builder: Any, a: Any, b: Any) -> Any:
    return (builder.fcmp_ordered if _is_real(a) else builder.icmp_signed)(sign, a, b)


def _compare(sign: str, builder: Any, a: Any, b: Any) -> Any:
    return builder.sext(_holds(sign, builder, a, b), MASK.vector)


def _truths(builder: Any, mask: Any) -> Any:
    return builder.icmp_signed("<", mask, constant(MASK.vector, 0))


for _name in ("add", "sub", "mul"):
    _define(_name, INT32, partial(_calculate, _name))
_define("truediv", SINGLE, ir.IRBuilder.fdiv)
_define("lshift", INT32, ir.IRBuilder.shl)
_define("rshift", INT32, ir.IRBuilder.ashr)
for _name in ("and_", "or_", "xor"):
    _define(_name, MASK, getattr(ir.IRBuilder, _name))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(_name, INT32, partial(_compare, _sign), result=MASK)
type_callable(operator.invert)(lambda context: lambda a: MASK if a == MASK else None)
lower_builtin(operator.invert, LanesType)(_on(MASK, ir.IRBuilder.not_))


def _conversion(kind: LanesType) -> Any:
    @intrinsic
    def convert(_: Any, value: Any) -> Any:
        return kind(value), _on(kind, lambda _, vector: vector)

    return convert


to_int32, single, double = map(_conversion, (INT32, SINGLE, DOUBLE))  # `to_int32` rounds towards 0.


@intrinsic
def lane(_: Any, vector: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        return builder.extract_element(_truths(builder, values[0]) if vector == MASK else values[0], values[1])

    return vector.number(vector, index), build


@intrinsic
def where(_: Any, mask: Any, then: Any, otherwise: Any) -> Any:
    """Choose lane by lane, as np.where does."""
    kind = common(then, otherwise)

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        a, b = (converted(context, builder, values[i], signature.args[i], kind) for i in (1, 2))
        return builder.select(_truths(builder, values[0]), a, b)

    return kind(MASK, then, otherwise), build


def _bits(builder: Any, mask: Any) -> Any:
    return builder.bitcast(_truths(builder, mask), ir.IntType(WIDTH))


@intrinsic
def any_of(_: Any, mask: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        return builder.icmp_unsigned("!=", _bits(builder, values[0]), ir.IntType(WIDTH)(0))

    return types.boolean(MASK), build


@intrinsic
def as_bits(_: Any, mask: Any) -> Any:
    """Make a number whose bit i is set if lane i is true."""
    return types.int64(MASK), lambda _, builder, __, values: builder.zext(_bits(builder, values[0]), ir.IntType(64))


def _first_if(sign: str, builder: Any, a: Any, b: Any) -> Any:
    return builder.select(_holds(sign, builder, a, b), a, b)


@intrinsic
def minimum(_: Any, a: Any, b: Any) -> Any:
    return common(a, b)(a, b), _on(common(a, b), partial(_first_if, "<"))


@intrinsic
def maximum(_: Any, a: Any, b: Any) -> Any:
    return common(a, b)(a, b), _on(common(a, b), partial(_first_if, ">"))


@intrinsic
def absolute(_: Any, vector: Any) -> Any:
    def call(builder: Any, a: Any) -> Any:
        return _first_if(">", builder, a, _calculate("sub", builder, constant(a.type, 0), a))

    return vector(vector), _on(vector, call)


@intrinsic
def largest(_: Any, vector: Any) -> Any:
    """Give the largest of the lanes, as a plain number."""

    def call(builder: Any, a: Any) -> Any:
        found = builder.extract_element(a, WORD(0))
        for i in range(1, WIDTH):
            found = _first_if(">", builder, builder.extract_element(a, WORD(i)), found)
        return found

    return vector.number(vector), _on(vector, call)


@intrinsic
def root(_: Any, vector: Any) -> Any:
    def call(builder: Any, a: Any) -> Any:
        name = f"llvm.sqrt.v{WIDTH}f{vector.number.bitwidth}"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, ir.FunctionType(a.type, [a.type]), name), [a]
        )

    return vector(vector), _on(vector, call)


@intrinsic
def recast(_: Any, vector: Any) -> Any:
    """Read the bits of singles as integers, or the reverse."""
    other = {SINGLE: INT32, INT32: SINGLE}[vector]
    return other(vector), _on(vector, lambda builder, a: builder.bitcast(a, other.vector))
