"""Adding a constant to the field of whole replicas, in a linear model.

Written with gradients, the action is Σ_links κ (Δφ)²/2 + Σ_sites [(1 - κd) φ² + λ(φ² - 1)² - j·φ]. It is a polynomial
in the shift, and only the links between replicas feel one.
"""

import math
from typing import Any

import numpy as np

from entworm.kernels.boundary import is_in_a, successor
from entworm.kernels.clusters import draw_direction
from entworm.kernels.compiler import entry, inline, kernel
from entworm.kernels.lanes import Lanes, double, load, store, where
from entworm.kernels.local import product
from entworm.kernels.whole.replicas import HITS, ROWS, along, count, group, passes, step
from entworm.kernels.wiring import components, field, set_field

# The rows of a replica: the polynomial's coefficients up to the third power; Σ Δφ over its links to the next one,
# and their number; and its shift so far.
LINEAR, QUADRATIC, CUBIC, JUMP, LINKS, SHIFT = range(6)


@inline
def read(s: Any, j: int, row: int) -> Lanes:
    return load(s.replicas.sums, ROWS * j + row)


@inline
def mass_term(s: Any) -> float:
    total = 1.0
    for way in range(len(s.kappa)):
        total -= entry(s.kappa, way) / 2
    return total


@inline
def sum_replica(s: Any, rho2: np.ndarray, j: int, source: float) -> None:
    sites, last, first = s.replicas.sites[j], s.replicas.last, s.replicas.first
    total, square, excess, skew, jump, links = double(0), double(0), double(0), double(0), double(0), double(0)
    for x in sites:
        p, q = double(along(s, x, 0)), double(product(s, x, x)) - 1
        if len(rho2):
            q += load(rho2, x)
        total, square, excess, skew = total + p, square + p * p, excess + q, skew + p * q
    for column in range(len(last)):
        in_a = is_in_a(s, last[column], first[column])
        jump += in_a * (along(s, last[column, j], 0) - along(s, successor(first[column], j, 1), 0))
        links += in_a
    linear = 2 * mass_term(s) * total + 4 * s.lam * skew - source * len(sites)
    quadratic = mass_term(s) * len(sites) + s.lam * (4 * square + 2 * excess)
    for row, value in enumerate((linear, quadratic, 4 * s.lam * total, jump, links, double(0))):
        store(s.replicas.sums, ROWS * j + row, value)


@inline
def site_action(s: Any, j: int, a: Lanes) -> Lanes:
    quartic = s.lam * s.replicas.sites.shape[1]
    return a * (read(s, j, LINEAR) + a * (read(s, j, QUADRATIC) + a * (read(s, j, CUBIC) + a * quartic)))


@inline
def seam_rise(s: Any, j: int, change: Lanes) -> Lanes:
    """Of the action, if replica j is shifted against the next one."""
    apart = read(s, j, SHIFT) - read(s, (j + 1) % len(s.replicas.sites), SHIFT)
    return s.kappa[-1] * change * (read(s, j, JUMP) + read(s, j, LINKS) * (apart + change / 2))


@inline
def offer_shift(s: Any, start: int, stop: int, change: Lanes) -> None:
    r, rise = len(s.replicas.sites), double(0)
    for j in range(start, stop):
        rise += site_action(s, j, read(s, j, SHIFT) + change) - site_action(s, j, read(s, j, SHIFT))
    if stop - start < r:
        rise += seam_rise(s, start, change) + seam_rise(s, (start + r - 1) % r, 0 - change)
    change = where(passes(s, 0 - rise), change, 0)
    for j in range(start, stop):
        store(s.replicas.sums, ROWS * j + SHIFT, read(s, j, SHIFT) + change)


@kernel
def shift_replicas(s: Any, rho2: np.ndarray, stage: Any) -> int:
    """Along a random direction. `rho2` is what other components add to φ², if there are any. Returns the work done."""
    sites, direction, source, motion = s.replicas.sites, s.replicas.plane[0], 0.0, double(0)
    r, volume = sites.shape
    draw_direction(direction, s.rng)
    for i in range(components(s)):
        source += entry(s.source, i) * direction[i]
    for j in range(r):
        sum_replica(s, rho2, j, source)
    # An interaction may cancel the mass term.
    widest = 3 / math.sqrt(math.sqrt(s.lam * volume) + max(mass_term(s) - 2 * s.lam, 0.0) * volume)
    for hit in range(HITS):
        for turn in range(r + (r > 1)):
            start, stop = group(s, turn)
            offer_shift(s, start, stop, widest * double(step(s, hit)))
    for j in range(r):
        shift = read(s, j, SHIFT)
        motion += shift * shift
        for x in sites[j]:
            for i in range(components(s)):
                set_field(s, x, i, field(s, x, i) + shift * direction[i])
    return count(s, stage, motion)
