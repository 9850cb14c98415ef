"""One step of the lifted worm, whose head carries one arrival too many.

An open configuration weighs (ρ²)^departures at each site. Then the head is in balance if it adds a bond along
a way at the rate κ·boost·ρ², and removes each bond that arrives at it at the rate 1. Lifting gives it a memory:
it goes on adding, or goes on removing, and turns round only as often as the two total rates differ.
"""

import math

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.gates import passes
from entworm.kernels.hybrid.system import Site, System, dimension, neutral_product, opposite
from entworm.kernels.rng import bits, exponential

HALF_WORD = 2.0**-32
MOST_DRAWS = 32  # beyond this, one bond more or less hardly moves ρ
SOFT = 1.0  # the largest λ at which the worm redraws ρ


@inline
def total_boost(s: System) -> float:
    total = 0.0
    for way in range(len(s.boost)):
        total += s.boost[way]
    return total


@inline
def add_rate(s: System, x: Site) -> float:
    return s.kappa * total_boost(s) * s.sites[x].rho2


@inline
def total_rate(s: System, x: Site) -> float:
    return add_rate(s, x) + s.sites[x].arrivals


@inline
def refresh_radius(s: System, x: Site, power: int) -> None:
    """Draw ρ² of a linear model from (ρ²)^power exp(-V): exactly if λ = 0, and otherwise with a Metropolis test.

    ρ and the number of bonds hold each other in place. A worm that leaves ρ alone can hardly add a long world line.
    """
    if power >= MOST_DRAWS:
        return
    slope = 1 + 2 * s.lam * (neutral_product(s, x, x) - 1)
    rate = (slope + math.sqrt(slope * slope + 8 * s.lam * (power + 1))) / 2  # of the gamma distribution with that peak
    old, new = s.sites[x].rho2, exponential(s.rng)
    for _ in range(power):
        new += exponential(s.rng)
    new /= rate
    passed = (new - old) * (slope - rate + s.lam * (new + old)) <= exponential(s.rng) and new > 0
    s.sites[x].rho2 = new if passed else old


@inline
def way_to_add(s: System, pick: int) -> np.uint64:
    way, below = 0, 0.0
    for i in range(len(s.boost) - 1):
        below += s.boost[i]
        way += pick >= int(below / total_boost(s) / HALF_WORD)
    return np.uint64(way)


@inline
def way_to_remove(s: System, x: Site, pick: int) -> np.uint64:
    site = s.sites[x]
    way, left = 0, (pick * site.arrivals) >> 32
    for i in range(len(s.boost) - 1):
        left -= site.bonds[i]
        way += left >= 0
    return np.uint64(way)


@inline
def step(s: System, x: Site, adding: bool, reach: Site) -> tuple[Site, bool, int]:
    """Move the head from x, among the first `reach` sites. Return where it is, `adding`, and the charge it moved."""
    word = bits(s.rng)
    u, pick = int(np.int64(word >> np.uint64(32))) * HALF_WORD, int(np.int64(word & np.uint64(2**32 - 1)))
    site = s.sites[x]
    add, remove = add_rate(s, x), float(site.arrivals)
    adding = u * remove < add if adding else u * add >= remove

    way = way_to_add(s, pick) if adding else way_to_remove(s, x, pick)
    y = np.uint64(site.neighbours[way])
    moved = int(way == dimension(s) - 1) - int(way == 2 * dimension(s) - 1)
    if y >= reach or (s.gates.active and moved != 0 and not passes(s, x if moved > 0 else y, moved)):
        return x, not adding, 0
    if adding:
        s.sites[y].bonds[np.uint64(opposite(s, int(np.int64(way))))] += 1
        s.sites[y].arrivals += 1
    else:
        site.bonds[way] -= 1
        site.arrivals -= 1
    return y, adding, moved
