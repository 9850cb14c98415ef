"""The ratio of a regluing, with the fields at the ends of the seam links integrated over their directions.

Most of the noise of the plain ratio comes from those few sites. Their lengths stay as they are. Let the rest of the
lattice act on the two unit vectors of a link with the fields h and g. With q components and ν = q/2 - 1,

    ∫ du dv exp(h·u + K u·v + g·v) = Z(|h|) Z(|g|) Z(K) Σ_l R_l(|h|) R_l(|g|) R_l(K) Y_l(cos θ)

Here Z(x) = I_ν(x)/x^ν, R_l = I_{ν+l}/I_ν, θ is the angle between h and g, and Y_l = (1 + l/ν) C_l^ν is a Gegenbauer
polynomial. Every site ends one link in either gluing, so Z(|h|) and Z(|g|) cancel in the ratio.
The field is φ on the spins, and the neutral n on the hybrid variables.
"""

import math
from typing import Any

import numpy as np

from entworm.kernels.bessel import log_pairs_ratio
from entworm.kernels.boundary import Boundary, plain_gain
from entworm.kernels.compiler import entry, inline
from entworm.kernels.lanes import Lanes, any_of, exp, largest, load, log, maximum, minimum, root, single, store, where
from entworm.kernels.local import beside, product
from entworm.kernels.wiring import Site, components, field, row

LENGTH, STRENGTH, DIRECTION = range(3)  # the rows of one end in `Boundary.ends`: |φ|, |φ| |h|, and h/|h| from there on
STIFFEST = 60.0  # Beyond this K √q, the terms cancel by more digits than single precision has.
SATURATED = 200.0  # A stronger field needs no more terms.
HELD = 1e9  # the strength that keeps an end where it is
LEAST = 1e-7  # Rounding can take a smaller sum below 0.


@inline
def read_end(s: Any, x: Site, held: bool, ends: np.ndarray, start: int) -> tuple[Lanes, Lanes]:
    """Store what acts on site x besides its seam link, from row `start` on. Return its length and that strength."""
    site_row, inner, square = row(s, x, 0), s.partners[x].inwards, single(1e-30)
    for i in range(components(s)):
        h = single(s.kappa[0] * beside(s, site_row, i) + s.kappa[-1] * field(s, inner, i) + entry(s.source, i))
        if held:
            h = single(field(s, x, i))
        store(ends, start + DIRECTION + i, h)
        square += h * h
    length, size = single(root(product(s, x, x))), root(square)
    inverse = 1 / size
    for i in range(components(s)):
        store(ends, start + DIRECTION + i, inverse * load(ends, start + DIRECTION + i))
    store(ends, start + LENGTH, length)
    store(ends, start + STRENGTH, single(HELD) if held else length * size)
    return length, single(0) if held else length * size


@inline
def tanh(x: Lanes) -> Lanes:
    return 1 - 2 / (1 + exp(2 * x))


@inline
def amos(x: Lanes, order: float) -> Lanes:
    """Give Amos's approximation to I_{order+1}(x) / I_order(x)."""
    return x / (order + 0.5 + root((order + 1.5) ** 2 + x * x))


@inline
def partial_waves(q: int, coupling: Lanes, h: Lanes, g: Lanes, cos: Lanes, terms: int) -> Lanes:
    """Sum the series of one link from its last term down, by Clenshaw's rule.

    The ratios of successive Bessel functions are continued fractions, which run in the same direction.
    """
    if q == 1:
        return 1 + tanh(coupling) * tanh(h) * tanh(g) * cos
    nu = q / 2 - 1
    of_link, of_h, of_g = amos(coupling, terms + nu), amos(h, terms + nu), amos(g, terms + nu)
    following, beyond = of_link * of_h * of_g, single(0)
    for wave in range(terms, 0, -1):
        order = wave + nu
        rise, fall = 2 * (order + 1) / (wave + 1), (order + 2) * (order + nu) / (order * (wave + 2))
        total = 1 + rise * cos * following - fall * beyond
        of_link = coupling / (2 * order + coupling * of_link)
        of_h, of_g = h / (2 * order + h * of_h), g / (2 * order + g * of_g)
        step = of_link * of_h * of_g
        following, beyond = step * total, step * following
    return 1 + q * cos * following - (nu + 2) * beyond


@inline
def link_weight(s: Any, ends: np.ndarray, last: int, first: int, terms: int) -> tuple[Lanes, Lanes]:
    """Give K and the sum of the series, for the link between the ends that are stored from these rows on."""
    cos = single(0)
    for i in range(components(s)):
        cos += load(ends, last + DIRECTION + i) * load(ends, first + DIRECTION + i)
    coupling = minimum(s.kappa[-1] * load(ends, last + LENGTH) * load(ends, first + LENGTH), STIFFEST)
    h, g = load(ends, last + STRENGTH), load(ends, first + STRENGTH)
    return coupling, maximum(partial_waves(components(s), coupling, h, g, cos, terms), LEAST)


@inline
def integrated_gain(s: Any, boundary: Boundary, column: int, unit_length: bool) -> Lanes:
    """Give the logarithm of the fields' weight with this column in A, over that with it in B."""
    if components(s) == 0:
        return single(0)
    last, first, ends = boundary.last[column], boundary.first[column], boundary.ends
    size, strongest = DIRECTION + components(s), single(0)
    longest_last, longest_first = single(0), single(0)
    for j in range(len(last)):
        length, strength = read_end(s, last[j], False, ends, 2 * j * size)
        longest_last, strongest = maximum(longest_last, length), maximum(strongest, strength)
        # At N_t = 2 the ends of a replica are neighbours, so only the last can be integrated.
        length, strength = read_end(s, first[j], boundary.ends_touch, ends, (2 * j + 1) * size)
        longest_first, strongest = maximum(longest_first, length), maximum(strongest, strength)
    coupling = s.kappa[-1] * longest_last * longest_first
    terms = 1 + int(3 * math.sqrt(largest(minimum(maximum(strongest, 2 * coupling), SATURATED))))

    gain = single(0)
    for j in range(len(last)):
        following = j + 1 if j + 1 < len(last) else 0
        coupling_b, in_b = link_weight(s, ends, 2 * j * size, (2 * j + 1) * size, terms)
        coupling_a, in_a = link_weight(s, ends, 2 * j * size, (2 * following + 1) * size, terms)
        gain += log(in_a / in_b)
        if not unit_length:
            gain += log_pairs_ratio(coupling_a / 2, coupling_b / 2, components(s) / 2 - 1)

    # This choice depends on neither the directions nor the gluing, so Bennett's identity holds on both sides of it.
    too_stiff = coupling > STIFFEST / math.sqrt(components(s))
    return where(too_stiff, single(plain_gain(s, last, first)), gain) if any_of(too_stiff) else gain
