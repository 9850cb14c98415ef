"""The SFC64 generator, inlined. Its state is four words in an array, so a checkpoint can hold it."""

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
    """Uniform in [0, 1)."""
    return float(np.int64(bits(rng) >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: np.ndarray, n: int) -> int:
    """Uniform in range(n)."""
    return int(uniform(rng) * n)
