"""What the updates of one site share, on the spins and on the neutral components of the hybrid variables."""

from typing import Any

import numpy as np

from entworm.kernels.compiler import entry, inline
from entworm.kernels.lanes import Lanes, load, log, single, store, uniforms, where
from entworm.kernels.wiring import Site, across_seam, components, dimension, field, row, set_field


@inline
def accepts(s: Any, gain: Lanes) -> Lanes:
    """Make Metropolis's test of a change by which the logarithm of the weight grows by `gain`.

    The logarithm of the random number need not wait for the gain, as an exponential would.
    """
    return log(uniforms(s.lane_rng)) < gain


@inline
def either(taken: Lanes, new: Lanes, old: Lanes) -> Lanes:
    """Choose the value to store where `old` was. Adding 0 keeps the compiler from a masked store, which can be slow."""
    return where(taken, new, old) + 0.0


@inline
def product(s: Any, x: Site, y: Site) -> Lanes:
    """Give the scalar product of the fields at x and y."""
    dot = single(0)
    for i in range(components(s)):
        dot += field(s, x, i) * field(s, y, i)
    return dot


@inline
def beside(s: Any, site_row: Site, i: int) -> Lanes:
    """Sum a component of the field over the spatial neighbours that this row of the table lists."""
    d, n = dimension(s), s.neighbours
    total = field(s, n[site_row, 0], i) + field(s, n[site_row, d], i)
    for axis in range(1, d - 1):
        total += field(s, n[site_row, axis], i) + field(s, n[site_row, axis + d], i)
    return total


@inline
def surroundings(s: Any, x: Site, h: np.ndarray) -> None:
    """Fill h with the field of the neighbours and the source, for which the site's action is V(φ) - h·φ."""
    d, n, shared = dimension(s), s.neighbours, row(s, x, 0)
    if np.int64(x) >= s.ends:
        for i in range(components(s)):
            store(h, i, field(s, n[shared, d - 1], i) + field(s, n[shared, 2 * d - 1], i))
    else:
        partners = s.partners[x]
        unchanged = across_seam(s, x, partners.across) == partners.before
        for i in range(components(s)):
            across = where(unchanged, field(s, partners.before, i), field(s, partners.after, i))
            store(h, i, across + field(s, partners.inwards, i))
    for i in range(components(s)):
        store(h, i, s.kappa[0] * beside(s, shared, i) + (s.kappa[-1] * load(h, i) + entry(s.source, i)))


@inline
def overrelax_direction(s: Any, x: Site, h: np.ndarray) -> None:
    """Replace φ by its mirror image in the line along h, which has the same action."""
    along, norm = load(h, 0) * field(s, x, 0), load(h, 0) * load(h, 0)
    for i in range(1, components(s)):
        along += load(h, i) * field(s, x, i)
        norm += load(h, i) * load(h, i)
    factor = where(norm > 1e-20, 2 * along / norm, 0)  # Without an h, φ changes its sign.
    for i in range(components(s)):
        set_field(s, x, i, factor * load(h, i) - field(s, x, i))
