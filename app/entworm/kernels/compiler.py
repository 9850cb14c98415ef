"""The two decorators that compile every kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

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
