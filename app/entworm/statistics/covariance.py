"""The covariance of several estimates, and the test of a hypothesis on them."""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from entworm.statistics.estimate import SHARED, Estimate
from entworm.statistics.noise import share_chains


def covariance(estimates: Iterable[Estimate]) -> np.ndarray:
    """Give the matrix of the statistical covariances. Its diagonal holds the squared errors."""
    estimates = list(estimates)
    by_source = defaultdict(list)
    for row, estimate in enumerate(estimates):
        if not isinstance(estimate, Estimate):
            raise TypeError(f"covariance takes estimates, and entry {row} is a {type(estimate).__name__}")
        if not estimate.is_scalar:
            raise TypeError(f"covariance takes scalar estimates, and entry {row} is an {estimate}; index it first")
        for source in estimate.noise:
            by_source[source].append(row)
    if share_chains(by_source):
        warnings.warn(f"This covariance {SHARED}. {SHARED.advice}", stacklevel=2)
    matrix = np.zeros((len(estimates), len(estimates)))
    for source, rows in by_source.items():
        deviations = np.array([estimates[row].noise[source] for row in rows])
        matrix[np.ix_(rows, rows)] += deviations @ deviations.T
    return matrix


def chi_squared(residuals: Sequence[Estimate]) -> tuple[float, int, float]:
    """Give χ², the degrees of freedom and the p-value for the hypothesis that all residuals vanish.

    The full covariance is used, with the systematic errors. Its rank gives the degrees of freedom, which is also right
    for the residuals of a fit.
    """
    from scipy.special import chdtrc  # It is imported late, so that a compute rank never loads it.

    noisy = [residual for residual in residuals if residual.error > 0]
    if not noisy:
        return math.nan, 0, math.nan
    causes = dict.fromkeys(cause for a in noisy for cause in a.shifts)
    shifts = np.array([[a.shifts.get(cause, 0.0) for cause in causes] for a in noisy])
    total = covariance(noisy) + shifts @ shifts.T
    scale = np.sqrt(total.diagonal())
    variances, modes = np.linalg.eigh(total / np.outer(scale, scale))
    kept = variances > 1e-10
    chi2 = float(np.sum(([a.value for a in noisy] / scale @ modes[:, kept]) ** 2 / variances[kept]))
    return chi2, int(kept.sum()), float(chdtrc(kept.sum(), chi2))
