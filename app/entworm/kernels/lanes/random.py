"""Random numbers in lanes. Two lanes share the words of one SFC64 generator, whose state is `rng[:, generator]`."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from entworm.kernels.compiler import inline
from entworm.kernels.lanes.arithmetic import minimum
from entworm.kernels.lanes.memory import address, block_of
from entworm.kernels.lanes.types import INT32, WIDTH, WORD, Lanes, constant, converted

GENERATORS = WIDTH // 2
SPAN = 2**31  # A random word is below this.
BELOW_ONE = 1 - 2.0**-24


@intrinsic
def words(_: Any, rng: Any) -> Any:
    """Draw uniformly from range(SPAN). The steps are those of rng.py."""
    kind = block_of(64, GENERATORS)

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        places = [address(context, builder, rng, values[0], WORD(GENERATORS * row), kind) for row in range(4)]
        a, b, c, counter = (context.unpack_value(builder, kind, place, align=8) for place in places)
        word, n = builder.add(builder.add(a, b), counter), lambda number: constant(kind.vector, number)
        turned = builder.or_(builder.shl(c, n(24)), builder.lshr(c, n(40)))
        state = builder.xor(b, builder.lshr(b, n(11))), builder.add(c, builder.shl(c, n(3))), builder.add(turned, word)
        for value, place in zip([*state, builder.add(counter, n(1))], places, strict=True):
            context.pack_value(builder, kind, value, place, align=8)
        return builder.lshr(builder.bitcast(word, INT32.vector), constant(INT32.vector, 1))

    return INT32(rng), build


@intrinsic
def scaled(_: Any, word: Any, count: Any) -> Any:
    """Map a random word to range(count)."""
    long = ir.VectorType(ir.IntType(64), WIDTH)

    def build(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        factors = builder.add(values[0], values[0]), converted(context, builder, values[1], count, INT32)
        product = builder.mul(*(builder.zext(factor, long) for factor in factors))
        return builder.trunc(builder.lshr(product, constant(long, 32)), INT32.vector)

    return INT32(INT32, count), build


@inline
def fraction(word: Lanes) -> Lanes:
    """Map a random word to a single between 0 and 1, which is never either."""
    return minimum((word | 1) * (1 / SPAN), BELOW_ONE)


@inline
def uniforms(rng: np.ndarray) -> Lanes:
    return fraction(words(rng))


@inline
def fine_uniforms(rng: np.ndarray) -> Lanes:
    """Draw like `uniforms`, but finely enough to test a probability as small as 10⁻¹²."""
    return minimum((words(rng) + uniforms(rng)) * (1 / SPAN), BELOW_ONE)
