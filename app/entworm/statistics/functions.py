"""The functions of one argument that an estimate takes, with their derivatives."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

DERIVATIVES: dict[np.ufunc, Callable[[Any], Any]] = {
    np.absolute: lambda x: np.copysign(1.0, x),
    np.fabs: lambda x: np.copysign(1.0, x),
    np.square: lambda x: 2 * x,
    np.sqrt: lambda x: 0.5 / np.sqrt(x),
    np.cbrt: lambda x: 1 / (3 * np.cbrt(x) ** 2),
    np.reciprocal: lambda x: -1 / x**2,
    np.exp: np.exp,
    np.expm1: np.exp,
    np.exp2: lambda x: math.log(2) * np.exp2(x),
    np.log: lambda x: 1 / x,
    np.log1p: lambda x: 1 / (1 + x),
    np.log2: lambda x: 1 / (math.log(2) * x),
    np.log10: lambda x: 1 / (math.log(10) * x),
    np.sin: np.cos,
    np.cos: lambda x: -np.sin(x),
    np.tan: lambda x: 1 / np.cos(x) ** 2,
    np.arcsin: lambda x: 1 / np.sqrt(1 - x**2),
    np.arccos: lambda x: -1 / np.sqrt(1 - x**2),
    np.arctan: lambda x: 1 / (1 + x**2),
    np.sinh: np.cosh,
    np.cosh: np.sinh,
    np.tanh: lambda x: 1 / np.cosh(x) ** 2,
    np.arcsinh: lambda x: 1 / np.sqrt(x**2 + 1),
    np.arccosh: lambda x: 1 / np.sqrt(x**2 - 1),
    np.arctanh: lambda x: 1 / (1 - x**2),
}
# A second difference above this share of the first spoils the error, as it does for 1/x within four errors of zero.
CURVED = 0.5
ROUNDING = 1e-12


def is_linear(function: Callable[[Any], Any], x: Any, error: Any) -> bool:
    """Tell whether the function is straight enough, within one error of x, for its slope to give the error."""
    below, here, above = function(x - error), function(x), function(x + error)
    straight = abs(above - 2 * here + below) <= CURVED * abs(above - below) / 2 + ROUNDING * abs(here)
    # An argument that is not determined has a warning already.
    return bool(np.all(straight | ~np.isfinite(x + error)))
