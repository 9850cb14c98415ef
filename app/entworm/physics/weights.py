"""The numbers from which the weights of the dual variables are built."""

import functools
import math

import numpy as np

from entworm.physics.model import Model

MOST_PAIRS = 8192  # A chain that needs more pairs of fields on one site stops with an error.


def radial_ratios(N: int, lam: float, count: int) -> np.ndarray:
    """Give W(2t + 2) / W(2t) for t < count, where W(n) = ∫ dS S^(N-1+n) exp(-S² - λ(S² - 1)²)."""
    power = (N / 2 + np.arange(count))[:, None]
    if math.isinf(lam):
        return np.ones(count)
    if lam == 0:
        return power[:, 0]
    # The ratio is the mean of u = S². Take it by the trapezoid rule in log u about the peak. The nodes spread out
    # like sinh, because at small powers the integrand has a long tail towards u = 0.
    slope = 1 - 2 * lam
    root = np.hypot(slope, np.sqrt(8 * lam * power))
    peak = 2 * power / (root + slope) if slope > 0 else (root - slope) / (4 * lam)
    width = 1 / np.sqrt(power + 2 * lam * peak**2)
    nodes = np.linspace(-5, 4, 241)
    shift = np.minimum(width * np.sinh(nodes), 50)
    rise = peak * np.expm1(shift)
    density = np.cosh(nodes) * np.exp(power * shift - rise * (1 + lam * (rise + 2 * (peak - 1))))
    return peak[:, 0] + (density * rise).sum(axis=1) / density.sum(axis=1)


@functools.lru_cache(maxsize=8)
def pair_factors(N: int, lam: float) -> np.ndarray:
    """Give, for each t, the weight that a site with t pairs of fields gains from one more, up to a counting factor.

    That factor is a + 1 for the (a + 1)th pair φ⁺φ⁻, and 2b + 1 for the (b + 1)th pair of a neutral component.
    """
    return radial_ratios(N, lam, MOST_PAIRS) / (N + 2 * np.arange(MOST_PAIRS))


def source_strengths(model: Model) -> np.ndarray:
    """Give the weight of a monomer of φ⁺, φ⁻, φ³ ... φᴺ. Signs and phases cancel in every allowed configuration."""
    return np.abs([model.charged_source / math.sqrt(2)] * 2 + list(model.sources[2:]))
