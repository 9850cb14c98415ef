"""The generators, against scipy."""

import numba
import numpy as np
import pytest
from scipy import stats

from entworm.kernels.rng import exponential, normal, seeded


@numba.njit
def draw(count, rng):
    values = np.empty((count, 2))
    for row in values:
        row[0], row[1] = exponential(rng), normal(rng)
    return values


@pytest.mark.parametrize(("column", "law"), [(0, stats.expon), (1, stats.norm)])
def test_a_generator_has_its_law_far_into_the_tail(column, law):
    values = draw(2_000_000, seeded(np.random.SeedSequence(1)))[:, column]
    edges = np.concatenate([np.linspace(0, 0.99, 34), [0.999, 0.9999, 1]])
    seen, expected = np.histogram(law.cdf(values), edges)[0], len(values) * np.diff(edges)
    assert expected.min() > 150 and np.abs((seen - expected) / np.sqrt(expected)).max() < 4
