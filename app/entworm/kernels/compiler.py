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


@intrinsic
def on_stack(_: Any, like: Any) -> Any:
    """An array as long as the tuple `like`, until the calling kernel returns. The compiler can keep it in registers."""
    kind = numba.float64[::1]

    def build(context: Any, builder: Any, *_: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        data = cgutils.alloca_once(builder, context.get_data_type(kind.dtype), size=len(like))
        length, size = (context.get_constant(numba.intp, number) for number in (len(like), 8))
        context.populate_array(array, data=data, shape=[length], strides=[size], itemsize=size, meminfo=None)
        return array._getvalue()

    return kind(like), build
