"""The one number type: a value that knows its error, its correlations and its warnings."""

import copy
import math
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partialmethod
from numbers import Real
from typing import Any, NoReturn

import numpy as np

from entworm.causes import NOT_LINEAR, SHARED_CHAINS, UNMEASURED, Warnings, WarningText, as_warnings
from entworm.statistics.functions import DERIVATIVES, is_linear
from entworm.statistics.noise import FromSamples, Noise, product, rescaled, share_chains

NO_SAMPLES = np.empty(0)
CLEAR = 4  # A value that is so many errors away from zero is clear of it.
SHARED = SHARED_CHAINS("rests on two different analyses of the same chains")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Estimate:
    """An estimate is a number with its error. Any formula of estimates is one too, with the right error.

    It takes `+ - * / **` and numpy's elementary functions. Errors are propagated to first order, with the correlations
    within a point and between points that share legs. `Estimate(1.5, 0.1)` makes an independent one.

    Attributes:
        value: A float, or an array for an observable such as a correlator. Indexing gives an entry's estimate.
        error: The statistical error, one standard deviation.
        systematic: The systematic error of a derived number.
        total_error: Both errors, added in quadrature.
        warnings: The reasons not to trust the error, each with a `code`, a `text` and its `advice`.
        warning: The same as one text, which is empty if there are none.
        tau_int: Of a measured estimate, the autocorrelation time in updates. It is 1/2 if they are independent.
        samples: Of a measured estimate, jackknife samples along the first axis. A point's all have the same blocks.
        bin_length: The updates in each of those blocks.
    """

    value: Any
    tau_int: float
    samples: np.ndarray
    bin_length: int
    noise: Noise  # the deviations by source, as noise.py describes them
    shifts: Mapping[Hashable, Any]  # how far each cause of a systematic error may move the value
    warnings: Warnings

    def __init__(
        self,
        value: Any,
        error: Any = None,
        tau_int: Any = math.nan,
        warning: Any = None,
        samples: np.ndarray = NO_SAMPLES,
        bin_length: int = 0,
        *,
        noise: Noise | None = None,
        shifts: Mapping[Hashable, Any] | None = None,
        warnings: Iterable[str] = (),
    ) -> None:
        if isinstance(error, dict):  # The released `Quantity` takes the noise and the shifts in these places.
            noise, error = error, None
            if isinstance(tau_int, dict):
                shifts, tau_int = tau_int, math.nan
        if warning is not None:
            warnings = [warning] if isinstance(warning, str) else warning
        if error is not None:
            vars(self)["error"] = error
            noise = rescaled(noise, error) if noise else FromSamples(samples, error)
        vars(self).update(value=value, tau_int=tau_int, samples=samples, bin_length=bin_length, shifts=shifts or {})
        vars(self).update(noise={} if noise is None else noise, warnings=as_warnings(*warnings))

    @cached_property
    def error(self) -> Any:
        return _float_or_array(np.sqrt(self.covariance(self) + np.zeros(np.shape(self.value))))

    @property
    def systematic(self) -> Any:
        return sum(map(abs, self.shifts.values()))

    @property
    def total_error(self) -> Any:
        return _float_or_array(np.hypot(self.error, self.systematic))

    @property
    def warning(self) -> str:
        return WarningText.of("; ".join(self.warnings), self.warnings) if self.warnings else ""

    @property
    def is_scalar(self) -> bool:
        return np.ndim(self.value) == 0

    @property
    def is_clear_of_zero(self) -> bool:
        """Tell whether the value is far enough from zero to divide by it, or to take its logarithm."""
        return bool(np.all(abs(self.value) > CLEAR * self.error))

    def covariance(self, other: "Estimate") -> Any:
        """Give the statistical covariance with another estimate."""
        return _float_or_array(product(self.noise, other.noise))

    def with_warning(self, *warnings: str | None) -> "Estimate":
        """Add these warnings. Empty ones are ignored."""
        return self._with(warnings=as_warnings(*self.warnings, *warnings)) if any(warnings) else self

    def inherited_from(self, origin: str) -> "Estimate":
        """Let its warnings say where they come from, unless they do so already."""
        named = (each if each.origin else each.cause(each.text, origin) for each in self.warnings)
        return self._with(warnings=as_warnings(*named))

    warned = with_warning  # the released name

    def with_source(self, source: Hashable, name: str) -> "Estimate":
        """Say where the samples are from, which correlates this estimate with the others from there."""
        noise = FromSamples(self.samples, self.error, source)
        if not noise.samples_vary:  # Nothing then shows a correlation, so the observable is a source of its own.
            noise = FromSamples(self.samples, self.error, (source, name))
        return self._with(noise=noise)

    def named(self, origin: str) -> "Estimate":
        """Let the warnings say that they come from here, wherever they are inherited."""
        if not (origin and self.warnings):
            return self
        return self._with(warnings=Warnings(each.cause(each.text, origin) for each in self.warnings))

    def with_systematic(self, size: float, cause: Hashable = None) -> "Estimate":
        """Add a systematic error. Those of one cause cancel in a difference; by default the cause is a new one."""
        return self + Estimate(0.0, shifts={cause or object(): size})

    def widened(self, factor: float) -> "Estimate":
        """Make the error so many times larger. The correlations stay as they are."""
        samples = self.value + factor * (self.samples - self.value) if len(self.samples) else self.samples
        noise = {source: factor * deviations for source, deviations in self.noise.items()}
        return self._with(error=factor * self.error, tau_int=factor**2 * self.tau_int, samples=samples, noise=noise)

    def __add__(self, other: Any) -> "Estimate":
        return combine((1, 1), (self, _operand(other)))

    def __sub__(self, other: Any) -> "Estimate":
        return combine((1, -1), (self, _operand(other)))

    def __mul__(self, other: Any) -> "Estimate":
        other = _operand(other)
        found = _propagated(self.value * other.value, (other.value, self.value), (self, other))
        if self.noise and other.noise and np.any(self._may_be_zero & other._may_be_zero):
            return found.with_warning(NOT_LINEAR("both factors are within 2σ of zero"))
        return found

    @np.errstate(all="ignore")
    def __truediv__(self, other: Any) -> "Estimate":
        other = _operand(other)
        divisor = np.where(other.value == 0, math.nan, other.value)
        ratio = self.value / divisor
        found = _propagated(ratio, (1 / divisor, -ratio / divisor), (self, other))
        if np.any(other.value == 0):
            return found.with_warning(NOT_LINEAR("division by zero"))
        if np.any(abs(divisor) <= CLEAR * other.error):
            return found.with_warning(NOT_LINEAR(f"the divisor is within {CLEAR}σ of zero"))
        return found

    def __pow__(self, other: Any) -> "Estimate":
        other = _operand(other)
        if other.noise or other.shifts or other.warnings:
            return (
                (other * self.log()).apply(np.exp)._with(value=_float_or_array(np.float_power(self.value, other.value)))
            )
        power = other.value
        return self._mapped(
            "the power",
            lambda x: np.float_power(x, power),
            lambda x: np.where(power == 0, 0, power * np.float_power(x, power - 1)),
        )

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: Any) -> "Estimate":
        return _operand(other) - self

    def __rtruediv__(self, other: Any) -> "Estimate":
        return _operand(other) / self

    def __rpow__(self, other: Any) -> "Estimate":
        return _operand(other) ** self

    def __neg__(self) -> "Estimate":
        return combine((-1,), (self,))

    def __pos__(self) -> "Estimate":
        return self

    def __abs__(self) -> "Estimate":
        return self.apply(np.absolute)

    def apply(self, function: np.ufunc) -> "Estimate":
        """Take one of numpy's elementary functions. `np.log(x)` and `x.log()` do the same."""
        return self._mapped(function.__name__, function, DERIVATIVES[function])

    def log(self) -> "Estimate":
        return self.apply(np.log)

    def __array_ufunc__(self, function: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options or not (function in DERIVATIVES or function in _OPERATORS):
            raise TypeError(f"np.{function.__name__} has no meaning for an estimate, or not in this form; try `.value`")
        if function in DERIVATIVES:
            return self.apply(function)
        if any(isinstance(each, np.ndarray) and each.dtype == object for each in inputs):
            return function(*(np.asarray(each, object) for each in inputs))
        return _OPERATORS[function](*map(_operand, inputs))

    def __getitem__(self, index: Any) -> "Estimate":
        if self.is_scalar:
            raise TypeError("this estimate is one number, and has no entries")
        entries = np.arange(self.value.size).reshape(self.value.shape)[index]
        noise = {source: each.reshape(self.value.size, -1)[entries] for source, each in self.noise.items()}
        shifts = {cause: _float_or_array(np.ravel(shift)[entries]) for cause, shift in self.shifts.items()}
        return Estimate(_float_or_array(self.value[index]), noise=noise, shifts=shifts, warnings=self.warnings)

    def _refuse(self, *_: Any) -> NoReturn:
        raise TypeError(
            "an estimate is no plain number: take its `.value`, or keep the error with a function of numpy, like np.log"
        )

    __float__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse

    def __str__(self) -> str:
        return with_error(self.value, self.error) if self.is_scalar else f"array of shape {self.value.shape}"

    def __repr__(self) -> str:
        return f"Estimate({self}, warning={self.warning!r})" if self.warnings else f"Estimate({self})"

    @property
    def _may_be_zero(self) -> Any:
        return abs(self.value) < 2 * self.error

    @np.errstate(all="ignore")
    def _mapped(self, name: str, function: Callable[[Any], Any], derivative: Callable[[Any], Any]) -> "Estimate":
        """Apply a function, and warn if it is not linear within the error."""
        x = np.asarray(self.value, float)
        found = _propagated(function(x), (derivative(x),), (self,))
        if is_linear(function, x, self.error):
            return found
        return found.with_warning(NOT_LINEAR(f"{name} is undefined or too curved within the error"))

    def _with(self, **changes: Any) -> "Estimate":
        changed = copy.copy(self)
        vars(changed).update(changes)
        return changed


UNMEASURED_YET = Estimate(math.nan, math.nan, warning=UNMEASURED("no measurements yet"))

# On an array of estimates, numpy looks for a method of the function's name.
for _function in DERIVATIVES:
    setattr(Estimate, _function.__name__, partialmethod(Estimate.apply, _function))

_OPERATORS: dict[np.ufunc, Callable[..., Estimate]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
    np.power: operator.pow,
    np.float_power: operator.pow,
    np.negative: operator.neg,
    np.positive: operator.pos,
    np.hypot: lambda a, b: (a**2 + b**2) ** 0.5,
}


def combine(weights: Iterable[float], terms: Iterable[Estimate]) -> Estimate:
    """Take the weighted sum. A term of weight zero passes on nothing, not even its warnings."""
    kept = [(weight, term) for weight, term in zip(weights, terms, strict=True) if weight]
    value = sum(weight * term.value for weight, term in kept)
    return _propagated(value, [weight for weight, _ in kept], [term for _, term in kept])


def _propagated(value: Any, slopes: Iterable[Any], terms: Iterable[Estimate]) -> Estimate:
    """Make the estimate of a function with this value, and these derivatives with respect to the terms."""
    value = _float_or_array(value)
    noise: dict[Hashable, np.ndarray] = {}
    shifts: dict[Hashable, Any] = {}
    warnings: list[str] = []
    for slope, term in zip(slopes, terms, strict=True):
        slope = np.broadcast_to(slope, value.shape) if isinstance(value, np.ndarray) else float(slope)
        factor = slope if isinstance(slope, float) else np.expand_dims(slope, -1)
        warnings += term.warnings
        if not noise and isinstance(slope, float) and slope == 1:  # A running sum shares what it has so far.
            noise.update(term.noise)
        else:
            for source, deviations in term.noise.items():
                noise[source] = noise[source] + factor * deviations if source in noise else factor * deviations
        for cause, shift in term.shifts.items():
            shifts[cause] = shifts.get(cause, 0.0) + slope * shift
    if share_chains(noise):
        warnings.append(SHARED)
    return Estimate(value, noise=noise, shifts=shifts, warnings=warnings)


def _operand(given: Any) -> Estimate:
    if isinstance(given, Estimate):
        return given
    if isinstance(given, Real) or (isinstance(given, np.ndarray) and given.dtype.kind in "iuf"):
        return Estimate(_float_or_array(np.asarray(given, float)))
    raise TypeError(f"an estimate takes arithmetic with estimates and real numbers, not with {type(given).__name__}")


def _float_or_array(number: Any) -> Any:
    return number if isinstance(number, np.ndarray) and number.ndim else float(number)


def with_error(value: float, error: float) -> str:
    """Write a value with two digits of its error in brackets: 0.3126(24), 133.0(1.2), 2.50(31)e-07."""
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
