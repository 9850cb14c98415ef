"""Least squares for any fit that is linear in its coefficients, with the full covariance and with Gaussian priors."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from entworm.causes import DOUBTFUL_FIT, Cause
from entworm.derived.fits.result import Fit
from entworm.statistics.covariance import covariance
from entworm.statistics.estimate import Estimate, combine


def linear_fit(
    terms: Mapping[str, Any],
    data: Sequence[Estimate],
    priors: Mapping[str, float] | None = None,
    cause: Cause = DOUBTFUL_FIT,
) -> Fit:
    """Fit Σ_i c_i term_i to data that all have errors. A term is one number, or one number for each datum.

    `priors` holds the width of a Gaussian prior around zero for some of the coefficients. A width of zero leaves the
    term out. What the priors leave open becomes a systematic error, and χ² includes theirs. A warning has this `cause`.
    """
    priors = priors or {}
    names = [name for name in terms if priors.get(name) != 0]
    design = np.transpose([np.broadcast_to(terms[name], len(data)) for name in names]).astype(float)
    y, whiten = np.array([each.value for each in data]), _whitening(data)

    # Each prior is one more measurement, of its coefficient alone, which gave zero.
    constraints = [np.eye(len(names))[i] / priors[name] for i, name in enumerate(names) if name in priors]
    system = np.vstack([whiten @ design, *constraints])
    units = np.linalg.norm(system, axis=0)  # The terms may differ by many orders of magnitude.
    inverse = np.linalg.pinv(system / units) / units[:, None]
    response = inverse[:, : len(whiten)] @ whiten  # It holds the derivative of each coefficient by each datum.

    best = response @ y
    residuals = system @ best - np.pad(whiten @ y, (0, len(constraints)))
    coefficients = {name: combine(row, data) for name, row in zip(names, response, strict=True)}
    fit = Fit(coefficients, float(residuals @ residuals), len(system) - len(names), design @ best)
    return fit.with_verdict(dict(zip(names, np.linalg.norm(inverse, axis=1), strict=True)), cause)


def _whitening(data: Sequence[Estimate]) -> np.ndarray:
    """Give the matrix that turns the data into independent numbers with unit errors.

    They are fewer than the data if some of those are sums of others, as the entropies of equal regions are.
    """
    errors = np.array([each.error for each in data])
    variances, modes = np.linalg.eigh(covariance(data) / np.outer(errors, errors))
    kept = variances > 1e-12 * variances[-1]
    return (modes[:, kept] / np.sqrt(variances[kept])).T / errors
