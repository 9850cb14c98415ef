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
    """This is numba's type for one kind of lanes, each with a `number`. In mixed arithmetic the higher `rank` wins."""

    def __init__(self, name: str, rank: int, element: Any, number: Any = None, count: int = WIDTH) -> None:
        self.rank, self.number, self.vector = rank, number, ir.VectorType(element, count)
        super().__init__(f"lanes_of_{name}")

    def unify(self, context: Any, other: Any) -> Any:
        return common(self, other) if isinstance(other, LanesType) else None

    def can_convert_to(self, context: Any, other: Any) -> Any:
        return Conversion.promote if isinstance(other, LanesType) and other.rank > self.rank else None


register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))

MASK = LanesType("truths", 0, WORD, types.boolean)  # all bits set, or none; in arithmetic it counts as 1 or 0
INT32 = LanesType("integers", 1, WORD, types.int32)
SINGLE = LanesType("singles", 2, ir.FloatType(), types.float32)
DOUBLE = LanesType("doubles", 3, ir.DoubleType(), types.float64)


def lanes_of(number: Any) -> LanesType:
    """Give the kind of lanes that hold such a number."""
    if isinstance(number, types.Float):
        return DOUBLE if number.bitwidth == 64 else SINGLE
    return MASK if isinstance(number, types.Boolean) else INT32


def common(*kinds: Any) -> LanesType:
    """Give the kind of a result. A plain real number takes the precision of the lanes beside it."""
    lanes = [SINGLE if isinstance(kind, types.Float) else kind for kind in kinds]
    return max((kind if isinstance(kind, LanesType) else lanes_of(kind) for kind in lanes), key=lambda kind: kind.rank)


def constant(vector: Any, value: float) -> Any:
    return ir.Constant(vector, [value] * vector.count)


def shuffled(builder: Any, a: Any, b: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(WORD, len(order)), order))


def converted(context: Any, builder: Any, value: Any, kind: Any, wanted: LanesType) -> Any:
    if not isinstance(kind, LanesType):
        number = context.cast(builder, value, kind, wanted.number)
        number = builder.sext(number, WORD) if wanted == MASK else number
        first = builder.insert_element(ir.Constant(wanted.vector, ir.Undefined), number, WORD(0))
        return shuffled(builder, first, first, [0] * WIDTH)
    if kind == MASK and wanted != MASK:
        value, kind = builder.neg(value), INT32
    if kind == wanted:
        return value
    if INT32 in (kind, wanted):
        return (builder.sitofp if kind == INT32 else builder.fptosi)(value, wanted.vector)
    return (builder.fpext if kind == SINGLE else builder.fptrunc)(value, wanted.vector)


lower_cast(LanesType, LanesType)(lambda context, builder, kind, to, value: converted(context, builder, value, kind, to))
