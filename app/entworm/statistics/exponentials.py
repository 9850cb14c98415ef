"""Least-squares fits of exponentials to a periodic correlator, for all jackknife samples at once."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from entworm.statistics.jackknife import jackknife_error

TRIAL_MASSES = np.geomspace(0.01, 6, 24)
MOST_ITERATIONS = 40
NUDGE = 1e-6  # of a mass, for the derivative


def spread(samples: np.ndarray) -> np.ndarray:
    """Rows 1, 2 ... about their mean, scaled so that their squares add up to the jackknife variance."""
    rows = samples[1:]
    return (rows - rows.mean(axis=0)) * math.sqrt((len(rows) - 1) / len(rows))


def error(samples: np.ndarray) -> np.ndarray:
    return jackknife_error(samples[1:])


@dataclass(frozen=True)
class Form:
    """A exp(-m t) + B exp(-m' (T - t)) + D, with A = B and m = m' if `masses` is 1, and D = 0 unless `constant`."""

    period: int
    masses: int
    constant: bool

    def times(self, start: int) -> np.ndarray:
        return np.arange(start, (self.period // 2 if self.masses == 1 else self.period - start) + 1)

    def fits_from(self, start: int) -> bool:
        return len(self.times(start)) > 2 * self.masses + self.constant

    def columns(self, masses: np.ndarray, times: np.ndarray) -> np.ndarray:
        """[sample, time, term]"""
        forward, backward = np.exp(-masses[:, :1] * times), np.exp(-masses[:, -1:] * (self.period - times))
        terms = [forward + backward] if self.masses == 1 else [forward, backward]
        return np.stack(terms + [np.ones_like(forward)] * self.constant, axis=-1)


@dataclass(frozen=True)
class Fit:
    masses: np.ndarray  # [sample, mass]
    amplitudes: np.ndarray
    quality: np.ndarray  # [sample]: χ² over its expected value
    p_value: float


def fit(form: Form, data: np.ndarray, start: int) -> Fit:
    """Fit data[sample, t] from `start` on. Row 0 is the total, and the others are its jackknife samples.

    The weights ignore correlations, which a few dozen samples cannot pin down; the quality does not.
    """
    # Late, so that a compute rank never loads them.
    from scipy.optimize import least_squares
    from scipy.sparse import bsr_array
    from scipy.special import gammaincc

    times = form.times(start)
    weights = 1 / np.maximum(error(data[:, times]), 1e-12 * data[0, times])
    scaled = data[:, times] * weights

    def solve(masses: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        columns = form.columns(masses, times) * weights[:, None]
        norms = np.linalg.norm(columns, axis=1, keepdims=True) + np.finfo(float).tiny
        amplitudes = np.linalg.pinv(columns / norms) @ values[..., None] / norms.swapaxes(1, 2)
        return values - (columns @ amplitudes)[..., 0], amplitudes[:, : form.masses, 0]

    def descend(masses: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The rows are independent fits. As one problem with a block-diagonal Jacobian they share every step."""

        def misfit(flat: np.ndarray) -> np.ndarray:
            return solve(flat.reshape(masses.shape), values)[0].ravel()

        def jacobian(flat: np.ndarray) -> Any:
            here, nudges = misfit(flat), np.tile(NUDGE * np.eye(form.masses), len(values))
            slopes = np.stack([misfit(flat + nudge) - here for nudge in nudges], axis=-1) / NUDGE
            if len(values) == 1:
                return slopes
            blocks = np.arange(len(values) + 1)
            return bsr_array((slopes.reshape(*values.shape, -1), blocks[:-1], blocks)).tocsr()

        bounds = -1 / form.period, 2 * TRIAL_MASSES[-1]
        stop = {"ftol": 1e-12, "xtol": 1e-6, "max_nfev": MOST_ITERATIONS}
        found = least_squares(misfit, masses.ravel(), jacobian, bounds, "dogbox", x_scale="jac", **stop)
        return found.x.reshape(masses.shape)

    trials = np.array(list(itertools.product(TRIAL_MASSES, repeat=form.masses)))
    best = descend(trials[[np.linalg.norm(solve(trials, scaled[:1])[0], axis=1).argmin()]], scaled[:1])
    masses = descend(best.repeat(len(data), axis=0), scaled)
    residuals, amplitudes = solve(masses, scaled)
    # χ² is a sum of squares with these variances; a gamma distribution of the same mean and width stands in for it.
    variances = np.linalg.svd(spread(residuals), compute_uv=False) ** 2
    quality, freedom = (residuals**2).sum(axis=1) / variances.sum(), variances.sum() ** 2 / (variances**2).sum()
    return Fit(masses, amplitudes, quality, gammaincc(freedom / 2, freedom * quality[0] / 2))
