"""The pressure P(N_t) above that at T = 0, from any differences P(N_t) - P(r N_t).

The fit's unknown is the power γ = d log P/d log T, which gives s = γ P/T. It is d at a critical point, grows as
(gap) N_t in a gapped phase, and exceeds 1 in any state, since the energy above the ground state is positive. So

    log(γ - 1) = a + b u + a smooth random function of u = log N_t

with Gaussian priors that were set on free fields. What they leave open is the systematic error.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import least_squares
from scipy.special import chdtrc

from entworm.causes import DOUBTFUL_FIT
from entworm.derived.fits.result import LEAST_P
from entworm.statistics.covariance import covariance
from entworm.statistics.estimate import Estimate, combine

DOUBTFUL_PRESSURE = DOUBTFUL_FIT.advising(
    "A pressure in doubt", "No smooth pressure fits these slabs. Take wider ones, and leave out N_t near a transition."
)
HEIGHT, SLOPE = (math.log(2), 1.0), (0.3, 0.5)  # the means and widths of the priors on a and b
WIGGLES = ((0.3, 1.0), (0.03, 0.35))  # The random function has parts of these sizes and correlation lengths.
ROUNDING = 1e-6  # No datum counts as more precise than this.
STEP = 0.01  # in u, for the integral of γ


class Difference(NamedTuple):
    nt: int
    colder: int
    value: Estimate  # f(nt) - f(colder)


class Grid:
    """It has nodes in u, among them every N_t of the data, and the shapes that a function of u may have."""

    def __init__(self, data: Sequence[Difference]) -> None:
        nts = sorted({nt for each in data for nt in (each.nt, each.colder)})
        known = np.log(nts)
        self.u = np.union1d(known, np.arange(known[0] + STEP / 2, known[-1], STEP))
        self.place_of = dict(zip(nts, np.searchsorted(self.u, known).tolist(), strict=True))
        self.hot, self.cold = [self.place_of[each.nt] for each in data], [self.place_of[each.colder] for each in data]
        self.from_middle = self.u - self.u[self.hot].mean()
        # Gaussian bumps with independent heights add up to a random function with a Gaussian correlation.
        bumps = []
        for size, length in WIGGLES:
            centres = np.arange(known[0] - 2 * length, known[-1] + 2.3 * length, length / 2)
            shapes = np.exp(-((np.subtract.outer(self.u, centres) / length) ** 2))
            bumps.append(size * shapes / math.sqrt((shapes**2).sum(axis=1).mean()))
        self.wiggles = np.hstack(bumps)  # [node, bump]


@dataclass(frozen=True, eq=False)
class Posterior:
    """This tells how the parameters follow the data, and what the priors leave open, near the best fit."""

    data: Sequence[Estimate]
    response: np.ndarray  # [parameter, datum]
    leeway: np.ndarray  # [parameter, prior]
    chi2: float
    dof: float

    @classmethod
    def of(cls, data: Sequence[Estimate], whiten: np.ndarray, system: np.ndarray, residuals: np.ndarray) -> "Posterior":
        """The rows of `system` and `residuals` are the whitened data, and then the priors."""
        inverse, count = np.linalg.pinv(system), len(whiten)
        used = float(np.trace(system[:count] @ inverse[:, :count]))
        chi2 = float(residuals[:count] @ residuals[:count])
        return cls(data, inverse[:, :count] @ whiten, inverse[:, count:], chi2, max(count - used, 0.0))

    @property
    def p_value(self) -> float:
        return float(chdtrc(max(self.dof, 1), self.chi2))

    def estimate(self, value: float, gradient: np.ndarray, is_positive: bool = True) -> Estimate:
        """Give a function of the parameters. The error of a positive one is widened to cover a log-normal tail."""
        weights, open_ = gradient @ self.response, float(np.linalg.norm(gradient @ self.leeway))
        found = replace(combine(weights, self.data), value=float(value))
        wider = total = math.hypot(found.error, open_)
        if self.p_value < LEAST_P:
            wider *= math.sqrt(self.chi2 / max(self.dof, 1))
            poor = f"fit is poor: χ² = {self.chi2:.3g} for {self.dof:.2g} degrees of freedom"
            found = found.with_warning(DOUBTFUL_PRESSURE(poor))
        if is_positive and value > 0:
            wider = value * math.expm1(min(2 * wider / value, 10)) / 2
        return found.with_systematic(math.sqrt(max(wider**2 - total**2, 0) + open_**2))


class Pressure:
    """This is the fit to two or more differences, of which some are clearly positive."""

    def __init__(self, data: Sequence[Difference]) -> None:
        self.grid = grid = Grid(data)
        self._mean = HEIGHT[0] + SLOPE[0] * grid.from_middle
        self._shapes = np.column_stack([np.full(len(grid.u), HEIGHT[1]), SLOPE[1] * grid.from_middle, grid.wiggles])
        values = [each.value for each in data]
        y, whiten = np.array([each.value for each in values]), _whitening(values)
        priors = np.eye(1 + self._shapes.shape[1])[1:]  # The first parameter, log P at the hot end, has none.

        def residuals(x: np.ndarray) -> np.ndarray:
            p = self._curves(x)[0]
            return np.append(whiten @ (p[grid.hot] - p[grid.cold] - y), x[1:])

        def system(x: np.ndarray) -> np.ndarray:
            slopes = self._curves(x)[1]
            return np.vstack([whiten @ (slopes[grid.hot] - slopes[grid.cold]), priors])

        # Precise data leave a narrow, curved valley. So the fit first runs with their errors raised to 10% and 1%.
        x = np.zeros(len(priors) + 1)
        sharpest = int(np.argmax([each.value / (each.error + ROUNDING * abs(each.value) or 1) for each in values]))
        x[0] = math.log(y[sharpest] / self._curves(x)[0][grid.hot[sharpest]])
        for least in (0.1, 0.01, ROUNDING):
            whiten = _whitening(values, least)
            x = least_squares(residuals, x, system, method="lm").x
        self.posterior, self._best = Posterior.of(values, whiten, system(x), residuals(x)), self._curves(x)

    def _curves(self, x: np.ndarray) -> tuple[np.ndarray, ...]:
        """Give P and γ at each node, each with its derivatives [node, parameter]."""
        excess = np.exp(np.minimum(self._mean + self._shapes @ x[1:], 7))
        power_slopes = np.column_stack([0 * excess, excess[:, None] * self._shapes])
        p = np.exp(np.minimum(x[0] - cumulative_trapezoid(1 + excess, self.grid.u, initial=0), 100))
        log_slopes = np.eye(len(x))[0] - cumulative_trapezoid(power_slopes, self.grid.u, axis=0, initial=0)
        return p, p[:, None] * log_slopes, 1 + excess, power_slopes

    def at(self, nt: int) -> dict[str, Estimate]:
        """Give P, the entropy density s, and T s - P, which is the energy density less μ n."""
        p, p_slopes, power, power_slopes = (each[self.grid.place_of[nt]] for each in self._best)
        heat = power * p_slopes + p * power_slopes  # the derivatives of T s
        return {
            "p": self.posterior.estimate(p, p_slopes),
            "s": self.posterior.estimate(nt * power * p, nt * heat),
            "energy": self.posterior.estimate((power - 1) * p, heat - p_slopes),
        }

    def densities(self, values: Sequence[Estimate]) -> dict[int, Estimate]:
        """Fit ∂P/∂μ to its differences at the same N_t. It is N_t P times a smooth charge per particle."""
        grid, hot, cold = self.grid, self.grid.hot, self.grid.cold
        unit, y, whiten = np.exp(grid.u) * self._best[0], np.array([each.value for each in values]), _whitening(values)
        plain = whiten @ (unit[hot] - unit[cold])
        typical = max(abs(plain @ whiten @ y) / (plain @ plain or 1), 0.3)
        shapes = typical * unit[:, None] * np.column_stack([3 + 0 * unit, grid.from_middle, 2 * grid.wiggles])
        system = np.vstack([whiten @ (shapes[hot] - shapes[cold]), np.eye(shapes.shape[1])])
        wanted = np.append(whiten @ y, np.zeros(shapes.shape[1]))
        x = np.linalg.lstsq(system, wanted, rcond=None)[0]
        posterior = Posterior.of(values, whiten, system, system @ x - wanted)
        return {nt: posterior.estimate(shapes[i] @ x, shapes[i], is_positive=False) for nt, i in grid.place_of.items()}


def _whitening(values: Sequence[Estimate], least: float = ROUNDING) -> np.ndarray:
    """A datum counts by its total error, so that a cold slab whose boundaries feel each other does no harm."""
    matrix = covariance(values) + np.diag([each.systematic**2 + (least * each.value) ** 2 for each in values])
    variances = matrix.diagonal()
    # A value that never changed has an unknown error, so it gets the largest of the others.
    matrix += np.diag(np.where(variances > 0, ROUNDING * variances, variances.max() or 1))
    return np.linalg.inv(np.linalg.cholesky(matrix))


def can_fit(data: Sequence[Difference]) -> bool:
    return len(data) > 1 and any(each.value.value > 2 * each.value.error for each in data)
