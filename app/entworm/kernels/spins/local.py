"""The variables, and the updates of one site at a time.

A chain holds WIDTH independent copies of the lattice, one in each lane of the processor's vectors. They differ in their
fields and in the gluing of the columns that move, and share everything else.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.clusters import Scratch, draw_direction
from entworm.kernels.compiler import inline, kernel, on_stack, unpacked
from entworm.kernels.lanes import WIDTH, Lanes, every, exp, if_less, lanes, load, store, total, uniforms


class Spins(NamedTuple):
    """The compiler knows the length of a tuple, and unrolls the loops over ways and components."""

    phi: np.ndarray  # [site, component, copy]
    neighbours: np.ndarray  # [copy, site, way]
    seam_ends: int  # the first so many sites are those whose neighbours in time may differ between the copies
    rng: np.ndarray
    lane_rng: np.ndarray
    scratch: Scratch
    stiffness: np.ndarray  # one number: the a for which a φ² resembles the potential of a linear model
    ways: tuple[int, ...]
    source: tuple[float, ...]  # j1 ... jN, and a 0
    kappa: float
    lam: float


@inline
def components(s: Spins) -> int:
    return len(s.source) - 1


@inline
def field(s: Spins, x: Any, i: int) -> Lanes:
    return load(s.phi, components(s) * np.int64(x) + i)


@inline
def set_field(s: Spins, x: Any, i: int, value: Lanes) -> None:
    store(s.phi, components(s) * np.int64(x) + i, value)


@inline
def product(s: Spins, x: Any, y: Any) -> Lanes:
    dot = field(s, x, 0) * field(s, y, 0)
    for i in range(1, components(s)):
        dot += field(s, x, i) * field(s, y, i)
    return dot


@inline
def gather(s: Spins, x: Any, source: np.ndarray, h: np.ndarray, at_seam: bool) -> None:
    """The field h for which the site's action is V(φ) - h·φ."""
    n, phi, d = s.neighbours, s.phi, len(s.ways) // 2
    for i in range(components(s)):
        store(h, i, every(0.0))
    for way in range(2 * d):
        y = n[0, x, way]
        if at_seam and (way == d - 1 or way == 2 * d - 1):
            second, third, fourth = n[1, x, way], n[2, x, way], n[3, x, way]
            for i in range(components(s)):
                store(h, i, load(h, i) + lanes(phi[y, i, 0], phi[second, i, 1], phi[third, i, 2], phi[fourth, i, 3]))
        else:
            for i in range(components(s)):
                store(h, i, load(h, i) + field(s, y, i))
    for i in range(components(s)):
        store(h, i, s.kappa * load(h, i) + source[i])


@inline
def mirror(s: Spins, x: Any, h: np.ndarray) -> None:
    """Overrelaxation: the image of φ in the line along h has the same action."""
    along, norm = every(0.0), every(1e-300)
    for i in range(components(s)):
        along += load(h, i) * field(s, x, i)
        norm += load(h, i) * load(h, i)
    factor = 2 * along / norm
    for i in range(components(s)):
        set_field(s, x, i, factor * load(h, i) - field(s, x, i))


@inline
def reflect(s: Spins, x: Any, h: np.ndarray) -> None:
    """Metropolis for the sign of φ's component along the sweep's direction."""
    direction, mine, theirs = s.scratch.direction, every(0.0), every(0.0)
    for i in range(components(s)):
        mine += field(s, x, i) * direction[i]
        theirs += load(h, i) * direction[i]
    change = if_less(uniforms(s.lane_rng), exp(-2 * mine * theirs), -2 * mine, 0.0)
    for i in range(components(s)):
        set_field(s, x, i, field(s, x, i) + change * direction[i])


@inline
def metropolis(s: Spins, x: Any, h: np.ndarray, trial: np.ndarray) -> Lanes:
    """1 in the lanes that take the trial."""
    old, new, gain = every(0.0), every(0.0), every(0.0)
    for i in range(components(s)):
        old += field(s, x, i) * field(s, x, i)
        new += load(trial, i) * load(trial, i)
        gain += load(h, i) * (load(trial, i) - field(s, x, i))
    u, ratio = uniforms(s.lane_rng), exp(gain - (new - old) * (1 + s.lam * (old + new - 2)))
    for i in range(components(s)):
        set_field(s, x, i, if_less(u, ratio, load(trial, i), field(s, x, i)))
    return if_less(u, ratio, 1.0, 0.0)


@inline
def overrelax_length(s: Spins, x: Any, h: np.ndarray, trial: np.ndarray) -> None:
    """The image of φ in the centre of the Gaussian a φ² - h·φ. The free model always accepts it."""
    for i in range(components(s)):
        store(trial, i, load(h, i) * (1 / s.stiffness[0]) - field(s, x, i))
    metropolis(s, x, h, trial)


@inline
def kick(s: Spins, x: Any, h: np.ndarray, trial: np.ndarray, size: float) -> Lanes:
    for i in range(components(s)):
        store(trial, i, field(s, x, i) + size * (2 * uniforms(s.lane_rng) - 1))
    return metropolis(s, x, h, trial)


@inline
def update(s: Spins, start: int, stop: int, at_seam: bool, noisy: bool, size: float) -> Lanes:
    """Returns the number of kicks that were accepted."""
    h, trial, accepted = on_stack(s.source, WIDTH), on_stack(s.source, WIDTH), every(0.0)
    source = unpacked(s.source, on_stack(s.source, 1))
    for site in range(start, stop):
        x = np.uint64(site)
        gather(s, x, source, h, at_seam)
        if components(s) > 1:
            mirror(s, x, h)
        if not math.isinf(s.lam):
            overrelax_length(s, x, h, trial)
            if noisy:
                accepted += kick(s, x, h, trial, size)
        elif noisy:
            reflect(s, x, h)
    return accepted


@kernel
def sweep(s: Spins, stage: Any, noisy: bool) -> int:
    """Spend the stage's credit on its sites in turn; return the work done."""
    left = count = int(stage.credit)
    accepted = every(0.0)
    if noisy:
        draw_direction(s.scratch.direction, s.rng)
    while left:
        start = stage.next
        if start < s.seam_ends:
            stop = min(start + left, s.seam_ends)
            accepted += update(s, start, stop, True, noisy, stage.kick)
        else:
            stop = min(start + left, stage.starts)
            accepted += update(s, start, stop, False, noisy, stage.kick)
        stage.next, left = stop % stage.starts, left - (stop - start)
    stage.credit -= count
    stage.tries += count
    stage.accepted += round(total(accepted) / WIDTH)
    return count
