"""κ_c and ν from the collapse of a scaled observable Y on similar lattices of size L.

    Y = F(x) + G₁(x)/w^ω + G₂(x)/w² + G₃(x)/w⁴ + G₄(x)/w⁶
    x = (κ - κ_c) L^(1/ν) exp(a₁/w^ω + a₂/w²) + b₁/w^ω + b₂/w²

w is the shortest length of the geometry. The a mimic a change of ν, and the b one of κ_c, so each has a prior. All that
is assumed of the five functions is that they are smooth on one scale: they are Gaussian processes, and are integrated
out (Harada, Phys. Rev. E 84, 056704). The other parameters take their likeliest values. The curvature there gives the
total errors, and the part that is not the noise of the data is the systematic error.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize
from scipy.special import softmax

from entworm.causes import DOUBTFUL_FIT
from entworm.derived.fits.continuum_fit import OMEGA
from entworm.derived.fits.result import Fit
from entworm.statistics.estimate import Estimate, combine

# The parameters θ have priors of these means and widths.
# κ and x are in units of the spread of κ on the largest lattice.
PRIORS = np.array(
    [
        (0, 30),  # κ_c
        (0, 1),  # log 1/ν
        (0.5, 1),  # log of the scale on which the functions vary
        (0, 1),  # log of F's variation, in units of that of the data
        (-1, 0.6),  # log G₁/F
        (0.9, 0.15),  # log G₂/F, as for the free field; a smaller G₂ would pass its part on to κ_c
        *[(0, 0.4), (0, 1.5)] * 2,  # a₁, a₂, b₁, b₂
    ]
)
IN_X = np.array([1, 1, 0, 0, 0, 0, 1, 1, 1, 1])  # These parameters enter x.
GROWTH = 4  # G₃ is so many times G₂, and G₄ so many times G₃, as for the free field.
STARTS = 3
STEP = 1e-3  # The numerical derivatives take this step.
DOUBTFUL_COLLAPSE = DOUBTFUL_FIT.advising("A collapse in doubt", "Add more κ across the peak, and run longer.")
ROUGH = 0.7  # A function that varies within this fraction of a step in κ could follow any data.


@dataclass(frozen=True)
class Datum:
    """Y has this value at this κ, on a lattice of size L whose shortest length is w."""

    kappa: float
    size: float
    shortest: float
    y: Estimate


def bounded_exp(exponent: np.ndarray) -> np.ndarray:
    """The optimiser's trial steps may go anywhere."""
    return np.exp(np.minimum(np.maximum(exponent, -5), 3))


