"""Least-squares fits of exponentials to a periodic correlator, for all jackknife samples at once."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from entworm.statistics.jackknife import jackknife_error

TRIAL_MASSES = np.geomspace(0.01, 6, 24)
HEAVIEST = 12.0
MOST_EVALUATIONS = 40
MASS_STEP = 1e-6  # for the numerical derivative


@dataclass(frozen=True)
class ExponentialAnsatz:
    """The ansatz is A exp(-m t) + B exp(-m' (T - t)) + D, where T is the period.

    It has A = B and m = m' if `masses` is 1, and D = 0 unless `constant` is set.
    """

    period: int
    masses: int
    constant: bool

    def times(self, start: int) -> np.ndarray:
        return np.arange(start, (self.period // 2 if self.masses == 1 else self.period - start) + 1)

    def fits_from(self, start: int) -> bool:
        """Tell whether more times than parameters are left from `start` on."""
        return len(self.times(start)) > 2 * self.masses + self.constant

    def terms(self, masses: np.ndarray, times: np.ndarray) -> np.ndarray:
        """Give the functions that the amplitudes multiply, as [row, time, term]."""
        forward, backward = np.exp(-masses[:, :1] * times), np.exp(-masses[:, -1:] * (self.period - times))
        terms = [forward + backward] if self.masses == 1 else [forward, backward]
        if self.constant:
            terms.append(np.ones_like(forward))
        return np.stack(terms, axis=-1)


@dataclass(frozen=True)
class ExponentialFit:
    masses: np.ndarray  # [row, mass]
    amplitudes: np.ndarray
    quality: np.ndarray  # [row]: χ² over its expected value
    p_value: float


def fit(ansatz: ExponentialAnsatz, data: np.ndarray, start: int) -> ExponentialFit:
    """Fit data[row, t] from `start` on. Row 0 is the total, and the others are its jackknife samples.

    The weights ignore correlations, which a few dozen samples cannot pin down; the quality does not.
    """
    # These are imported late, so that a compute rank never loads them.
    from scipy.optimize import least_squares
    from scipy.sparse import bsr_array
    from scipy.special import gammaincc

    times = ansatz.times(start)
    weights = 1 / np.maximum(jackknife_error(data[1:, times]), 1e-12 * data[0, times])
    scaled = data[:, times] * weights

    def solve(masses: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Solve for the amplitudes at given masses, which is linear. Give the residuals, and the amplitudes."""
        terms = ansatz.terms(masses, times) * weights[:, None]
        norms = np.linalg.norm(terms, axis=1, keepdims=True) + np.finfo(float).tiny
        amplitudes = np.linalg.pinv(terms / norms) @ values[..., None] / norms.swapaxes(1, 2)
        return values - (terms @ amplitudes)[..., 0], amplitudes[:, : ansatz.masses, 0]

    def minimise(masses: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Fit the masses of all rows at once, as one problem with a block-diagonal Jacobian."""

        def misfit(flat: np.ndarray) -> np.ndarray:
            return solve(flat.reshape(masses.shape), values)[0].ravel()

        def jacobian(flat: np.ndarray) -> Any:
            here, steps = misfit(flat), np.tile(MASS_STEP * np.eye(ansatz.masses), len(values))
            slopes = np.stack([misfit(flat + step) - here for step in steps], axis=-1) / MASS_STEP
            if len(values) == 1:
                return slopes
            blocks = np.arange(len(values) + 1)
            return bsr_array((slopes.reshape(*values.shape, -1), blocks[:-1], blocks)).tocsr()

        bounds = -1 / ansatz.period, HEAVIEST
        stop = {"ftol": 1e-12, "xtol": 1e-6, "max_nfev": MOST_EVALUATIONS}
        found = least_squares(misfit, masses.ravel(), jacobian, bounds, "dogbox", x_scale="jac", **stop)
        return found.x.reshape(masses.shape)

    trials = np.array(list(itertools.product(TRIAL_MASSES, repeat=ansatz.masses)))
    best = minimise(trials[[np.linalg.norm(solve(trials, scaled[:1])[0], axis=1).argmin()]], scaled[:1])
    masses = minimise(best.repeat(len(data), axis=0), scaled)
    residuals, amplitudes = solve(masses, scaled)
    # χ² is a sum of squares with these variances; a gamma distribution of the same mean and width stands in for it.
    samples = residuals[1:] - residuals[1:].mean(axis=0)
    variances = np.linalg.svd(samples, compute_uv=False) ** 2 * (len(samples) - 1) / len(samples)
    quality, freedom = (residuals**2).sum(axis=1) / variances.sum(), variances.sum() ** 2 / (variances**2).sum()
    return ExponentialFit(masses, amplitudes, quality, gammaincc(freedom / 2, freedom * quality[0] / 2))
