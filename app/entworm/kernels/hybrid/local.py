"""The local update of the continuous variables: n, and ρ in a linear model."""

import math

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.overrelaxation import overrelax
from entworm.kernels.hybrid.system import System, power
from entworm.kernels.lanes import Lanes, load, log, root, single, store, to_int32, uniforms
from entworm.kernels.local import accepts, either, overrelax_direction
from entworm.kernels.wiring import Site, components, field, set_field


@inline
def metropolis_step(s: System, x: Site, h: np.ndarray, trial: np.ndarray, size: float) -> Lanes:
    """Offer n and ρ a random step of up to this size. Return the copies that took it."""
    rho2, exponent = load(s.rho2, x), single(power(s, x))
    gain, old_n2, new_n2 = single(0), single(0), single(0)
    for i in range(components(s)):
        n, step = field(s, x, i), size * (2 * uniforms(s.lane_rng) - 1)
        store(trial, i, n + step)
        gain += load(h, i) * step
        old_n2 += n * n
        new_n2 += load(trial, i) * load(trial, i)
    if math.isinf(s.lam):
        new = 1 - new_n2  # The sphere projects evenly on the ball of n.
    else:
        moved = root(rho2) + size * (2 * uniforms(s.lane_rng) - 1)
        new = moved * moved
        before, after = rho2 + old_n2, new + new_n2
        gain += (before - after) * (1 + s.lam * (before + after - 2))
        exponent += 0.5  # The measure is ρ dρ.
    taken = (new > 0) & accepts(s, gain + exponent * log(new / rho2))
    for i in range(components(s)):
        set_field(s, x, i, either(taken, load(trial, i), field(s, x, i)))
    store(s.rho2, x, either(taken, new, rho2))
    return taken


@inline
def update_site(s: System, x: Site, h: np.ndarray, trial: np.ndarray, with_metropolis: bool, size: float) -> Lanes:
    """Overrelax the site, or make a Metropolis update. Return 1 in the copies that took a step of this `size`."""
    if not with_metropolis:
        overrelax(s, x, h)
        return to_int32(0)
    if components(s) > 1:
        overrelax_direction(s, x, h)
    return to_int32(metropolis_step(s, x, h, trial, size))
