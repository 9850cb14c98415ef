"""A round of the fast path: a fixed list of stages, each a kind of update on a region at a rate."""

import numpy as np

FIELDS, LOOPS, STRINGS, CLUSTERS, MIRRORS = range(5)

# Sites are numbered outwards from the seam, so a region is the first so many of them.
STAGE = np.dtype(
    [
        ("kind", np.int64),
        ("starts", np.int64),  # the region that is swept, or in which worms and clusters start
        ("reach", np.int64),  # the region that they stay in
        ("rate", np.float64),  # sites, worms or clusters in a round
        ("kick", np.float64),
        ("credit", np.float64),  # those still due
        ("next", np.int64),  # where the sweep goes on
        ("tries", np.int64),
        ("accepted", np.int64),
        ("work", np.int64),
    ]
)
# Where a round was interrupted: the worm, if one is open, and the stage.
CURSOR = np.dtype(
    [("head", np.uint64), ("tail", np.uint64), *((name, np.int64) for name in ("open", "adding", "stage", "round"))]
)
