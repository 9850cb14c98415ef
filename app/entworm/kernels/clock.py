"""A clock that compiled code can read in some 20 ns."""

import time

import numpy as np
from numba import types

from entworm.kernels.compiler import inline

_MONOTONIC = time.CLOCK_MONOTONIC
# Linked by name, because a kernel that holds a function's address cannot be cached.
_clock_gettime = types.ExternalFunction("clock_gettime", types.int32(types.int32, types.uintp))


@inline
def nanoseconds(timespec: np.ndarray) -> int:
    """Read the clock. `timespec` is scratch space for two int64."""
    _clock_gettime(np.int32(_MONOTONIC), timespec.ctypes.data)
    return timespec[0] * 1_000_000_000 + timespec[1]
