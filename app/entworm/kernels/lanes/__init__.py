"""Numbers that the processor treats as one vector, with a lane for each copy of the lattice. numba has no such type.

Arithmetic and comparisons work lane by lane, and a plain number stands for itself in every lane. Each lane gives the
digits that plain code would, on any processor. Lanes have no unary minus, so the kernels write `0 - x`.
"""

# ruff: noqa: F401
from entworm.kernels.lanes.arithmetic import (
    absolute,
    any_of,
    as_bits,
    double,
    lane,
    largest,
    maximum,
    minimum,
    root,
    single,
    to_int32,
    where,
)
from entworm.kernels.lanes.elementary import exp, log
from entworm.kernels.lanes.memory import (
    RECORD,
    across_records,
    add_records,
    copies,
    gather,
    load,
    prefetch,
    records,
    scatter,
    store,
)
from entworm.kernels.lanes.random import fine_uniforms, fraction, scaled, uniforms, words
from entworm.kernels.lanes.types import WIDTH, Lanes
