"""The local update of the continuous variables: n, and ρ in a linear model."""

import math
from typing import Any

import numpy as np

from entworm.kernels.compiler import inline, on_stack, routine
from entworm.kernels.hybrid.overrelaxation import overrelax
from entworm.kernels.hybrid.system import System, power
from entworm.kernels.lanes import WIDTH, Lanes, lane, load, log, root, single, store, uniforms, whole
from entworm.kernels.local import accepts, either, mirror, surroundings
from entworm.kernels.stages import FIELDS
from entworm.kernels.wiring import Site, components, field, set_field


@inline
def kick(s: System, x: Site, h: np.ndarray, trial: np.ndarray, size: float) -> Lanes:
    """A Metropolis step. Returns where it was taken."""
    rho2, exponent = load(s.rho2, x), single(power(s, x))
    gain, kept2, trial2 = single(0), single(0), single(0)
    for i in range(components(s)):
        n, step = field(s, x, i), size * (2 * uniforms(s.lane_rng) - 1)
        store(trial, i, n + step)
        gain += load(h, i) * step
        kept2 += n * n
        trial2 += load(trial, i) * load(trial, i)
    if math.isinf(s.lam):
        new = 1 - trial2  # the sphere projects evenly on the ball of n
    else:
        moved = root(rho2) + size * (2 * uniforms(s.lane_rng) - 1)
        new = moved * moved
        before, after = rho2 + kept2, new + trial2
        gain += (before - after) * (1 + s.lam * (before + after - 2))
        exponent += 0.5  # the measure is ρ dρ
    taken = (new > 0) & accepts(s, gain + exponent * log(new / rho2))
    for i in range(components(s)):
        set_field(s, x, i, either(taken, load(trial, i), field(s, x, i)))
    store(s.rho2, x, either(taken, new, rho2))
    return taken


@routine
def sweep(s: System, stage: Any) -> int:
    """Spend the stage's credit on its sites in turn; return the work done."""
    h, trial = on_stack(s.field, s.source, WIDTH), on_stack(s.field, s.source, WIDTH)
    count, site, sites, size, accepted = int(stage.credit), stage.next, stage.starts, stage.kick, whole(0)
    noisy = stage.kind == FIELDS
    for _ in range(count):
        x = np.uint64(site)
        surroundings(s, x, h)
        if noisy:
            if components(s) > 1:
                mirror(s, x, h)
            accepted += kick(s, x, h, trial, size)
        else:
            overrelax(s, x, h)
        site = site + 1 if site + 1 < sites else 0
    stage.next = site
    stage.credit -= count
    stage.tries += count
    stage.accepted += lane(accepted, 0)
    return count
