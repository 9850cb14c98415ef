"""Overrelaxation of a site on the hybrid variables. Under Metropolis steps alone, the density would only diffuse.

Let n have the component a = L cos θ along the field h of its surroundings, and let ρ = L sin θ. As functions of
log tan(θ/2) and of log L, the site's weight is nearly a Gaussian. So a reflection of either about a centre that does
not depend on it is mostly accepted. The rest of n changes its sign.
"""

import math

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.system import System, power
from entworm.kernels.lanes import Lanes, absolute, load, log, root, single, store, where
from entworm.kernels.local import accepts, product
from entworm.kernels.wiring import Site, components, field, set_field

STIFF = 10.0  # Beyond this λ, the length L has no slow part.
SKEW = 2 / 3  # Taking this from the power of sin θ or of L moves a centre from the weight's peak to about its median.


@inline
def offer(
    s: System, a: Lanes, rho2: Lanes, new: Lanes, factor: Lanes, gain: Lanes, exponent: Lanes
) -> tuple[Lanes, Lanes]:
    """Test a `new` a and a factor on ρ², which change the weight by exp(gain) factor^exponent. Return a and ρ²."""
    taken = (rho2 * factor > 0) & accepts(s, gain + exponent * log(factor))
    return where(taken, new, a), rho2 * where(taken, factor, 1)


@inline
def reflect_angle(s: System, a: Lanes, rho2: Lanes, strength: Lanes, arrivals: Lanes) -> tuple[Lanes, Lanes]:
    """Reflect θ, whose weight is exp(|h| L cos θ) (sin θ)^(2 + 2 arrivals). `strength` is |h|."""
    square, order = rho2 + a * a, 2 * arrivals + (2 - SKEW)
    length = root(square)
    centre = order / (2 * strength * length + root(order * order + 4 * strength * strength * square))  # tan²(θ/2)
    far = length + absolute(a)  # L - |a| is ρ² over this. The difference itself would lose its digits.
    below, above = where(a > 0, rho2, far * far), centre * centre * where(a > 0, far * far, rho2)
    scale = length / (below + above)
    new, stretch = (below - above) * scale, 2 * centre * scale * far
    return offer(s, a, rho2, new, stretch * stretch, (new - a) * strength, arrivals + 1)


@inline
def reflect_length(
    s: System, a: Lanes, rho2: Lanes, strength: Lanes, arrivals: Lanes, rest: Lanes
) -> tuple[Lanes, Lanes]:
    """Reflect L, whose weight is exp(|h| L cos θ - V(L² + rest)) L^(3 + 2 arrivals).

    Without an h there is no a, and the 3 is a 2. For the centre, V is taken as linear in L² near the peak at h = 0.
    """
    square, order = rho2 + a * a, 2 * arrivals + (2 - SKEW) + (strength > 0)
    inverse, mass = 1 / square, 2 + 4 * s.lam * (rest - 1)
    slope = root(mass * mass + 16 * s.lam * order)
    peak, pull = 2 * order / (mass + slope), strength * a * root(inverse)
    centre = (pull + root(pull * pull + 4 * slope * (order + 4 * s.lam * peak * peak))) / (2 * slope)
    stretch = centre * centre * inverse
    new = square * stretch * stretch
    gain = strength * a * (stretch - 1) + (square - new) * (1 + s.lam * (square + new + 2 * rest - 2))
    return offer(s, a, rho2, stretch * a, stretch * stretch, gain, arrivals + where(strength > 0, 1.5, 1.0))


@inline
def overrelax(s: System, x: Site, h: np.ndarray) -> None:
    rho2, arrivals = load(s.rho2, x), power(s, x)
    old, norm, square = 0 * rho2, single(1e-30), product(s, x, x)
    scale = 1 + (1 - square - rho2) * (0.5 if math.isinf(s.lam) else 0.0)  # This restores |φ| = 1 after rounding.
    for i in range(components(s)):
        old += load(h, i) * field(s, x, i)
        norm += load(h, i) * load(h, i)
    inverse = (norm > 1e-20) / root(norm)
    a = old = old * inverse
    if components(s):
        a, rho2 = reflect_angle(s, a, rho2, norm * inverse, arrivals)
    if s.lam <= STIFF:
        a, rho2 = reflect_length(s, a, rho2, norm * inverse, arrivals, square - old * old)
    for i in range(components(s)):
        set_field(s, x, i, scale * ((a + old) * inverse * load(h, i) - field(s, x, i)))
    store(s.rho2, x, scale * scale * rho2)
