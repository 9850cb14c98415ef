"""A round of the fast path: a fixed list of stages, each a kind of update on a region at a rate."""

from typing import Any

import numpy as np

from entworm.kernels.compiler import inline

FIELDS, LOOPS, STRINGS, CLUSTERS, MIRRORS, TURNS, SHIFTS = range(7)
LOCAL = (FIELDS, MIRRORS)  # the updates of one site at a time: with a Metropolis step, and by overrelaxation alone
ROUNDS = 8  # in one update of a boundary or of sectors

# Sites are numbered outwards from the seam, so a region is the first so many of them.
STAGE = np.dtype(
    [
        ("kind", np.int64),
        ("starts", np.int64),  # the region that is swept, or in which worms and clusters start
        ("reach", np.int64),  # the region that they stay in
        ("stride", np.int64),  # from one closed worm's start to the next
        ("rate", np.float64),  # in a round: sites of all copies, worms of each, clusters of any, or moves
        ("kick", np.float64),
        ("credit", np.float64),  # those still due, but for the worms
        ("next", np.int64),  # the site at which the sweep goes on, or the copy that gets the next cluster
        ("tries", np.int64),
        ("accepted", np.int64),
        ("work", np.int64),
        ("motion", np.float64),  # the sum of the squared changes of the replicas' mean fields
    ]
)
CURSOR = np.dtype(
    [
        ("round", np.int64),  # within the update
        ("steps", np.int64),  # of the worms in a round
        ("taken", np.int64),  # of those, in this one
        ("queued", np.int64),  # configurations that wait to be measured
        ("waiting", np.int64),  # 1 while the sums by charge have no room for the charges from `low` to `high`
        ("low", np.int64),
        ("high", np.int64),
    ]
)


@inline
def ends_update(cursor: Any) -> bool:
    cursor.round = (cursor.round + 1) % ROUNDS
    return cursor.round == 0
