"""The local update of the continuous variables: n, and ρ in a linear model.

A *block* of sites, no two of them neighbours, is updated at once, so that the loops over its lanes
compile to vector instructions.
"""

import math
from typing import Any

import numpy as np

from entworm.kernels.compiler import inline, kernel, on_stack, unpacked
from entworm.kernels.hybrid.system import ARRIVING, LANES, Site, System, components
from entworm.kernels.rng import uniform

KEPT, TRIAL = 0, 1


@inline
def exp_of_positive(x: float) -> float:
    """Good to 13 digits up to x = 40. The library's exp does not vectorise."""
    y, series = x / 256, 1.0
    for order in range(9, 0, -1):
        series = 1 + series * (y * (1 / order))
    for _ in range(8):
        series *= series
    return series


@inline
def short_power(base: float, exponent: int) -> float:
    """base ** (exponent % 16), without a branch."""
    product = 1.0
    for bit in range(4):
        product *= base if exponent >> bit & 1 else 1.0
        base *= base
    return product


@inline
def load(s: System, source: np.ndarray, block: Any, lane: int, x: Site) -> None:
    site = s.sites[x]
    for i in range(components(s)):
        around = s.neutral[site.neighbours[0], i]
        for way in range(1, len(s.boost)):
            around += s.neutral[site.neighbours[way], i]
        block.h[i, lane] = s.kappa * around + source[i]
        block.n[KEPT, i, lane] = s.neutral[x, i]
    block.rho2[KEPT, lane] = site.rho2
    block.exponent[lane] = site.arrivals + s.monomers[x, ARRIVING]


@inline
def propose(s: System, block: Any, lane: int, kick: float, linear: bool) -> None:
    """Mirror n in the field h of its neighbours, which costs no weight; then propose a step from there."""
    rng, h, n = block.rng[:, lane], block.h[:, lane], block.n[:, :, lane]
    along = norm = gain = kept2 = trial2 = 0.0
    for i in range(components(s)):
        along += h[i] * n[KEPT, i]
        norm += h[i] ** 2
        kept2 += n[KEPT, i] ** 2
    mirror = 2 * along / norm if norm > 0 else 0.0
    for i in range(components(s)):
        step = kick * (2 * uniform(rng) - 1)
        n[KEPT, i] = mirror * h[i] - n[KEPT, i]
        n[TRIAL, i] = n[KEPT, i] + step
        gain += h[i] * step
        trial2 += n[TRIAL, i] ** 2

    kept_rho2, u = block.rho2[KEPT, lane], uniform(rng)
    if linear:
        rho2 = (math.sqrt(kept_rho2) + kick * (2 * uniform(rng) - 1)) ** 2
        old, new = kept_rho2 + kept2, rho2 + trial2
        gain += (old - new) * (1 + s.lam * (old + new - 2))
        u *= math.sqrt(kept_rho2 / rho2)  # the measure is ρ dρ
    else:
        rho2 = 1 - trial2  # the sphere projects evenly on the ball of n
    factor = exp_of_positive(abs(gain))
    ratio = (factor if gain > 0 else 1 / factor) * short_power(rho2 / kept_rho2, block.exponent[lane])
    block.rho2[TRIAL, lane], block.ratio[lane], block.u[lane] = rho2, ratio if rho2 > 0 else 0.0, u


@inline
def store(s: System, block: Any, lane: int, x: Site) -> int:
    ratio, exponent = block.ratio[lane], block.exponent[lane]
    if exponent >= 16:
        ratio *= (block.rho2[TRIAL, lane] / block.rho2[KEPT, lane]) ** (exponent - exponent % 16)
    choice = int(block.u[lane] < ratio)
    for i in range(components(s)):
        s.neutral[x, i] = block.n[choice, i, lane]
    s.sites[x].rho2 = block.rho2[choice, lane]
    return choice


@kernel
def sweep(s: System, stage: Any) -> int:
    """Spend the stage's credit on its blocks in turn; return the work done."""
    block, kick, work, accepted = s.block[0], stage.kick, 0, 0
    source = unpacked(s.source, on_stack(s.source, 1))
    while work + 1 <= stage.credit:
        start = s.blocks[stage.next]
        size = s.blocks[stage.next + 1] - start
        for lane in range(size):
            load(s, source, block, lane, np.uint64(start + lane))
        for lane in range(LANES):
            propose(s, block, lane, kick, not math.isinf(s.lam))
        for lane in range(size):
            accepted += store(s, block, lane, np.uint64(start + lane))
        stage.next = stage.next + 1 if start + size < stage.starts else 0
        work += size
    stage.credit -= work
    stage.tries += work
    stage.accepted += accepted
    return work
