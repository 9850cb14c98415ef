"""Wolff's cluster update of real fields: all components of the spins, or the neutral ones of the hybrid variables.

A cluster is reflected along one direction. It is not flipped if it binds to a site beyond its reach, or to the source.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from entworm.kernels.compiler import entry, inline, routine
from entworm.kernels.lanes import WIDTH, Lanes, as_bits, copies, gather, load, single, where
from entworm.kernels.local import accepts
from entworm.kernels.rng import below, exponential, normal
from entworm.kernels.wiring import Site, components, dimension, row

SITE_WORK = 2  # One site of a cluster takes as long as two steps of all the worms.


class Scratch(NamedTuple):
    members: np.ndarray  # [site]: the sites of a cluster
    along: np.ndarray  # [site]: their components along the direction, before the reflection
    direction: np.ndarray  # [component]


@inline
def draw_direction(direction: np.ndarray, rng: np.ndarray) -> None:
    norm = 0.0
    for i in range(len(direction)):
        direction[i] = normal(rng)
        norm += direction[i] ** 2
    for i in range(len(direction)):
        direction[i] /= math.sqrt(norm)


@inline
def make_orthogonal(direction: np.ndarray, source: tuple[float, ...]) -> float:
    """Make the direction orthogonal to the source, unless there is only one component. Return the source along it."""
    along = strength = norm = 0.0
    for i in range(len(direction)):
        along += direction[i] * entry(source, i)
        strength += entry(source, i) ** 2
    if len(direction) == 1 or strength == 0:
        return along
    for i in range(len(direction)):
        direction[i] -= along * entry(source, i) / strength
        norm += direction[i] ** 2
    for i in range(len(direction)):
        direction[i] /= math.sqrt(norm)
    return 0.0


@inline
def project(s: Any, x: Site, copy: np.uint64) -> float:
    total = 0.0
    for i in range(components(s)):
        total += s.field[x, i, copy] * s.scratch.direction[i]
    return total


@inline
def shift(s: Any, x: Site, copy: np.uint64, amount: float) -> None:
    for i in range(components(s)):
        s.field[x, i, copy] += amount * s.scratch.direction[i]


@inline
def project_neighbours(s: Any, around: Lanes, copy: np.uint64) -> Lanes:
    """Project the fields of the sites `around` on the direction. Here the lanes are neighbours, all in one copy."""
    total = single(0)
    for i in range(components(s)):
        total += gather(s.field, (around * components(s) + i) * WIDTH + copy) * s.scratch.direction[i]
    return total


@inline
def grow(s: Any, copy: np.uint64, seed: Site, reach: Site, source: float) -> tuple[int, bool]:
    """Reflect sites as they join, so that none joins twice. Return the size, and whether the cluster may stay so."""
    members, along, _ = s.scratch
    members[0], along[0] = seed, project(s, seed, copy)
    shift(s, seed, copy, -2 * along[0])
    d, ways = dimension(s), copies()  # Here lane i is way i, so a record must have as many entries as there are lanes.
    couplings = where((ways == d - 1) | (ways == 2 * d - 1), s.kappa[-1], where(ways < 2 * d, s.kappa[0], 0.0))
    size, done = 1, 0
    while done < size:
        around, mine = row(s, members[done], np.int64(copy)), along[done]
        done += 1
        if source * mine > 0 and 2 * source * mine > exponential(s.rng):  # `source` is 0 for several components.
            return size, False
        theirs = project_neighbours(s, load(s.neighbours, around), copy)
        bound = as_bits(~accepts(s, -2 * mine * couplings * theirs))  # These are Wolff's bonds.
        while bound:
            y = np.uint32(s.neighbours[around, np.uint64(trailing_zeros(bound))])
            bound &= bound - 1
            if y >= reach:
                return size, False
            joining = project(s, y, copy)
            if mine * joining > 0:  # Across an extent of 2, another way may just have reflected it.
                members[size], along[size] = y, joining
                shift(s, y, copy, -2 * joining)
                size += 1
    return size, True


@routine
def run_clusters(s: Any, stage: Any) -> int:
    """Grow the clusters that are due, all in the copy whose turn it is. Return the work done."""
    members, along, direction = s.scratch
    copy, work = np.uint64(stage.next), 0
    draw_direction(direction, s.rng)
    source = make_orthogonal(direction, s.source)
    while stage.due >= 1:
        size, flipped = grow(s, copy, np.uint32(below(s.rng, stage.starts)), np.uint32(stage.reach), source)
        if not flipped:
            for i in range(size):
                shift(s, members[i], copy, 2 * along[i])
        stage.due -= 1
        stage.tries += 1
        stage.accepted += flipped
        work += SITE_WORK * size
    stage.next = (stage.next + 1) % WIDTH
    return work
