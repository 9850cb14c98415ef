import numpy as np
import pytest

from entworm.statistics.histogram import lowest_value, unwrapped


@pytest.mark.parametrize("seed", range(20))
def test_values_counted_modulo_the_length_are_recovered(seed):
    rng = np.random.default_rng(seed)
    values = rng.integers(-50, 50) + np.cumsum(rng.integers(1, 3, 6))
    counts = np.zeros(16)
    counts[values % 16] = np.arange(1, 7)
    lowest = lowest_value(counts, near=rng.uniform(values[0], values[-1]))
    assert lowest == values[0]
    assert unwrapped(counts[None, None], lowest)[0, 0, values - lowest].tolist() == [1, 2, 3, 4, 5, 6]
