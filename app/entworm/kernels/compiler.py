"""The two decorators that compile every kernel."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from entworm.kernels.cache import folder_for

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: the digits must not depend on the processor. No reference counts (_nrt): kernels
# allocate nothing, and counting the arrays of a state would cost more than a worm step.
_OPTIONS = {"error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """An entry point called from Python, cached on disk."""
    folder = folder_for(Path(inspect.getfile(function)))
    # numba reads the setting now, as it decorates; other code in the process keeps its own.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return cast(Function, numba.njit(cache=folder is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


def inline(function: Function) -> Function:
    """A step that is compiled into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
