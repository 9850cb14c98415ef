"""What the updates of one site share, on the spins and on the neutral components of the hybrid variables."""

from typing import Any

import numpy as np

from entworm.kernels.compiler import entry, inline
from entworm.kernels.lanes import Lanes, gather, load, single, store, where, whole
from entworm.kernels.wiring import Site, components, dimension, field, neighbour, place, row, set_field


@inline
def either(taken: Lanes, new: Lanes, old: Lanes) -> Lanes:
    """To be stored where `old` was. Adding 0 keeps the compiler from a masked store, which can be very slow."""
    return where(taken, new, old) + 0.0


@inline
def product(s: Any, x: Site, y: Site) -> Lanes:
    dot = single(0)
    for i in range(components(s)):
        dot += field(s, x, i) * field(s, y, i)
    return dot


@inline
def surroundings(s: Any, x: Site, h: np.ndarray) -> None:
    """The field h for which the site's action is V(φ) - h·φ."""
    d, n, shared = dimension(s), s.neighbours, row(s, x, 0)
    for i in range(components(s)):
        around = field(s, n[shared, 0], i) + field(s, n[shared, d], i)
        for axis in range(1, d - 1):
            around += field(s, n[shared, axis], i) + field(s, n[shared, axis + d], i)
        store(h, i, s.kappa[0] * around + entry(s.source, i))
    if np.int64(x) >= s.ends:
        for i in range(components(s)):
            around = field(s, n[shared, d - 1], i) + field(s, n[shared, 2 * d - 1], i)
            store(h, i, load(h, i) + s.kappa[-1] * around)
    else:
        later, earlier = neighbour(s, whole(x), d - 1), neighbour(s, whole(x), 2 * d - 1)
        for i in range(components(s)):
            around = gather(s.field, place(later * components(s) + i))
            around += gather(s.field, place(earlier * components(s) + i))
            store(h, i, load(h, i) + s.kappa[-1] * around)


@inline
def mirror(s: Any, x: Site, h: np.ndarray) -> None:
    """Overrelaxation: the image of φ in the line along h has the same action."""
    along, norm = single(0), single(1e-30)
    for i in range(components(s)):
        along += load(h, i) * field(s, x, i)
        norm += load(h, i) * load(h, i)
    factor = (norm > 1e-20) * 2 * along / norm  # without an h, φ changes its sign
    for i in range(components(s)):
        set_field(s, x, i, factor * load(h, i) - field(s, x, i))
