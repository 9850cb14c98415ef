"""The limit N_t → ∞ of a thermal quantity in units of T, at a critical point.

    y = c + a f(N_t) + b N_t^-ω + higher orders

f is the lattice artefact of a free field's s_r. It falls as 1/N_t², and brings along most of the higher powers.
c and a are free. A few N_t cannot determine the other terms, so each has a Gaussian prior (Lepage and others,
hep-lat/0110175). What the priors leave open is the systematic error.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.special import ive

from entworm.causes import DOUBTFUL_FIT
from entworm.derived.fits.linear import linear_fit
from entworm.derived.fits.result import Fit
from entworm.statistics.estimate import Estimate

DOUBTFUL_LIMIT = DOUBTFUL_FIT.advising("A continuum limit in doubt", "Add finer lattices, and leave out the coarsest.")
OMEGA = 0.8  # In d = 3, ω lies between 0.75 and 0.83 for N = 1 to 4.
SLOW = 0.2  # This is the width of the prior on b/c,
IMPROVED = 0.02  # and this is the width for a model that is tuned to lack that term.
UNLIKE_FREE = 0.3  # At N_t = 3, the artefact may depart from f by this fraction.
LEADING = "limit", "f", "slow", "f/N_t²"  # These terms make the fit that has no priors.
FINEST = 256  # Beyond this N_t, f is its leading term, and the Bessel functions would overflow.


@cache
def free_artefact(nt: float, d: int, r: int) -> float:
    """Give f, which is s_r on the lattice over s_r in the continuum, less 1, for a free field of mass T."""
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
class Ansatz:
    """The approach to the continuum depends on the dimension, the number of replicas and the prior on b/c."""

    d: int
    r: int
    slow: float = SLOW

    def terms(self, nts: Sequence[float]) -> dict[str, Any]:
        nt, f = np.array(nts, float), np.array([free_artefact(each, self.d, self.r) for each in nts])
        return {
            "limit": np.ones_like(nt),
            "f": f,
            "slow": nt**-OMEGA,
            "slow²": nt ** (-2 * OMEGA),
            "f slow": f * nt**-OMEGA,
            "1/N_t²": free_artefact(FINEST, self.d, self.r) * (FINEST / nt) ** 2,  # This is the leading term of f.
            "f/N_t²": f * (3 / nt) ** 2,
            "f/N_t⁴": f * (3 / nt) ** 4,
            "f²": f**2,
        }

    def priors(self, nts: Sequence[int], values: Sequence[Estimate]) -> dict[str, float]:
        """Give the widths of the priors. A first fit of the two free terms sets their scale."""
        terms = self.terms(nts)
        first = linear_fit({name: terms[name] for name in ("limit", "f")}, values)
        c, a = (math.hypot(each.value, each.error) for each in first.coefficients.values())
        return {
            "slow": c * self.slow,
            "slow²": c * self.slow**2,
            "f slow": a * self.slow,
            "1/N_t²": 2 * UNLIKE_FREE * a,
            "f/N_t²": UNLIKE_FREE * a,
            "f/N_t⁴": UNLIKE_FREE * a,
            "f²": UNLIKE_FREE * a * a / max(c, a * terms["f"].max()),
        }


def extrapolate(nts: Sequence[int], values: Sequence[Estimate], ansatz: Ansatz) -> Fit:
    """Fit values at three or more N_t. The coefficient `limit` is the result."""
    fit = linear_fit(ansatz.terms(nts), values, ansatz.priors(nts, values), DOUBTFUL_LIMIT)
    if fit.dof == 1 and ansatz.slow > IMPROVED:
        return fit.with_warning(DOUBTFUL_LIMIT("fit is unchecked: its three leading terms need a fourth N_t"))
    return fit


def unconstrained(nts: Sequence[int], values: Sequence[Estimate], ansatz: Ansatz) -> Estimate | None:
    """Give the limit with no prior: the terms in N_t^-ω and 1/N_t⁴ are free too, and all others are left out.

    Those matter most on the coarsest lattice, so the change on dropping it is the systematic error.
    """
    if len(nts) <= len(LEADING):
        return None
    terms = ansatz.terms(nts)
    whole, finer = (
        linear_fit({name: terms[name][first:] for name in LEADING}, values[first:], cause=DOUBTFUL_LIMIT)["limit"]
        for first in (0, 1)
    )
    return whole.with_systematic(finer.value - whole.value)


def runs_away(nts: Sequence[int], values: Sequence[Estimate], ansatz: Ansatz) -> bool:
    """Tell whether the data have, by three errors, a term that grows with N_t, as they do off a critical point."""
    terms, priors = ansatz.terms(nts), ansatz.priors(nts, values)
    growing = {"growing": np.array(nts, float) ** 1.5}  # This is near enough to N_t^(1/ν) for any model.
    return linear_fit(terms, values, priors).chi2 - linear_fit(terms | growing, values, priors).chi2 > 3**2
