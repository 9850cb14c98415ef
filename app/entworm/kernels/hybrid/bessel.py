"""The pairs of opposite bonds on a link with flux k: l of them weigh z^l k! / (l! (l + k)!)."""

import math

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.lanes import Lanes, every, if_less
from entworm.kernels.rng import uniform


@inline
def sum_pairs(z: float, k: int) -> float:
    """The sum over l, which is the Bessel function I_k(2√z) without its leading factor."""
    total = term = 1.0
    pairs = 0
    while pairs < 6 or term > 1e-15 * total:
        pairs += 1
        term *= z / (pairs * (pairs + k))
        total += term
    return total


@inline
def draw_pairs(rng: np.ndarray, z: float, k: int) -> int:
    left, term, pairs = uniform(rng) * sum_pairs(z, k), 1.0, 0
    while left >= term > 0:
        left -= term
        pairs += 1
        term *= z / (pairs * (pairs + k))
    return pairs


@inline
def orders_to_forget(y: float) -> int:
    """J_n = I_n(2y)/y^n obeys J_{n-1} = n J_n + y² J_{n+1}. Going down, it loses sight of its start.

    After this many steps the ratios of neighbouring orders have 12 digits (Miller's method).
    """
    return 8 if y < 0.62 else 3 + int(8 * math.sqrt(y))


@inline
def neighbouring_ratios(y: Lanes, k: Lanes, steps: int) -> tuple[Lanes, Lanes]:
    """I_{k-1}/I_k and I_{k+1}/I_k of 2y."""
    size = if_less(k, 0.0, 0.0 - k, k)
    scale = 1 / (size + y + float(steps))  # of each step, so that nothing overflows
    t, order = y * scale, (size + float(steps)) * scale
    here, above = order + scale, every(1.0)
    for _ in range(steps):
        here, above = order * here + t * t * above, here
        order -= scale
    outwards = t * above / here
    inwards = if_less(size, 0.5, outwards, outwards + size / y)
    return if_less(k, 0.0, outwards, inwards), if_less(k, 0.0, inwards, outwards)


@inline
def fill_orders(out: np.ndarray, y: float, lowest: int, highest: int, unit: int) -> None:
    """out[k - lowest] = I_k(2y) / I_unit(2y), for orders from `lowest` ≥ 0 to `highest`, of which `unit` is one."""
    top = highest + orders_to_forget(y)
    scale = 1 / (top + y)
    t, here, above = y * scale, (top + 1) * scale, 1.0
    for k in range(top, highest + 1, -1):
        here, above = k * scale * here + t * t * above, here
    for k in range(highest + 1, lowest, -1):
        here, above = k * scale * here + t * t * above, here
        out[np.uint64(k - 1 - lowest)] = here
    factor = 1 / out[np.uint64(unit - lowest)]
    for _ in range(unit - lowest):
        factor /= t
    for i in range(np.uint64(highest - lowest + 1)):
        out[i] *= factor
        factor *= t
