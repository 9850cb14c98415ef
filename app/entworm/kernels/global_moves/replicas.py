"""What the global rotations and shifts share. A *junction* is all the links that lead from one replica to another."""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.lanes import WIDTH, Lanes, lane, single, to_int32, uniforms
from entworm.kernels.wiring import Site, components, dimension, field, neighbour

HITS = 12  # the Metropolis tests that each group of replicas gets in one move
ROWS = 8  # Some rows of `sums[j]` belong to replica j, and the others to junction j.
JUNCTION = np.dtype([(name, np.int64) for name in ("origin", "target", "start", "stop")])
HIT_WORK = 2
SITES_IN_A_STEP = 4  # A pass over so many sites takes as long as the update of one.


class Replicas(NamedTuple):
    sites: np.ndarray  # [replica]: its sites
    edges: np.ndarray  # [replica]: its sites at an open edge, once for each link that they lack
    links: np.ndarray  # [link, last or first site]: those between two replicas that exist, or that a flip may make
    junctions: np.ndarray  # [junction]: a JUNCTION, with two replicas and the range of the links between them
    groups: np.ndarray  # [group, replica]: whether it is among those that move together
    plane: np.ndarray  # [2, component]: the directions of a move
    sums: np.ndarray  # [replica or junction, row, copy]


@inline
def along(s: Any, x: Site, axis: int) -> Lanes:
    """Give the component of the field at x along one of the move's two directions."""
    total = single(0)
    for i in range(components(s)):
        total += field(s, x, i) * s.replicas.plane[axis, i]
    return total


@inline
def is_joined(s: Any, last: Site, first: Site) -> Lanes:
    return neighbour(s, to_int32(last), dimension(s) - 1) == first


@inline
def crossing(s: Any, group: np.ndarray, junction: int) -> int:
    """Give 1 if the junction leads into the group, -1 if it leads out, and 0 if it does not feel the group's move."""
    return int(group[s.replicas.junctions[junction].target]) - int(group[s.replicas.junctions[junction].origin])


@inline
def trial_step(s: Any, hit: int) -> Lanes:
    """Draw a step between -1 and 1. Its range varies from hit to hit, since the mode may be loose or tightly held."""
    return (2 * uniforms(s.lane_rng) - 1) * (1 / (1 << 2 * (hit % 4)))


@inline
def record_move(s: Any, stage: Any, motion: Lanes, passes: int) -> int:
    """Count a move. `motion` is the mean square by which it changed a replica's mean field.

    Return its work, given the number of its `passes` through a replica.
    """
    r, volume = s.replicas.sites.shape
    for copy in range(WIDTH):
        stage.motion += lane(motion, copy) / WIDTH
    stage.tries += 1
    return passes * volume // SITES_IN_A_STEP + len(s.replicas.links) + HIT_WORK * HITS * r
