"""The two decorators that compile every kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils
from numba.extending import intrinsic

from entworm.kernels.cache import cached

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: the digits must not depend on the processor. No reference counts (_nrt): kernels
# allocate nothing, and counting the arrays of a state would cost more than a worm step.
_OPTIONS = {"error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """An entry point called from Python, cached on disk."""
    return cast(Function, cached(numba.njit(**_OPTIONS)(function)))


def inline(function: Function) -> Function:
    """A step that is compiled into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


@intrinsic(prefer_literal=True)
def on_stack(_: Any, like: Any, width: Any) -> Any:
    """Room for len(like) × width numbers, until the calling kernel returns. The compiler can keep them in registers."""
    kind, count = numba.float64[::1], len(like) * width.literal_value

    def build(context: Any, builder: Any, *_: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        data = cgutils.alloca_once(builder, context.get_data_type(kind.dtype), size=count)
        length, size = (context.get_constant(numba.intp, number) for number in (count, 8))
        context.populate_array(array, data=data, shape=[length], strides=[size], itemsize=size, meminfo=None)
        return array._getvalue()

    return kind(like, width), build


@inline
def unpacked(numbers: tuple[float, ...], room: Any) -> Any:
    """A tuple as an array. Indexing a tuple with a variable makes a jump, which keeps a loop from being unrolled."""
    for i in range(len(numbers)):
        room[i] = numbers[i]
    return room
