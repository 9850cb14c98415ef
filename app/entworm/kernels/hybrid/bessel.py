"""The pairs of opposite bonds on a link with flux k: l of them weigh z^l k! / (l! (l + k)!)."""

import math

import numpy as np

from entworm.kernels.compiler import inline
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
def neighbouring_orders(y: float, k: int) -> tuple[float, float, float]:
    """I_{k-1}, I_k and I_{k+1} of 2y, up to a common factor, to 12 digits.

    J_n = I_n / y^n obeys J_{n-1} = n J_n + y² J_{n+1}, and on the way down that forgets its start (Miller).
    """
    lowest = max(abs(k) - 1, 0)
    z, order = y * y, float(lowest + (9 if y < 0.62 else 4 + int(8 * math.sqrt(y))))
    low, middle, high = 1.0, 1 / (order + 1), 0.0
    while order > lowest:
        low, middle, high = order * low + z * middle, low, middle
        order -= 1
    middle, high = y * middle, z * high
    return (
        (low if k > 0 else high if k < 0 else middle),
        (middle if k else low),
        (high if k > 0 else low if k < 0 else middle),
    )


@inline
def fill_orders(out: np.ndarray, y: float, lowest: int, highest: int) -> None:
    """out[k - lowest] = I_k(2y), for 0 ≤ lowest ≤ k ≤ highest."""
    here, above = sum_pairs(y * y, highest), sum_pairs(y * y, highest + 1) / (highest + 1)
    out[highest - lowest], leading = here, 1.0
    for k in range(highest, lowest, -1):
        here, above = k * here + y * y * above, here
        out[k - 1 - lowest] = here
    for k in range(1, highest + 1):
        leading *= (y if k <= lowest else 1.0) / k
    for i in range(highest - lowest + 1):
        out[i] *= leading
        leading *= y
