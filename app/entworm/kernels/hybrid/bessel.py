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
    z, order = y * y, size + float(steps)
    here, above = order + 1.0, every(1.0)
    for _ in range(steps):
        here, above = order * here + z * above, here
        order -= 1.0
    outwards = y * above / here
    inwards = if_less(size, 0.5, outwards, outwards + size / y)
    return if_less(k, 0.0, outwards, inwards), if_less(k, 0.0, inwards, outwards)


@inline
def fill_orders(out: np.ndarray, y: float, lowest: int, highest: int) -> None:
    """out[k - lowest] = I_k(2y), for 0 ≤ lowest ≤ k ≤ highest."""
    z, top = y * y, highest + orders_to_forget(y)
    here, above = top + 1.0, 1.0
    for k in range(top, highest + 1, -1):
        here, above = k * here + z * above, here
    for k in range(highest + 1, lowest, -1):
        here, above = k * here + z * above, here
        out[np.uint64(k - 1 - lowest)] = here
    factor = sum_pairs(z, lowest) / here
    for k in range(1, lowest + 1):
        factor *= y / k
    for i in range(np.uint64(highest - lowest + 1)):
        out[i] *= factor
        factor *= y
