"""The result of any fit, and the verdict on it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import chdtrc

from entworm.causes import DOUBTFUL_FIT, Cause
from entworm.statistics.estimate import Estimate

LEAST_P = 0.01  # A χ² with a smaller p-value fails, so one sound fit or check in a hundred does.


@dataclass(frozen=True)
class Fit:
    """A fit has its coefficients as estimates, which keep their correlations with the data and with each other.

    Attributes:
        fitted: The fitted function's value for each datum.
        corrections: The part of those values that vanishes in the limit that the fit is made for.
    """

    coefficients: dict[str, Estimate]
    chi2: float
    dof: float
    fitted: np.ndarray
    corrections: Any = 0.0

    def __getitem__(self, name: str) -> Estimate:
        return self.coefficients[name]

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.dof, self.chi2)) if self.dof >= 1 else math.nan

    @property
    def is_poor(self) -> bool:
        return self.p_value < LEAST_P

    @property
    def leading(self) -> np.ndarray:
        """These are the fitted values without the corrections."""
        return self.fitted - self.corrections

    @property
    def quality(self) -> dict[str, float]:
        """These columns of a table say how good the fit is."""
        return {"chi2": self.chi2, "dof": self.dof, "p_value": self.p_value} if self.dof else {"dof": 0}

    def at(self, terms: Mapping[str, Any]) -> Any:
        """Evaluate a linear fit where its terms have these values."""
        return sum(coefficient.value * terms[name] for name, coefficient in self.coefficients.items())

    def with_warning(self, *warnings: str) -> "Fit":
        """Give these warnings to every coefficient. Empty ones are ignored."""
        warned = {name: each.with_warning(*warnings) for name, each in self.coefficients.items()}
        return replace(self, coefficients=warned)

    def with_verdict(self, total_errors: Mapping[str, float], cause: Cause = DOUBTFUL_FIT) -> "Fit":
        """Warn if the fit is poor or unchecked, and make what the `total_errors` hold beyond the noise systematic.

        The total errors of a poor fit are enlarged as if the data's errors were too small by a common factor.
        """
        factor = math.sqrt(self.chi2 / self.dof) if self.is_poor else 1
        coefficients = dict(self.coefficients)
        for name, total in total_errors.items():
            if factor * total > (1 + 1e-6) * self[name].error:
                coefficients[name] = self[name].with_systematic(
                    math.sqrt((factor * total) ** 2 - self[name].error ** 2)
                )
        fit = replace(self, coefficients=coefficients)
        if self.dof < 1:
            return fit.with_warning(cause("fit is unchecked: it has no degree of freedom"))
        if self.is_poor:
            return fit.with_warning(cause(f"fit is poor: χ² = {self.chi2:.3g} for {self.dof:.3g} degrees of freedom"))
        return fit
