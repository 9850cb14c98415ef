"""exp and log in single precision."""

import math

from entworm.kernels.compiler import inline
from entworm.kernels.lanes.arithmetic import maximum, minimum, recast, single
from entworm.kernels.lanes.types import Lanes

_ROUNDING = 1.5 * 2.0**23  # Adding this leaves no bits for a fraction.
_LOG_2 = math.log(2)
_ROUGH_LOG_2 = 355 / 512  # This is so short that its multiples are exact.
_ROOT_HALF = 0x3F3504F3  # the bits of √½


@inline
def exp(x: Lanes) -> Lanes:
    """Give exp(x), with x held within ±80."""
    held = minimum(maximum(single(x), -80.0), 80.0)
    shifted = held * (1 / _LOG_2) + _ROUNDING
    n = shifted - _ROUNDING
    y = held - n * _ROUGH_LOG_2 - n * (_LOG_2 - _ROUGH_LOG_2)
    square = y * y
    even, odd = 1 + square * (1 / 10), y * (1 / 2 + square * (1 / 120))
    return (even + odd) / (even - odd) * recast(recast(shifted) + 127 << 23)  # Padé's approximant, times 2ⁿ


@inline
def log(x: Lanes) -> Lanes:
    """Give the logarithm of a positive number. The result is finite for any other, too."""
    bits = recast(single(x))
    n = bits - _ROOT_HALF >> 23
    near_one = recast(bits - (n << 23))
    y = (near_one - 1) / (near_one + 1)
    square = y * y
    return n * _LOG_2 + y * (2 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7 + square * (2 / 9)))))
