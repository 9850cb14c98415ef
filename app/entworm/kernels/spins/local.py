"""The variables, and the updates of one site at a time."""

import math
from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.clusters import Scratch, draw_direction
from entworm.kernels.compiler import inline, kernel, on_stack
from entworm.kernels.rng import exponential, uniform


class Spins(NamedTuple):
    """The compiler knows the length of a tuple, and unrolls the loops over ways and components."""

    phi: np.ndarray  # [site, component]
    neighbours: np.ndarray  # [site, way]
    rng: np.ndarray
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
def product(s: Spins, x: Any, y: Any) -> float:
    total = 0.0
    for i in range(components(s)):
        total += s.phi[x, i] * s.phi[y, i]
    return total


@inline
def gather(s: Spins, x: Any, h: np.ndarray) -> None:
    """The field h for which the site's action is V(φ) - h·φ."""
    for i in range(components(s)):
        around = s.phi[s.neighbours[x, 0], i]
        for way in range(1, len(s.ways)):
            around += s.phi[s.neighbours[x, way], i]
        h[i] = s.kappa * around + s.source[i]


@inline
def mirror(s: Spins, x: Any, h: np.ndarray) -> None:
    """Overrelaxation: the image of φ in the line along h has the same action."""
    along = norm = 0.0
    for i in range(components(s)):
        along += h[i] * s.phi[x, i]
        norm += h[i] * h[i]
    factor = 2 * along / norm if norm > 0 else 0.0
    for i in range(components(s)):
        s.phi[x, i] = factor * h[i] - s.phi[x, i]


@inline
def reflect(s: Spins, x: Any, h: np.ndarray) -> None:
    """Metropolis for reversing φ's component along the sweep's direction."""
    direction, mine, theirs = s.scratch.direction, 0.0, 0.0
    for i in range(components(s)):
        mine += s.phi[x, i] * direction[i]
        theirs += h[i] * direction[i]
    change = -2 * mine if 2 * mine * theirs < exponential(s.rng) else 0.0
    for i in range(components(s)):
        s.phi[x, i] += change * direction[i]


@inline
def metropolis(s: Spins, x: Any, h: np.ndarray, trial: np.ndarray) -> bool:
    old = new = gain = 0.0
    for i in range(components(s)):
        old += s.phi[x, i] ** 2
        new += trial[i] ** 2
        gain += h[i] * (trial[i] - s.phi[x, i])
    passed = (new - old) * (1 + s.lam * (old + new - 2)) - gain < exponential(s.rng)
    for i in range(components(s)):
        s.phi[x, i] = trial[i] if passed else s.phi[x, i]
    return passed


@inline
def overrelax_length(s: Spins, x: Any, h: np.ndarray, trial: np.ndarray) -> None:
    """The image of φ in the centre of the Gaussian a φ² - h·φ. The free model always accepts it."""
    for i in range(components(s)):
        trial[i] = h[i] / s.stiffness[0] - s.phi[x, i]
    metropolis(s, x, h, trial)


@inline
def kick(s: Spins, x: Any, h: np.ndarray, trial: np.ndarray, size: float) -> bool:
    for i in range(components(s)):
        trial[i] = s.phi[x, i] + size * (2 * uniform(s.rng) - 1)
    return metropolis(s, x, h, trial)


@kernel
def sweep(s: Spins, stage: Any, noisy: bool) -> int:
    """Spend the stage's credit on its sites in turn; return the work done."""
    h, trial = on_stack(s.source), on_stack(s.source)
    linear, count, x, accepted = not math.isinf(s.lam), int(stage.credit), np.uint64(stage.next), 0
    if noisy:
        draw_direction(s.scratch.direction, s.rng)
    for _ in range(count):
        gather(s, x, h)
        if components(s) > 1:
            mirror(s, x, h)
        if linear:
            overrelax_length(s, x, h, trial)
            accepted += noisy and kick(s, x, h, trial, stage.kick)
        elif noisy:
            reflect(s, x, h)
        x = x + np.uint64(1) if x + np.uint64(1) < np.uint64(stage.starts) else np.uint64(0)
    stage.next = x
    stage.credit -= count
    stage.tries += count
    stage.accepted += accepted
    return count
