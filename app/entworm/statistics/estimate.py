"""A number with its error."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from entworm.statistics.jackknife import jackknife_error


@dataclass(frozen=True, eq=False)
class Estimate:
    """`value` and `error` are floats, or arrays for an observable such as a correlator.

    The `samples` of a point all have the same bins, so arithmetic on them keeps the correlations. Those bins suit
    the slowest observable; a faster one takes its `error` from more and shorter ones, which makes it less noisy.
    """

    value: Any
    error: Any
    tau_int: float = math.nan  # in updates; 1/2 if they are independent
    warning: str = ""  # empty when the estimate can be trusted
    samples: np.ndarray = field(default_factory=lambda: np.empty(0), repr=False)  # jackknife, along the first axis
    bin_length: int = 0  # updates in the bins that gave the error

    @property
    def is_scalar(self) -> bool:
        return np.ndim(self.value) == 0

    def widened(self, factor: float) -> "Estimate":
        """With an error so many times larger. The samples spread with it, so that all that is derived sees it."""
        if factor == 1:
            return self
        spread = np.fmax(factor * self.error / jackknife_error(self.samples), 1)
        samples = self.value + spread * (self.samples - self.value)
        return replace(self, error=factor * self.error, tau_int=factor**2 * self.tau_int, samples=samples)

    def warned(self, *reasons: str | None) -> "Estimate":
        return replace(self, warning="; ".join(filter(None, [self.warning, *reasons])))

    def __str__(self) -> str:
        return with_error(self.value, self.error) if self.is_scalar else f"array of shape {self.value.shape}"


def with_error(value: float, error: float) -> str:
    """Two digits of the error in brackets: 0.3126(24), 133.0(1.2), 2.50(31)e-07."""
    if not math.isfinite(value):
        return str(value)
    if not 0 < error < math.inf:
        return f"{value:.6g}({'0' if error == 0 else '?'})"
    digits, _, power = f"{error:.1e}".partition("e")
    size = math.floor(math.log10(max(abs(value), float(f"{error:.1e}"))))
    exponent = size if size < -4 or int(power) > 1 else 0
    decimals = exponent + 1 - int(power)
    bracket = digits if decimals == 1 else digits.replace(".", "")
    return f"{value / 10.0**exponent:z.{decimals}f}({bracket})" + (f"e{exponent:+03d}" if exponent else "")
