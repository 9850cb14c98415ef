"""Numbers that know where their errors come from."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import chdtrc

from entworm.statistics.estimate import Estimate


@dataclass(frozen=True)
class Quantity:
    """A value with linear error propagation.

    `noise[source]` holds the value's deviations over that source's jackknife samples, scaled so that their squares
    sum to the variance. Sources are independent. `shifts[cause]` is how far a systematic error may move the value.
    """

    value: float
    noise: dict[Hashable, np.ndarray] = field(default_factory=dict)
    shifts: dict[Hashable, float] = field(default_factory=dict)
    warnings: frozenset[str] = frozenset()

    @classmethod
    def measured(cls, estimate: Estimate, source: Hashable, name: str) -> "Quantity":
        deviations = estimate.samples - estimate.samples.sum() / max(len(estimate.samples), 1)
        # The samples give the correlations; the size is the estimate's own error, which allows for autocorrelation.
        size = float(np.linalg.norm(deviations))
        if not size > 0:
            deviations, size, source = np.ones(1), 1.0, (source, name)
        warnings = [f"{name}: {estimate.warning}"] if estimate.warning else []
        noise: dict[Hashable, np.ndarray] = {(source, len(deviations)): deviations * estimate.error / size}
        return cls(float(estimate.value), noise, warnings=frozenset(warnings))

    def covariance(self, other: "Quantity") -> float:
        return sum(float(self.noise[source] @ other.noise[source]) for source in self.noise if source in other.noise)

    @property
    def error(self) -> float:
        """The statistical error."""
        return math.sqrt(self.covariance(self))

    @property
    def systematic(self) -> float:
        return sum(map(abs, self.shifts.values()))

    @property
    def is_clear_of_zero(self) -> bool:
        """Whether the linear propagation holds for a quotient or a logarithm."""
        return abs(self.value) > 4 * self.error

    def with_warning(self, *warnings: str) -> "Quantity":
        """Empty ones are ignored."""
        return replace(self, warnings=self.warnings.union(filter(None, warnings)))

    def with_systematic(self, size: float, cause: Hashable = None) -> "Quantity":
        """Errors of one cause cancel in a difference. By default the cause is a new one."""
        return self + Quantity(0.0, shifts={cause or object(): size})

    def __add__(self, other: "Quantity") -> "Quantity":
        return combine((1, 1), (self, other))

    def __sub__(self, other: "Quantity") -> "Quantity":
        return combine((1, -1), (self, other))

    def __rmul__(self, factor: float) -> "Quantity":
        return combine((factor,), (self,))

    def __mul__(self, other: "Quantity") -> "Quantity":
        return replace(combine((other.value, self.value), (self, other)), value=self.value * other.value)

    def __truediv__(self, other: "Quantity") -> "Quantity":
        if not other.value:
            return Quantity(math.nan, warnings=self.warnings | other.warnings | {"division by zero"})
        ratio = self.value / other.value
        result = replace(combine((1 / other.value, -ratio / other.value), (self, other)), value=ratio)
        return result.with_warning("" if other.is_clear_of_zero else "the divisor is within 4σ of zero")

    def log(self) -> "Quantity":
        return replace((1 / self.value) * self, value=math.log(self.value))


def combine(weights: Iterable[float], terms: Iterable[Quantity]) -> Quantity:
    """The weighted sum. A term of weight zero passes on nothing, not even its warnings."""
    value, warnings = 0.0, frozenset[str]()
    shifts: dict[Hashable, float] = {}
    noise: dict[Hashable, np.ndarray] = {}
    for weight, term in zip(weights, terms, strict=True):
        if weight:
            value += float(weight * term.value)
            warnings |= term.warnings
            for cause, shift in term.shifts.items():
                shifts[cause] = shifts.get(cause, 0.0) + float(weight * shift)
            for source, deviations in term.noise.items():
                noise[source] = noise.get(source, 0.0) + weight * deviations
    return Quantity(value, noise, shifts, warnings)


def chi_squared(residuals: Sequence[Quantity]) -> tuple[float, int, float]:
    """(χ², degrees of freedom, p) for the hypothesis that all residuals vanish, with their full covariance.

    That includes the systematic errors. The degrees of freedom are its rank, so the residuals of a fit count right.
    """
    noisy = [residual for residual in residuals if residual.error > 0]
    if not noisy:
        return math.nan, 0, math.nan
    causes = dict.fromkeys(cause for a in noisy for cause in a.shifts)
    shifts = np.array([[a.shifts.get(cause, 0.0) for cause in causes] for a in noisy])
    covariance = np.array([[a.covariance(b) for b in noisy] for a in noisy]) + shifts @ shifts.T
    scale = np.sqrt(covariance.diagonal())
    variances, modes = np.linalg.eigh(covariance / np.outer(scale, scale))
    free = variances > 1e-10
    chi2 = float(np.sum(([a.value for a in noisy] / scale @ modes[:, free]) ** 2 / variances[free]))
    return chi2, int(free.sum()), float(chdtrc(free.sum(), chi2))
