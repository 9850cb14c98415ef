"""Wolff's cluster update of real fields: all components of the spins, or the neutral ones of the hybrid variables.

A cluster is reflected along one direction. It is not flipped if it binds to a site beyond its reach, or to the source.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.rng import below, exponential, normal

SITE_WORK = 4  # a site of a cluster, in worm steps


class Scratch(NamedTuple):
    members: np.ndarray  # [site]: room for the sites of a cluster
    along: np.ndarray  # [site]: and for their components along the direction, before the reflection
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
def turn_from_source(direction: np.ndarray, source: tuple[float, ...]) -> float:
    """Make the direction orthogonal to the source, if there is room for that. Returns the source along it."""
    along = strength = norm = 0.0
    for i in range(len(direction)):
        along += direction[i] * source[i]
        strength += source[i] ** 2
    if len(direction) == 1 or strength == 0:
        return along
    for i in range(len(direction)):
        direction[i] -= along * source[i] / strength
        norm += direction[i] ** 2
    for i in range(len(direction)):
        direction[i] /= math.sqrt(norm)
    return 0.0


@inline
def project(field: np.ndarray, x: Any, direction: np.ndarray, components: int) -> float:
    total = 0.0
    for i in range(components):
        total += field[x, i] * direction[i]
    return total


@inline
def shift(field: np.ndarray, x: Any, direction: np.ndarray, components: int, amount: float) -> None:
    for i in range(components):
        field[x, i] += amount * direction[i]


@inline
def grow(s: Any, field: np.ndarray, neighbours: np.ndarray, seed: Any, reach: Any, source: float) -> tuple[int, bool]:
    """Reflect sites as they join, so that none joins twice. Returns the size, and whether the cluster is free."""
    members, along, direction = s.scratch
    components = len(s.source) - 1
    members[0], along[0] = seed, project(field, seed, direction, components)
    shift(field, seed, direction, components, -2 * along[0])
    size, done = 1, 0
    while done < size:
        x, mine = members[done], along[done]
        done += 1
        if source * mine > 0 and 2 * source * mine > exponential(s.rng):
            return size, False
        for way in range(neighbours.shape[1]):
            y = neighbours[x, way]
            theirs = project(field, y, direction, components)
            if 2 * s.kappa * mine * theirs > exponential(s.rng):
                if y >= reach:
                    return size, False
                members[size], along[size] = y, theirs
                shift(field, y, direction, components, -2 * theirs)
                size += 1
    return size, True


@kernel
def run_clusters(s: Any, field: np.ndarray, neighbours: np.ndarray, stage: Any) -> int:
    """Spend the stage's credit; return the work done. `s.source` has one entry more than `field` has components."""
    members, along, direction = s.scratch
    components, work = len(s.source) - 1, 0
    draw_direction(direction, s.rng)
    source = turn_from_source(direction, s.source)
    while stage.credit >= 1:
        size, free = grow(s, field, neighbours, np.uint32(below(s.rng, stage.starts)), np.uint32(stage.reach), source)
        for i in range(0 if free else size):
            shift(field, members[i], direction, components, 2 * along[i])
        stage.credit -= 1
        stage.tries += 1
        stage.accepted += free
        work += SITE_WORK * size
    return work
