"""Short local vectors. Kernels allocate nothing, and a scratch array would have to go through memory."""

from typing import Any

from numba.core import cgutils, types
from numba.extending import intrinsic


@intrinsic
def registers(_: Any, like: Any) -> Any:
    """registers(like): as many floats as the tuple has, on the caller's stack. The compiler keeps them in registers."""

    def build(context: Any, builder: Any, *_: Any) -> Any:
        return cgutils.alloca_once(builder, context.get_data_type(types.float64), size=len(like))

    return types.CPointer(types.float64)(like), build
