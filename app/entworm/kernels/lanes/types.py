"""The types of lanes, and how one becomes another."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.extending import lower_cast, models, register_model

from entworm.physics.precision import COPIES

WIDTH = COPIES
Lanes = Any  # in annotations

WORD = ir.IntType(32)


class LanesType(types.Type):
    """In mixed arithmetic the higher `rank` wins."""

    def __init__(self, name: str, rank: int, element: Any, count: int = WIDTH) -> None:
        self.rank, self.vector = rank, ir.VectorType(element, count)
        super().__init__(f"lanes_of_{name}")

    def unify(self, context: Any, other: Any) -> Any:
        return common(self, other) if isinstance(other, LanesType) else None

    def can_convert_to(self, context: Any, other: Any) -> Any:
        return Conversion.promote if isinstance(other, LanesType) and other.rank > self.rank else None


register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))

MASK = LanesType("truths", 0, WORD)  # all bits set, or none; in arithmetic it counts as 1 or 0
WHOLE = LanesType("integers", 1, WORD)
SINGLE = LanesType("singles", 2, ir.FloatType())
DOUBLE = LanesType("doubles", 3, ir.DoubleType())
_NUMBERS = {MASK: types.boolean, WHOLE: types.int32, SINGLE: types.float32, DOUBLE: types.float64}


def number_of(kind: LanesType) -> Any:
    return _NUMBERS[kind]


def lanes_of(number: Any) -> LanesType:
    """The lanes that hold such a number."""
    if isinstance(number, types.Float):
        return DOUBLE if number.bitwidth == 64 else SINGLE
    return MASK if isinstance(number, types.Boolean) else WHOLE


def common(*kinds: Any) -> LanesType:
    """A plain real number takes the precision of the lanes beside it."""
    each = (k if isinstance(k, LanesType) else SINGLE if isinstance(k, types.Float) else lanes_of(k) for k in kinds)
    return max(each, key=lambda kind: kind.rank)


def constant(vector: Any, value: float) -> Any:
    return ir.Constant(vector, [value] * vector.count)


def shuffled(builder: Any, a: Any, b: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(WORD, len(order)), order))


def converted(context: Any, builder: Any, value: Any, kind: Any, wanted: LanesType) -> Any:
    if not isinstance(kind, LanesType):
        number = context.cast(builder, value, kind, number_of(wanted))
        number = builder.sext(number, WORD) if wanted == MASK else number
        first = builder.insert_element(ir.Constant(wanted.vector, ir.Undefined), number, WORD(0))
        return shuffled(builder, first, first, [0] * WIDTH)
    if kind == MASK != wanted:
        value, kind = builder.neg(value), WHOLE
    if kind == wanted:
        return value
    if WHOLE in (kind, wanted):
        return (builder.sitofp if kind == WHOLE else builder.fptosi)(value, wanted.vector)
    return (builder.fpext if kind == SINGLE else builder.fptrunc)(value, wanted.vector)


lower_cast(LanesType, LanesType)(lambda context, builder, kind, to, value: converted(context, builder, value, kind, to))
