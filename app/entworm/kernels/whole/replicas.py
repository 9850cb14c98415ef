"""What the moves of whole replicas share."""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.lanes import WIDTH, Lanes, exp, lane, single, uniforms
from entworm.kernels.wiring import Site, components, field

HITS = 12
ROWS = 8  # of scratch space for each replica
HIT_WORK = 2


class Replicas(NamedTuple):
    sites: np.ndarray  # [replica]: its sites
    last: np.ndarray  # [column, replica], for the columns that are in A or may join it
    first: np.ndarray
    plane: np.ndarray  # [2, component]: the directions of a move
    sums: np.ndarray  # [replica, row, copy]


@inline
def along(s: Any, x: Site, axis: int) -> Lanes:
    total = single(0)
    for i in range(components(s)):
        total += field(s, x, i) * s.replicas.plane[axis, i]
    return total


@inline
def group(s: Any, turn: int) -> tuple[int, int]:
    """The range of replicas that move: each in its turn, and then all."""
    r = len(s.replicas.sites)
    return (turn, turn + 1) if turn < r else (0, r)


@inline
def step(s: Any, hit: int) -> Lanes:
    """Between -1 and 1, and shorter from hit to hit: the mode may be free or tightly held."""
    return (2 * uniforms(s.lane_rng) - 1) * (1 / (1 << 2 * (hit % 4)))


@inline
def passes(s: Any, gain: Lanes) -> Lanes:
    return uniforms(s.lane_rng) < exp(gain)


@inline
def count(s: Any, stage: Any, motion: Lanes) -> int:
    """Book a move that changed the replicas' mean fields by this square; return its work."""
    r = len(s.replicas.sites)
    for copy in range(WIDTH):
        stage.motion += lane(motion, copy) / (WIDTH * r)
    stage.tries += 1
    return len(s.field) // 8 + HIT_WORK * HITS * r
