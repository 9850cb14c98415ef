"""Adding a constant to the field of whole replicas, in a linear model.

Written with gradients, the action is Σ_links κ (Δφ)²/2 + Σ_sites [m φ² + λ(φ² - 1)² - source·φ], with m = 1 - κd.
The only gradients that change are those between replicas and those at an open edge, beyond which φ = 0.
A shift by a along the unit vector e changes the term of a site, with p = e·φ and q = φ² - 1, by

    (2mp + 4λpq - source·e) a + (m + 4λp² + 2λq) a² + 4λp a³ + λa⁴
"""

import math
from typing import Any

import numpy as np

from entworm.kernels.clusters import draw_direction
from entworm.kernels.compiler import entry, inline, routine
from entworm.kernels.global_moves.replicas import HITS, ROWS, along, crossing, is_joined, record_move, trial_step
from entworm.kernels.lanes import Lanes, double, load, store, where
from entworm.kernels.local import accepts, product
from entworm.kernels.wiring import components, field, set_field

# The rows of a replica: the polynomial's coefficients up to the third power, and its shift so far.
# Those of a junction: Σ Δφ over its links, and their number.
LINEAR, QUADRATIC, CUBIC, SHIFT, JUMP, LINKS = range(6)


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
def stiffness(s: Any) -> float:
    """Give the coefficient of the squared shift in the action of a replica, without the interaction."""
    return mass_term(s) * s.replicas.sites.shape[1] + s.kappa[0] / 2 * s.replicas.edges.shape[1]


@inline
def sum_replica(s: Any, j: int, source: float) -> None:
    """Store the coefficients of replica j's action as a polynomial in its shift."""
    sites = s.replicas.sites[j]
    sum_p, sum_pp, sum_q, sum_pq, edge = double(0), double(0), double(0), double(0), double(0)
    for x in sites:
        p, q = double(along(s, x, 0)), double(product(s, x, x)) - 1
        if len(s.rho2):  # On the hybrid variables, `s.field` lacks the charged part of φ².
            q += load(s.rho2, x)
        sum_p, sum_pp, sum_q, sum_pq = sum_p + p, sum_pp + p * p, sum_q + q, sum_pq + p * q
    for x in s.replicas.edges[j]:
        edge += along(s, x, 0)
    linear = 2 * mass_term(s) * sum_p + s.kappa[0] * edge + 4 * s.lam * sum_pq - source * len(sites)
    quadratic = stiffness(s) + s.lam * (4 * sum_pp + 2 * sum_q)
    for row, value in ((LINEAR, linear), (QUADRATIC, quadratic), (CUBIC, 4 * s.lam * sum_p), (SHIFT, double(0))):
        store(s.replicas.sums, ROWS * j + row, value)


@inline
def sum_junction(s: Any, junction: int) -> None:
    jump, links = double(0), double(0)
    for i in range(s.replicas.junctions[junction].start, s.replicas.junctions[junction].stop):
        last, first = s.replicas.links[i, 0], s.replicas.links[i, 1]
        joined = is_joined(s, last, first)
        jump += joined * (along(s, first, 0) - along(s, last, 0))
        links += joined
    store(s.replicas.sums, ROWS * junction + JUMP, jump)
    store(s.replicas.sums, ROWS * junction + LINKS, links)


@inline
def site_action(s: Any, j: int, a: Lanes) -> Lanes:
    quartic = s.lam * s.replicas.sites.shape[1]
    return a * (read(s, j, LINEAR) + a * (read(s, j, QUADRATIC) + a * (read(s, j, CUBIC) + a * quartic)))


@inline
def junction_rise(s: Any, junction: int, change: Lanes) -> Lanes:
    """Give the rise of the action, if the replica that the junction leads to is shifted against the other."""
    ends = s.replicas.junctions[junction]
    apart = read(s, ends.target, SHIFT) - read(s, ends.origin, SHIFT)
    return s.kappa[-1] * change * (read(s, junction, JUMP) + read(s, junction, LINKS) * (apart + change / 2))


@inline
def offer_shift(s: Any, group: np.ndarray, change: Lanes) -> None:
    rise = double(0)
    for j in range(len(group)):
        if group[j]:
            rise += site_action(s, j, read(s, j, SHIFT) + change) - site_action(s, j, read(s, j, SHIFT))
    for junction in range(len(s.replicas.junctions)):
        sense = crossing(s, group, junction)
        if sense != 0:
            rise += junction_rise(s, junction, sense * change)
    change = where(accepts(s, 0 - rise), change, 0)
    for j in range(len(group)):
        if group[j]:
            store(s.replicas.sums, ROWS * j + SHIFT, read(s, j, SHIFT) + change)


@routine
def shift_replicas(s: Any, stage: Any) -> int:
    """Shift the replicas along a random direction. Return the work done."""
    sites, direction, source, motion = s.replicas.sites, s.replicas.plane[0], 0.0, double(0)
    r, replica_size = sites.shape
    draw_direction(direction, s.rng)
    for i in range(components(s)):
        source += entry(s.source, i) * direction[i]
    for j in range(r):
        sum_replica(s, j, source)
    for junction in range(len(s.replicas.junctions)):
        sum_junction(s, junction)
    # This is about three widths of the mode, from its terms in a⁴ and a². The latter is taken at φ = 0, where q = -1.
    widest = 3 / math.sqrt(math.sqrt(s.lam * replica_size) + max(stiffness(s) - 2 * s.lam * replica_size, 0.0))
    for hit in range(HITS):
        for group in range(len(s.replicas.groups)):
            offer_shift(s, s.replicas.groups[group], widest * double(trial_step(s, hit)))
    for j in range(r):
        shift = read(s, j, SHIFT)
        motion += shift * shift
        for x in sites[j]:
            for i in range(components(s)):
                set_field(s, x, i, field(s, x, i) + shift * direction[i])
    return record_move(s, stage, motion / r, 2 * r)
