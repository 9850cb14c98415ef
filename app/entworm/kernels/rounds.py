"""The stages that both kinds of variables have."""

from typing import Any

import numpy as np
from numba.extending import overload

from entworm.kernels.clusters import run_clusters
from entworm.kernels.lanes import load, store
from entworm.kernels.stages import CLUSTERS, TURNS
from entworm.kernels.whole.shifts import shift_replicas
from entworm.kernels.whole.turns import turn_replicas
from entworm.physics.slow_modes import DIRECTION


def run_stage(s: Any, rho2: np.ndarray, stage: Any) -> int:
    """Spend the credit of a stage of clusters, turns or shifts; return the work done."""
    if stage.kind == CLUSTERS:
        return run_clusters(s, stage)
    work = 0
    while stage.credit >= 1:
        work += turn_replicas(s, stage) if stage.kind == TURNS else shift_replicas(s, rho2, stage)
        stage.credit -= 1
        store(s.moves, DIRECTION, load(s.moves, DIRECTION) + 1)
    return work


@overload(run_stage, inline="always", strict=False)
def _compiled(s: Any, rho2: Any, stage: Any) -> Any:
    """O(2) has no neutral components, and need not compile any of this."""
    return run_stage if len(s[s.fields.index("source")]) > 1 else lambda s, rho2, stage: 0
