"""What the moves of whole replicas share."""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.lanes import WIDTH, Lanes, lane, single, uniforms, whole
from entworm.kernels.wiring import Site, components, dimension, field, neighbour

HITS = 12
ROWS = 8  # of scratch space: some for the replica of each number, and the others for the seam
FROM, TO, START, STOP = range(4)
HIT_WORK = 2
SITES_IN_A_STEP = 4  # a pass over so many takes as long as the update of one


class Replicas(NamedTuple):
    sites: np.ndarray  # [replica]: its sites
    edges: np.ndarray  # [replica]: its sites at an open edge, once for each link that they lack
    links: np.ndarray  # [link, last or first site]: those between two replicas that exist, or that a flip may make
    seams: np.ndarray  # [seam, FROM, TO, START or STOP]: two replicas, and the range of the links between them
    groups: np.ndarray  # [group, replica]: whether it is among those that move together
    plane: np.ndarray  # [2, component]: the directions of a move
    sums: np.ndarray  # [replica or seam, row, copy]


@inline
def along(s: Any, x: Site, axis: int) -> Lanes:
    total = single(0)
    for i in range(components(s)):
        total += field(s, x, i) * s.replicas.plane[axis, i]
    return total


@inline
def is_joined(s: Any, last: Site, first: Site) -> Lanes:
    return neighbour(s, whole(last), dimension(s) - 1) == first


@inline
def crossing(s: Any, group: np.ndarray, seam: int) -> int:
    """1 if the seam leads into the group, -1 if it leads out, and 0 if it does not feel the group's move."""
    return int(group[s.replicas.seams[seam, TO]]) - int(group[s.replicas.seams[seam, FROM]])


@inline
def step(s: Any, hit: int) -> Lanes:
    """Between -1 and 1, and shorter from hit to hit: the mode may be free or tightly held."""
    return (2 * uniforms(s.lane_rng) - 1) * (1 / (1 << 2 * (hit % 4)))


@inline
def count(s: Any, stage: Any, motion: Lanes, passes: int) -> int:
    """Book a move that changed a replica's mean field by this square, on average.

    Return its work, if it made so many passes through a replica.
    """
    r, volume = s.replicas.sites.shape
    for copy in range(WIDTH):
        stage.motion += lane(motion, copy) / WIDTH
    stage.tries += 1
    return passes * volume // SITES_IN_A_STEP + len(s.replicas.links) + HIT_WORK * HITS * r
