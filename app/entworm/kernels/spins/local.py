"""The variables, and the updates of one site at a time."""

import math
from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.clusters import Scratch, draw_direction
from entworm.kernels.compiler import bundle, inline, on_stack, routine
from entworm.kernels.lanes import WIDTH, Lanes, lane, load, single, store, uniforms, where, whole
from entworm.kernels.local import accepts, either, mirror, product, surroundings
from entworm.kernels.stages import FIELDS
from entworm.kernels.whole.replicas import Replicas
from entworm.kernels.wiring import Site, components, field, set_field


@bundle
class Spins(NamedTuple):
    field: np.ndarray  # φ[site, component, copy]
    neighbours: np.ndarray  # these three are described in wiring.py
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
def reflect(s: Spins, x: Site, h: np.ndarray) -> None:
    """Metropolis for the sign of φ's component along the sweep's direction. It also restores |φ| = 1 after rounding."""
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
def metropolis(s: Spins, x: Site, h: np.ndarray, trial: np.ndarray) -> Lanes:
    """Where the trial is taken."""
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
    """The image of φ in the centre of the Gaussian a φ² - h·φ. The free model always accepts it."""
    for i in range(components(s)):
        store(trial, i, load(h, i) * (1 / s.stiffness[0]) - field(s, x, i))
    metropolis(s, x, h, trial)


@inline
def kick(s: Spins, x: Site, h: np.ndarray, trial: np.ndarray, size: float) -> Lanes:
    for i in range(components(s)):
        store(trial, i, field(s, x, i) + size * (2 * uniforms(s.lane_rng) - 1))
    return metropolis(s, x, h, trial)


@routine
def sweep(s: Spins, stage: Any) -> int:
    """Spend the stage's credit on its sites in turn; return the work done."""
    h, trial = on_stack(s.field, s.source, WIDTH), on_stack(s.field, s.source, WIDTH)
    count, site, sites, size, accepted = int(stage.credit), stage.next, stage.starts, stage.kick, whole(0)
    noisy = stage.kind == FIELDS
    if noisy:
        draw_direction(s.scratch.direction, s.rng)
    for _ in range(count):
        x = np.uint64(site)
        surroundings(s, x, h)
        if components(s) > 1:
            mirror(s, x, h)
        if not math.isinf(s.lam):
            overrelax_length(s, x, h, trial)
            if noisy:
                accepted += kick(s, x, h, trial, size)
        elif noisy:
            reflect(s, x, h)
        site = site + 1 if site + 1 < sites else 0
    stage.next = site
    stage.credit -= count
    stage.tries += count
    stage.accepted += lane(accepted, 0)
    return count
