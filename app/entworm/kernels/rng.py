"""The SFC64 generator, inlined. Its state is four words in an array, so a checkpoint can hold it."""

import math

import numpy as np

from entworm.kernels.compiler import inline


def seeded(seed: np.random.SeedSequence) -> np.ndarray:
    return np.array(np.random.SFC64(seed).state["state"]["state"], dtype=np.uint64)


@inline
def bits(rng: np.ndarray) -> np.uint64:
    a, b, c, counter = rng[0], rng[1], rng[2], rng[3]
    word = a + b + counter
    rng[0] = b ^ (b >> np.uint64(11))
    rng[1] = c + (c << np.uint64(3))
    rng[2] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + word
    rng[3] = counter + np.uint64(1)
    return word


@inline
def uniform(rng: np.ndarray) -> float:
    """Draw uniformly from [0, 1)."""
    return float(np.int64(bits(rng) >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: np.ndarray, n: int) -> int:
    """Draw uniformly from range(n)."""
    return int(uniform(rng) * n)


def _ziggurat(layers: int = 256, tail: float = 7.69711747013105) -> np.ndarray:
    """Give the widths of rectangles of equal area that cover exp(-x), after Marsaglia and Tsang."""
    area, widths = (tail + 1) * math.exp(-tail), [tail + 1, tail]  # The first rectangle holds the tail too.
    while len(widths) < layers:
        widths.append(-math.log(math.exp(-widths[-1]) + area / widths[-1]))
    return np.array([*widths, 0.0])


WIDTHS = _ziggurat()


@inline
def exponential(rng: np.ndarray) -> float:
    """Draw with the density exp(-x). A Metropolis test passes if the action rises by less, which needs no exp."""
    shift = 0.0
    while True:
        word = bits(rng)
        layer = word & np.uint64(255)
        x = float(np.int64(word >> np.uint64(11))) * 2.0**-53 * WIDTHS[layer]
        if x < WIDTHS[layer + np.uint64(1)]:
            return shift + x
        if layer == 0:
            shift += WIDTHS[1]
            continue
        low, high = math.exp(-WIDTHS[layer]), math.exp(-WIDTHS[layer + np.uint64(1)])
        if low + uniform(rng) * (high - low) < math.exp(-x):
            return shift + x


@inline
def normal(rng: np.ndarray) -> float:
    x = exponential(rng)
    while (x - 1) ** 2 > 2 * exponential(rng):
        x = exponential(rng)
    return x if bits(rng) & np.uint64(1) else -x
