"""The local update of the continuous variables: n, and ρ in a linear model."""

import math
from typing import Any

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.hybrid.registers import registers
from entworm.kernels.hybrid.system import ARRIVING, System, components
from entworm.kernels.rng import uniform


@inline
def potential(s: System, phi2: float) -> float:
    return phi2 + s.lam * (phi2 - 1) ** 2


@inline
def power(base: float, exponent: int) -> float:
    """base ** exponent, with no branch to mispredict at the usual exponents."""
    square = base * base
    low = (base if exponent & 1 else 1.0) * (square if exponent & 2 else 1.0)
    low *= square * square if exponent & 4 else 1.0
    return low if exponent < 8 else low * base ** (exponent & ~7)


@inline
def update_site(s: System, x: int, kick: float, h: np.ndarray, trial: np.ndarray) -> bool:
    """Mirror n in the field h of its neighbours, which costs no weight; then try a Metropolis kick."""
    site = s.sites[x]
    along = norm = length2 = 0.0
    for i in range(components(s)):
        around = 0.0
        for way in range(len(s.boost)):
            around += s.neutral[site.neighbours[way], i]
        h[i] = s.kappa * around + s.source[i]
        along += h[i] * s.neutral[x, i]
        norm += h[i] * h[i]
        length2 += s.neutral[x, i] ** 2

    mirror = 2 * along / norm if norm > 0 else 0.0
    gain = trial2 = 0.0
    for i in range(components(s)):
        step = kick * (2 * uniform(s.rng) - 1)
        trial[i] = step
        gain += h[i] * step
        h[i] = mirror * h[i] - s.neutral[x, i]
        trial2 += (h[i] + step) ** 2

    if math.isinf(s.lam):
        rho2, jacobian = 1 - trial2, 1.0  # the sphere projects evenly on the ball of n
    else:
        rho = math.sqrt(site.rho2)
        rho2 = (rho + kick * (2 * uniform(s.rng) - 1)) ** 2
        jacobian = math.sqrt(rho2) / rho
        gain += potential(s, site.rho2 + length2) - potential(s, rho2 + trial2)

    ratio = jacobian * math.exp(gain) * power(rho2 / site.rho2, site.arrivals + s.monomers[x, ARRIVING])
    accepted = (uniform(s.rng) < ratio) & (rho2 > 0)
    for i in range(components(s)):
        s.neutral[x, i] = h[i] + accepted * trial[i]
    site.rho2 = accepted * rho2 + (not accepted) * site.rho2
    return accepted


@kernel
def sweep(s: System, stage: Any) -> int:
    """Spend the stage's credit on its sites in turn; return the work done."""
    h, trial = registers(s.source), registers(s.source)
    count, x, accepted = int(stage.credit), np.uint64(stage.next), 0
    for _ in range(count):
        accepted += update_site(s, x, stage.kick, h, trial)
        x = x + np.uint64(1) if x + np.uint64(1) < np.uint64(stage.starts) else np.uint64(0)
    stage.next = x
    stage.credit -= count
    stage.tries += count
    stage.accepted += accepted
    return count
