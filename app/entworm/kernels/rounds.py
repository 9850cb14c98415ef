"""The stages that both kinds of variables have."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from entworm.kernels.clusters import run_clusters
from entworm.kernels.compiler import inline
from entworm.kernels.lanes import load, store
from entworm.kernels.stages import CLUSTERS, TURNS
from entworm.kernels.whole.shifts import shift_replicas
from entworm.kernels.whole.turns import turn_replicas
from entworm.physics.slow_modes import DIRECTION


@inline
def move_fields(s: Any, rho2: np.ndarray, stage: Any) -> int:
    """Spend the credit of a stage of clusters, turns or shifts; return the work done."""
    if stage.kind == CLUSTERS:
        return run_clusters(s, stage)
    work = 0
    while stage.credit >= 1:
        work += turn_replicas(s, stage) if stage.kind == TURNS else shift_replicas(s, rho2, stage)
        stage.credit -= 1
        store(s.moves, DIRECTION, load(s.moves, DIRECTION) + 1)
    return work


@intrinsic
def run_stage(context: Any, s: Any, rho2: Any, stage: Any) -> Any:
    """Call `move_fields`. O(2) has no neutral components, and need not compile any of that."""
    if len(s[s.fields.index("source")]) == 1:
        return types.int64(s, rho2, stage), lambda context, *_: context.get_constant(types.int64, 0)
    callee = context.resolve_value_type(move_fields)
    signature = context.resolve_function_type(callee, (s, rho2, stage), {})
    return signature, lambda context, builder, _, values: context.get_function(callee, signature)(builder, values)
