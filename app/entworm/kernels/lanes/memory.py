"""Lanes in arrays. An array must be contiguous, and is taken as flat whatever its shape. No index is checked."""

import functools
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from entworm.kernels.lanes.types import INT32, WIDTH, WORD, LanesType, constant, converted, lanes_of, shuffled

RECORD = 8  # A *record* is so many consecutive integers, such as one for each way from a site.

_LONG = ir.IntType(64)


@functools.cache
def block_of(bits: int, count: int) -> LanesType:
    return LanesType(f"{count}_by_{bits}_bits", -1, ir.IntType(bits), count=count)


def address(context: Any, builder: Any, kind: Any, array: Any, index: Any, held: Any) -> Any:
    """Give the address of the array's element with this index, as the place of a value of the type `held`."""
    place = builder.gep(context.make_array(kind)(context, builder, array).data, [index])
    return builder.bitcast(place, context.get_value_type(types.CPointer(held)))


def _places(context: Any, builder: Any, kind: Any, array: Any, indices: Any, stride: int, held: Any) -> list[Any]:
    """Give an address for each lane. The indices are lanes, or the number of a row as in `load`."""
    if indices.type == _LONG:
        each = [builder.add(builder.mul(indices, _LONG(WIDTH)), _LONG(i)) for i in range(WIDTH)]
    else:
        each = [builder.zext(builder.extract_element(indices, WORD(i)), _LONG) for i in range(WIDTH)]
    return [address(context, builder, kind, array, builder.mul(index, _LONG(stride)), held) for index in each]


@intrinsic
def copies(_: Any) -> Any:
    """Give each lane its own number."""
    return INT32(), lambda *_: ir.Constant(INT32.vector, list(range(WIDTH)))


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """Load the elements from WIDTH × row on."""
    kind = lanes_of(array.dtype)

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        place = address(context, builder, array, values[0], builder.mul(values[1], _LONG(WIDTH)), kind)
        return context.unpack_value(builder, kind, place, align=4)

    return kind(array, types.int64), build


@intrinsic
def store(_: Any, array: Any, row: Any, vector: Any) -> Any:
    kind = lanes_of(array.dtype)

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> None:
        place = address(context, builder, array, values[0], builder.mul(values[1], _LONG(WIDTH)), kind)
        context.pack_value(builder, kind, converted(context, builder, values[2], vector, kind), place, align=4)

    return types.void(array, types.int64, vector), build


@intrinsic
def gather(_: Any, array: Any, indices: Any) -> Any:
    """Load array[index] for each lane's own index."""
    kind = lanes_of(array.dtype)

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        vector = ir.Constant(kind.vector, ir.Undefined)
        for i, place in enumerate(_places(context, builder, array, values[0], values[1], 1, array.dtype)):
            number = context.unpack_value(builder, array.dtype, place)
            number = context.cast(builder, number, array.dtype, types.int32) if kind == INT32 else number
            vector = builder.insert_element(vector, number, WORD(i))
        return vector

    return kind(array, indices), build


@intrinsic
def across_records(_: Any, array: Any, first: Any) -> Any:
    """Load the element `first`, and the same element of the records that follow. This is cheaper than a gather."""

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        vector = ir.Constant(INT32.vector, ir.Undefined)
        for i in range(WIDTH):
            place = address(context, builder, array, values[0], builder.add(values[1], _LONG(i * RECORD)), types.int32)
            vector = builder.insert_element(vector, builder.load(place), WORD(i))
        return vector

    return INT32(array, types.int64), build


@intrinsic
def prefetch(_: Any, array: Any, indices: Any) -> Any:
    """Ask the processor to fetch these elements into its cache. This changes no result."""

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> None:
        for place in _places(context, builder, array, values[0], values[1], 1, types.int8):
            kind = ir.FunctionType(ir.VoidType(), [place.type, WORD, WORD, WORD])
            to_read, to_keep, data = WORD(0), WORD(3), WORD(1)
            function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
            builder.call(function, [place, to_read, to_keep, data])

    return types.void(array, indices), build


@intrinsic
def scatter(_: Any, array: Any, indices: Any, vector: Any) -> Any:
    kind = lanes_of(array.dtype)

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> None:
        numbers = converted(context, builder, values[2], vector, kind)
        for i, place in enumerate(_places(context, builder, array, values[0], values[1], 1, array.dtype)):
            context.pack_value(builder, array.dtype, builder.extract_element(numbers, WORD(i)), place)

    return types.void(array, indices, vector), build


@intrinsic
def records(_: Any, array: Any, indices: Any) -> Any:
    """Load each lane's record, as a tuple of RECORD counts of 16 or 32 bits. This is cheaper than two gathers."""
    bits, quarter = array.dtype.bitwidth, block_of(32, 4)
    result = types.UniTuple(INT32, RECORD)

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        starts, found = _places(context, builder, array, values[0], values[1], RECORD, quarter), []
        for part in range(bits // 16):
            rows = [context.unpack_value(builder, quarter, builder.gep(at, [WORD(part)]), align=4) for at in starts]
            found += _transposed(builder, rows)
        if bits == 16:
            low, shift = constant(INT32.vector, 0xFFFF), constant(INT32.vector, 16)
            found = [half for pair in found for half in (builder.and_(pair, low), builder.lshr(pair, shift))]
        return context.make_tuple(builder, result, found)

    return result(array, indices), build


def _transposed(builder: Any, rows: list[Any]) -> list[Any]:
    """Turn eight rows of four words into four rows of eight, with the shuffles that a processor has."""
    a, b, c, d = (shuffled(builder, rows[i], rows[i + 4], list(range(8))) for i in range(4))
    found = []
    for order in ([0, 8, 1, 9, 4, 12, 5, 13], [2, 10, 3, 11, 6, 14, 7, 15]):
        pairs = shuffled(builder, a, b, order), shuffled(builder, c, d, order)
        found += [shuffled(builder, *pairs, [i + half for i in (0, 1, 8, 9, 4, 5, 12, 13)]) for half in (0, 2)]
    return found


@intrinsic
def add_records(_: Any, array: Any, indices: Any, table: Any, rows: Any) -> Any:
    """Add a record of the table to each lane's record."""
    kind = block_of(array.dtype.bitwidth, RECORD)

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> None:
        targets = _places(context, builder, array, values[0], values[1], RECORD, kind)
        changes = _places(context, builder, table, values[2], values[3], RECORD, kind)
        for target, change in zip(targets, changes, strict=True):
            terms = (context.unpack_value(builder, kind, place, align=2) for place in (target, change))
            context.pack_value(builder, kind, builder.add(*terms), target, align=2)

    return types.void(array, indices, table, rows), build


@intrinsic
def copy_record(_: Any, source: Any, index: Any, target: Any, place: Any) -> Any:
    kind = block_of(source.dtype.bitwidth, RECORD)

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> None:
        ours, theirs = (
            address(context, builder, array, values[i], builder.mul(values[i + 1], _LONG(RECORD)), kind)
            for i, array in ((0, source), (2, target))
        )
        context.pack_value(builder, kind, context.unpack_value(builder, kind, ours, align=2), theirs, align=2)

    return types.void(source, types.int64, target, types.int64), build
