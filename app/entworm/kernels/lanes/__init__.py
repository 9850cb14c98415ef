"""Numbers that the processor treats as one vector, with a lane for each copy of the lattice. numba has no such type.

Arithmetic and comparisons work lane by lane, and a plain number stands for itself in every lane. Each lane gives the
digits that plain code would, on any processor.
"""

from entworm.kernels.lanes.arithmetic import (
    absolute,
    any_of,
    as_bits,
    double,
    every,
    lane,
    largest,
    maximum,
    minimum,
    root,
    single,
    where,
    whole,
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

__all__ = [
    "RECORD",
    "WIDTH",
    "Lanes",
    "absolute",
    "across_records",
    "add_records",
    "any_of",
    "as_bits",
    "copies",
    "double",
    "every",
    "exp",
    "fine_uniforms",
    "fraction",
    "gather",
    "lane",
    "largest",
    "load",
    "log",
    "maximum",
    "minimum",
    "prefetch",
    "records",
    "root",
    "scaled",
    "scatter",
    "single",
    "store",
    "uniforms",
    "where",
    "whole",
    "words",
]
