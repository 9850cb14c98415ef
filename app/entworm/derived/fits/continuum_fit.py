"""The limit N_t → ∞ of a thermal quantity in units of T, at a critical point.

    y = c + a f(N_t) + b N_t^-ω + higher orders

f is the lattice artefact of a free field's s_r. It falls as 1/N_t², and brings along most of the higher powers.
c and a are free. A few N_t cannot determine the other terms, so each has a Gaussian prior (Lepage and others,
hep-lat/0110175). What the priors leave open is the systematic error.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.special import chdtrc, ive

from entworm.causes import DOUBTFUL_FIT
from entworm.statistics.estimate import Estimate, combine

OMEGA = 0.8  # in d = 3 it lies between 0.75 and 0.83 for N = 1 to 4
SLOW = 0.2  # the prior's width for b/c
IMPROVED = 0.02  # the same, for a model that is tuned to lack that term
UNLIKE_FREE = 0.3  # for the terms by which the artefact departs from f, relative to it at N_t = 3
FINEST = 256  # beyond it f is its leading term, and the Bessel functions would overflow
LEAST_P = 0.01
RUNS_AWAY = 3  # errors


@cache
def free_artefact(nt: float, d: int, r: int) -> float:
    """s_r on the lattice over s_r in the continuum, less 1, for a free field of mass T."""
    if nt > FINEST:
        return free_artefact(FINEST, d, r) * (FINEST / nt) ** 2
    # The pressure sums the paths that wind n times round time, each an integral over their proper time t.
    t, n = nt**2 * np.geomspace(1e-9, 60, 240), np.arange(1, 41)[:, None]
    lattice = np.exp(-2 * (math.cosh(1 / nt) - 1) * t) * ive(0, 2 * t) ** (d - 1)
    lattice = lattice * (ive(n * nt, 2 * t) - ive(r * n * nt, 2 * t))
    continuum = np.exp(-t / nt**2) * (4 * np.pi * t) ** (-d / 2)
    continuum = continuum * (np.exp(-((n * nt) ** 2) / (4 * t)) - np.exp(-((r * n * nt) ** 2) / (4 * t)))
    return float(lattice.sum() / continuum.sum() - 1)


@dataclass(frozen=True)
class Form:
    d: int
    r: int
    slow: float = SLOW
    size: float = 0.0  # of c, which scales the priors
    artefact: float = 0.0  # of a

    def terms(self, nts: Sequence[float]) -> np.ndarray:
        """[N_t, term]: the two free terms, then the others in units of their priors' widths."""
        nt, f = np.array(nts, float), np.array([free_artefact(each, self.d, self.r) for each in nts])
        coarse, slow = (3 / nt) ** 2, self.slow * nt**-OMEGA
        pure = free_artefact(FINEST, self.d, self.r) * (FINEST / nt) ** 2
        squared = f**2 * self.artefact / max(self.size, self.artefact * f.max(), 1e-300)
        fast = [2 * pure, f * coarse, f * coarse**2, squared, f * slow / UNLIKE_FREE]
        higher = [self.size * slow, self.size * slow**2, *(UNLIKE_FREE * self.artefact * each for each in fast)]
        return np.transpose([np.ones_like(f), f, *higher])


@dataclass(frozen=True)
class Extrapolation:
    limit: Estimate
    chi2: float  # with that of the priors
    dof: int
    p_value: float
    runs_away: bool  # the data have a term that grows with N_t, as off a critical point
    form: Form
    coefficients: np.ndarray

    def curve(self, nts: Sequence[float]) -> np.ndarray:
        return self.form.terms(nts) @ self.coefficients


def solve(terms: np.ndarray, free: int, y: np.ndarray, errors: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """Least squares, with unit priors on all but the first `free` terms: response to y, coefficients' errors, χ²."""
    design = np.vstack([terms / errors[:, None], np.eye(terms.shape[1])[free:]])
    scale = np.linalg.norm(design, axis=0)
    inverse = np.linalg.pinv(design / scale) / scale[:, None]
    response = inverse[:, : len(y)] / errors
    misses = design @ response @ y - np.pad(y / errors, (0, len(design) - len(y)))
    return response, np.linalg.norm(inverse, axis=1), float(misses @ misses)


def extrapolate(nts: Sequence[int], values: Sequence[Estimate], form: Form) -> Extrapolation:
    """Of independent values at three or more N_t."""
    y, errors = np.transpose([(value.value, value.error) for value in values])
    response, spread, _ = solve(form.terms(nts)[:, :2], 2, y, errors)
    size, artefact = np.hypot(response @ y, spread)
    form = replace(form, size=size, artefact=artefact)
    terms, dof = form.terms(nts), len(nts) - 2
    response, spread, chi2 = solve(terms, 2, y, errors)
    growing = np.insert(terms, 0, np.array(nts, float) ** 1.5, axis=1)  # N_t^(1/ν), near enough for any model
    runs_away = chi2 - solve(growing, 3, y, errors)[2] > RUNS_AWAY**2

    limit, p_value = combine(response[0], values), float(chdtrc(dof, chi2))
    total = spread[0] * (math.sqrt(chi2 / dof) if p_value < LEAST_P else 1)
    limit = limit.with_systematic(math.sqrt(max(total**2 - limit.error**2, 0))).with_warning(
        DOUBTFUL_FIT(f"fit is poor: χ² = {chi2:.3g} for {dof} degrees of freedom") if p_value < LEAST_P else "",
        DOUBTFUL_FIT("fit is unchecked: its three leading terms need a fourth N_t")
        if dof == 1 and form.slow > IMPROVED
        else "",
    )
    return Extrapolation(limit, chi2, dof, p_value, runs_away, form, response @ y)
