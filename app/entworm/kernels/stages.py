"""An iteration of the fast path runs a fixed list of *stages*. Each is one kind of update on one shell, at a rate."""

from typing import Any

import numpy as np

from entworm.kernels.compiler import inline

# These are the kinds of update. Checkpoints hold their numbers, so a new one goes last.
METROPOLIS, CLOSED_WORMS, MONOMER_WORMS, CLUSTERS, OVERRELAXATION, GLOBAL_ROTATIONS, GLOBAL_SHIFTS = range(7)
LOCAL = (METROPOLIS, OVERRELAXATION)  # These update one site at a time.
WORMS = (CLOSED_WORMS, MONOMER_WORMS)
GLOBAL = (GLOBAL_ROTATIONS, GLOBAL_SHIFTS)
ITERATIONS_PER_UPDATE = 8  # An update of `kind: fixed` is a single one.

# Sites are numbered outwards from the seam, so one number n stands for the first n sites.
STAGE = np.dtype(
    [
        ("kind", np.int64),
        ("starts", np.int64),  # the sites that are swept, or on which worms and clusters start
        ("reach", np.int64),  # the sites that worms and clusters may visit
        ("stride", np.int64),  # the step from one closed worm's start to the next
        ("rate", np.float64),  # for each iteration: sites or worms in every copy, clusters in any, or global moves
        ("step_size", np.float64),  # the largest change that a Metropolis step proposes
        ("due", np.float64),  # the updates that are still to be done; worms keep a count of their own
        ("next", np.int64),  # the site at which the sweep goes on, or the copy that gets the next cluster
        ("tries", np.int64),
        ("accepted", np.int64),
        ("work", np.int64),
        ("motion", np.float64),  # the sum of the squared changes of the replicas' mean fields
    ]
)
# The cursor tells a kernel where the last call stopped.
CURSOR = np.dtype(
    [
        ("iteration", np.int64),  # its number within the update
        ("steps", np.int64),  # the steps that the worms take in each iteration
        ("taken", np.int64),  # those that they have taken in this one
        ("queued", np.int64),  # the configurations that wait to be measured
        ("waiting", np.int64),  # 1 while the sums by charge have no room for the charges from `low` to `high`
        ("low", np.int64),
        ("high", np.int64),
    ]
)
STORED_NAMES = {"step_size": "kick", "due": "credit", "iteration": "round"}  # what checkpoints call these fields


@inline
def count_iteration(cursor: Any) -> bool:
    """Count one iteration, and tell whether it completes an update."""
    cursor.iteration = (cursor.iteration + 1) % ITERATIONS_PER_UPDATE
    return cursor.iteration == 0
