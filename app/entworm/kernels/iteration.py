"""One iteration of the updates of the continuous fields, on the spins and on the hybrid variables alike."""

from typing import Any

import numpy as np

from entworm.kernels.clusters import run_clusters
from entworm.kernels.compiler import chosen_by_type, inline, on_stack, routine
from entworm.kernels.global_moves.rotations import rotate_replicas
from entworm.kernels.global_moves.shifts import shift_replicas
from entworm.kernels.hybrid import local as hybrid
from entworm.kernels.lanes import WIDTH, lane, load, store, to_int32
from entworm.kernels.local import surroundings
from entworm.kernels.spins import local as spins
from entworm.kernels.stages import CLUSTERS, GLOBAL_ROTATIONS, LOCAL, METROPOLIS, WORMS
from entworm.physics.slow_modes import DIRECTION


@chosen_by_type
def prepare_metropolis(system: Any) -> Any:
    return spins.draw_reflection if system.instance_class is spins.Spins else None


@chosen_by_type
def update_site(system: Any) -> Any:
    return spins.update_site if system.instance_class is spins.Spins else hybrid.update_site


@routine
def sweep(s: Any, stage: Any) -> int:
    """Do the local updates that are due, going on from the site at which the last call stopped. Return the work."""
    h, trial = on_stack(s.field, s.source, WIDTH), on_stack(s.field, s.source, WIDTH)
    count, site, sites = int(stage.due), stage.next, stage.starts
    with_metropolis, step_size, accepted = stage.kind == METROPOLIS, stage.step_size, to_int32(0)
    if with_metropolis:
        prepare_metropolis(s)
    for _ in range(count):
        x = np.uint64(site)
        surroundings(s, x, h)
        accepted += update_site(s, x, h, trial, with_metropolis, step_size)
        site = site + 1 if site + 1 < sites else 0
    stage.next = site
    stage.due -= count
    stage.tries += count
    stage.accepted += lane(accepted, 0)
    return count


@inline
def move_fields(s: Any, stage: Any) -> int:
    """Do the clusters, global rotations or global shifts that are due. Return the work done."""
    if stage.kind == CLUSTERS:
        return run_clusters(s, stage)
    work = 0
    while stage.due >= 1:
        work += rotate_replicas(s, stage) if stage.kind == GLOBAL_ROTATIONS else shift_replicas(s, stage)
        stage.due -= 1
        store(s.moves, DIRECTION, load(s.moves, DIRECTION) + 1)
    return work


@chosen_by_type
def move_fields_if_any(system: Any) -> Any:
    """O(2) has no neutral components on the hybrid variables, and need not compile their moves."""
    components = len(system[system.fields.index("source")]) - 1
    return move_fields if components else None


@inline
def iterate(s: Any, stages: np.ndarray) -> int:
    """Run each stage once, except for the worms, which hybrid/run.py runs in between. Return the work done."""
    work = 1
    for i in range(len(stages)):
        stage = stages[i]
        if stage.kind not in WORMS:
            stage.due += stage.rate
            if stage.due >= 1:
                spent = sweep(s, stage) if stage.kind in LOCAL else move_fields_if_any(s, stage)
                stage.work += spent
                work += spent
    return work
