"""The spins, and the updates of one site."""

import math
from typing import NamedTuple

import numpy as np

from entworm.kernels.clusters import Scratch, draw_direction
from entworm.kernels.compiler import bundle, inline
from entworm.kernels.global_moves.replicas import Replicas
from entworm.kernels.lanes import Lanes, load, single, store, to_int32, uniforms, where
from entworm.kernels.local import accepts, either, overrelax_direction, product
from entworm.kernels.wiring import Site, components, field, set_field


@bundle
class Spins(NamedTuple):
    field: np.ndarray  # φ[site, component, copy]
    rho2: np.ndarray  # This is empty, since `field` holds all of φ.
    neighbours: np.ndarray  # These three are described in wiring.py.
    ends: int
    partners: np.ndarray
    rng: np.ndarray
    lane_rng: np.ndarray
    scratch: Scratch
    replicas: Replicas
    moves: np.ndarray  # [slow mode, copy]: how often it has moved
    stiffness: np.ndarray  # one number: the a for which a φ² resembles the potential of a linear model
    kappa: tuple[float, ...]  # [way]
    source: tuple[float, ...]  # j1 ... jN, and a 0
    lam: float


@inline
def draw_reflection(s: Spins) -> None:
    draw_direction(s.scratch.direction, s.rng)


@inline
def reflect(s: Spins, x: Site, h: np.ndarray) -> None:
    """Offer a unit spin a reflection along the sweep's direction. This also restores |φ| = 1 after rounding."""
    if components(s) == 1:
        spin = field(s, x, 0)
        return set_field(s, x, 0, either(accepts(s, -2 * spin * load(h, 0)), 0 - spin, spin))
    direction, mine, theirs = s.scratch.direction, single(0), single(0)
    for i in range(components(s)):
        mine += field(s, x, i) * direction[i]
        theirs += load(h, i) * direction[i]
    change = where(accepts(s, -2 * mine * theirs), -2 * mine, 0)
    scale = 1.5 - 0.5 * product(s, x, x)
    for i in range(components(s)):
        set_field(s, x, i, scale * (field(s, x, i) + change * direction[i]))


@inline
def offer_trial(s: Spins, x: Site, h: np.ndarray, trial: np.ndarray) -> Lanes:
    """Make Metropolis's test of the value `trial` for φ in a linear model. Return the copies that took it."""
    both, rise, gain = single(0), single(0), single(0)
    for i in range(components(s)):
        old, new = field(s, x, i), load(trial, i)
        both += old * old + new * new
        rise += (new - old) * (new + old)
        gain += load(h, i) * (new - old)
    taken = accepts(s, gain - rise * (1 + s.lam * (both - 2)))
    for i in range(components(s)):
        set_field(s, x, i, either(taken, load(trial, i), field(s, x, i)))
    return taken


@inline
def overrelax_length(s: Spins, x: Site, h: np.ndarray, trial: np.ndarray) -> None:
    """Offer φ its image in the centre of the Gaussian a φ² - h·φ. The free model always accepts it."""
    for i in range(components(s)):
        store(trial, i, load(h, i) * (1 / s.stiffness[0]) - field(s, x, i))
    offer_trial(s, x, h, trial)


@inline
def metropolis_step(s: Spins, x: Site, h: np.ndarray, trial: np.ndarray, size: float) -> Lanes:
    for i in range(components(s)):
        store(trial, i, field(s, x, i) + size * (2 * uniforms(s.lane_rng) - 1))
    return offer_trial(s, x, h, trial)


@inline
def update_site(s: Spins, x: Site, h: np.ndarray, trial: np.ndarray, with_metropolis: bool, size: float) -> Lanes:
    """Overrelax φ, and add a Metropolis update if asked. Return 1 in the copies that took a step of this `size`."""
    if components(s) > 1:
        overrelax_direction(s, x, h)
    if not math.isinf(s.lam):
        overrelax_length(s, x, h, trial)
        if with_metropolis:
            return to_int32(metropolis_step(s, x, h, trial, size))
    elif with_metropolis:
        reflect(s, x, h)
    return to_int32(0)
