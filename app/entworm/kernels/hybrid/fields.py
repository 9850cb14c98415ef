"""The local update of the continuous variables: n, and ρ in a linear model.

The sites of a *block* are not neighbours of each other, so they are updated side by side in the lanes of a vector.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.compiler import inline, kernel, on_stack, unpacked
from entworm.kernels.hybrid.system import ARRIVING, Site, System, components
from entworm.kernels.lanes import WIDTH, Lanes, every, exp, if_less, lanes, load, root, store, total, uniforms

BLOCK = 16  # the most sites in one
VECTORS = BLOCK // WIDTH
HITS = 2  # kicks for each reading of the neighbours, which costs more than a kick


class Block(NamedTuple):
    """Copies of a block's variables. Component i of its site number p is at BLOCK i + p."""

    h: np.ndarray  # the field of the neighbours
    n: np.ndarray
    rho2: np.ndarray
    departures: np.ndarray  # the power of ρ² in the site's weight


@inline
def power(base: Lanes, exponent: Lanes, largest: int) -> Lanes:
    product = every(1.0)
    for n in range(largest):
        product *= if_less(n, exponent, base, 1.0)
    return product


@inline
def read(s: System, source: np.ndarray, block: Block, place: int, x: Site) -> int:
    site = s.sites[x]
    for i in range(components(s)):
        around = s.neutral[site.neighbours[0], i]
        for way in range(1, len(s.boost)):
            around += s.neutral[site.neighbours[way], i]
        block.h[BLOCK * i + place], block.n[BLOCK * i + place] = s.kappa * around + source[i], s.neutral[x, i]
    departures = site.arrivals + s.monomers[x, ARRIVING]
    block.rho2[place], block.departures[place] = site.rho2, departures
    return departures


@inline
def mirror(s: System, block: Block, v: int) -> None:
    """The image of n in the line along h has the same weight."""
    along, norm = every(0.0), every(1e-300)
    for i in range(components(s)):
        along += load(block.h, VECTORS * i + v) * load(block.n, VECTORS * i + v)
        norm += load(block.h, VECTORS * i + v) * load(block.h, VECTORS * i + v)
    factor = 2 * along / norm
    for i in range(components(s)):
        store(block.n, VECTORS * i + v, factor * load(block.h, VECTORS * i + v) - load(block.n, VECTORS * i + v))


@inline
def kick(s: System, block: Block, v: int, trial: np.ndarray, largest: int, size: float) -> Lanes:
    """A Metropolis step. Returns 1 in the lanes that took it."""
    rho2, gain, kept2, trial2 = load(block.rho2, v), every(0.0), every(0.0), every(0.0)
    for i in range(components(s)):
        n, step = load(block.n, VECTORS * i + v), size * (2 * uniforms(s.lane_rng) - 1)
        store(trial, i, n + step)
        gain += load(block.h, VECTORS * i + v) * step
        kept2 += n * n
        trial2 += (n + step) * (n + step)
    u = uniforms(s.lane_rng)
    if math.isinf(s.lam):
        new = 1 - trial2  # the sphere projects evenly on the ball of n
    else:
        moved = root(rho2) + size * (2 * uniforms(s.lane_rng) - 1)
        new = moved * moved
        before, after = rho2 + kept2, new + trial2
        gain += (before - after) * (1 + s.lam * (before + after - 2))
        u *= root(rho2 / new)  # the measure is ρ dρ
    ratio = if_less(0.0, new, exp(gain) * power(new / rho2, load(block.departures, v), largest), 0.0)
    for i in range(components(s)):
        store(block.n, VECTORS * i + v, if_less(u, ratio, load(trial, i), load(block.n, VECTORS * i + v)))
    store(block.rho2, v, if_less(u, ratio, new, rho2))
    return if_less(u, ratio, 1.0, 0.0)


@kernel
def sweep(s: System, stage: Any) -> int:
    """Spend the stage's credit on its blocks in turn; return the work done."""
    block = Block(
        on_stack(s.source, BLOCK), on_stack(s.source, BLOCK), on_stack((0.0,), BLOCK), on_stack((0.0,), BLOCK)
    )
    source, trial = unpacked(s.source, on_stack(s.source, 1)), on_stack(s.source, WIDTH)
    work, accepted = 0, every(0.0)
    while work + 1 <= stage.credit:
        start = s.blocks[stage.next]
        size, largest = s.blocks[stage.next + 1] - start, 0
        vectors = (size + WIDTH - 1) // WIDTH
        for place in range(WIDTH * vectors):  # spare lanes repeat the last site, and are not stored
            largest = max(largest, read(s, source, block, place, np.uint64(start + min(place, size - 1))))
        for v in range(vectors):
            mirror(s, block, v)
        for _ in range(HITS):
            for v in range(vectors):
                taken = kick(s, block, v, trial, largest, stage.kick)
                accepted += if_less(lanes(0, 1, 2, 3), size - WIDTH * v, taken, 0.0)
        for place in range(size):
            s.sites[np.uint64(start + place)].rho2 = block.rho2[place]
            for i in range(components(s)):
                s.neutral[np.uint64(start + place), i] = block.n[BLOCK * i + place]
        stage.next = stage.next + 1 if start + size < stage.starts else 0
        work += size
    stage.credit -= work
    stage.tries += work
    stage.accepted += round(total(accepted) / HITS)
    return work
