"""The pairs of opposite bonds on a link with flux k: l of them weigh z^l k! / (l! (l + k)!)."""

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