class Posterior:
    """This is the probability of the parameters θ, given the data, with the five functions integrated out."""

    def __init__(self, data: Sequence[Datum]) -> None:
        kappa, size, shortest, y, errors = np.transpose(
            [(each.kappa, each.size, each.shortest, each.y.value, each.y.error) for each in data]
        )
        self.size, self.powers = size / size.max(), shortest ** -np.array([[OMEGA], [2], [4], [6]])
        self.centre, self.window = kappa[self.size == 1].mean(), kappa[self.size == 1].std()
        self.kappa, self.unit = (kappa - self.centre) / self.window, max(y.std(), errors.min())
        self.step = float(np.median(np.diff(np.sort(self.kappa[self.size == 1]))))
        self.y, self.errors = y / self.unit, errors / self.unit

    def x(self, theta: np.ndarray, corrected: bool = True) -> np.ndarray:
        """Give the scaling variable of each datum, with the corrections a and b or without."""
        stretch, shift = theta[6:].reshape(2, 2) @ self.powers[:2] if corrected else np.zeros((2, 1))
        return (self.kappa - theta[0]) * self.size ** bounded_exp(theta[1]) * bounded_exp(stretch) + shift

    def smooth(self, theta: np.ndarray, x: np.ndarray, other: np.ndarray) -> np.ndarray:
        """Give the covariance of F between the places `x` and `other`."""
        scale, variation = bounded_exp(theta[2:4])
        return variation**2 * np.exp(-((np.subtract.outer(x, other) / scale) ** 2) / 2) + self.y.mean() ** 2

    def factor(self, theta: np.ndarray) -> tuple[np.ndarray, bool]:
        """Give the Cholesky factor of the data's covariance, which is that of the functions plus the noise."""
        x, (slow, fast) = self.x(theta), bounded_exp(theta[4:6])
        sizes = np.array([slow, fast, GROWTH * fast, GROWTH**2 * fast])
        signal = self.smooth(theta, x, x) * (1 + self.powers.T * sizes**2 @ self.powers)
        return cho_factor(signal + np.diag(self.errors**2 + 1e-11 * signal.diagonal()), check_finite=False)

    def weights(self, theta: np.ndarray) -> np.ndarray:
        """Give the gradient of `cost` with respect to the data."""
        return cho_solve(self.factor(theta), self.y)

    def cost(self, theta: np.ndarray) -> float:
        """Give minus the logarithm of the probability."""
        factor, off = self.factor(theta), (theta - PRIORS[:, 0]) / PRIORS[:, 1]
        chi2 = self.y @ cho_solve(factor, self.y, check_finite=False) + off @ off
        return chi2 / 2 + np.log(factor[0].diagonal()).sum()

    def crowding(self, theta: np.ndarray) -> np.ndarray:
        """Give the force on θ that draws the data together in x whatever their values, and so biases the fit."""
        steps = STEP * np.diag(IN_X)
        up, down = (
            [np.log(self.factor(theta + sign * step)[0].diagonal()).sum() for step in steps] for sign in (1, -1)
        )
        return np.subtract(down, up) / (2 * STEP)

    def peaks(self) -> list[np.ndarray]:
        """Find maxima of the probability from the best places of a grid in κ_c, ν and the scale, the highest first."""
        grid = product(np.linspace(-4, 4, 17), np.log([1, 1.5, 2]), (-0.5, 0.5, 1.5))
        starts = sorted((np.array([*place, *PRIORS[3:, 0]]) for place in grid), key=self.cost)[:STARTS]
        return sorted((minimize(self.cost, start, tol=1e-2).x for start in starts), key=self.cost)

    def covariance(self, theta: np.ndarray) -> np.ndarray:
        """Give the covariance of θ from the curvature at a peak. No direction is wider than the widest prior."""
        steps = STEP * np.eye(len(theta))
        curvature = np.zeros_like(steps)
        for i, j in zip(*np.tril_indices(len(theta)), strict=True):
            corners = (a * b * self.cost(theta + a * steps[i] + b * steps[j]) for a, b in product((1, -1), repeat=2))
            curvature[i, j] = sum(corners) / (2 * STEP) ** 2
        values, axes = np.linalg.eigh(curvature)
        return axes / np.maximum(values, PRIORS[:, 1].max() ** -2) @ axes.T


def collapse(data: Sequence[Datum]) -> Fit:
    """Fit independent data in three or more sizes. The coefficients are `kappa_c` and `nu`, and F is `leading`."""
    posterior = Posterior(data)
    peaks = posterior.peaks()
    best, covariance = peaks[0], posterior.covariance(peaks[0])
    # This is how κ_c and ν follow the data while the other parameters stay.
    steps = STEP * np.eye(len(best))[:2]
    slopes = [(posterior.weights(best + step) - posterior.weights(best - step)) / (2 * STEP) for step in steps]
    response = -np.linalg.solve(np.linalg.inv(covariance)[:2, :2], slopes) / posterior.unit
    # The variance also gains the distance to any other peak, and the bias from crowding.
    others = softmax([-posterior.cost(peak) for peak in peaks]) @ (peaks - best) ** 2
    others += (covariance @ posterior.crowding(best)) ** 2

    coefficients, total_errors = {}, {}
    kappa_c, nu = posterior.centre + posterior.window * best[0], math.exp(-best[1])
    for index, (name, value, slope) in enumerate([("kappa_c", kappa_c, posterior.window), ("nu", nu, -nu)]):
        coefficients[name] = replace(combine(slope * response[index], (each.y for each in data)), value=float(value))
        total_errors[name] = abs(slope) * math.sqrt(covariance[index, index] + others[index])

    weights = posterior.weights(best)
    residuals = posterior.errors**2 * weights
    fitted = posterior.unit * (posterior.y - residuals)
    leading = posterior.unit * posterior.smooth(best, posterior.x(best, corrected=False), posterior.x(best)) @ weights
    # The degrees of freedom are what noise would leave in the residuals, less two for κ_c and ν.
    dof = max(float(np.trace(cho_solve(posterior.factor(best), np.diag(posterior.errors**2)))) - 2, 0.0)
    fit = Fit(coefficients, float(residuals @ weights), dof, fitted, fitted - leading).with_verdict(
        total_errors, DOUBTFUL_COLLAPSE
    )
    if math.exp(best[2]) < ROUGH * posterior.step:
        return fit.with_warning(DOUBTFUL_COLLAPSE("fit is poor: the data are not smooth from one κ to the next"))
    return fit
