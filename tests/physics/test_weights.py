import math

import numpy as np
import pytest

from entworm.physics.channels import channels, labels
from entworm.physics.model import Model
from entworm.physics.weights import MOST_PAIRS, radial_ratios
from exact.dual import log_radial


@pytest.mark.parametrize("N", [2, 3, 8])
@pytest.mark.parametrize("lam", [0.0, 1e-9, 0.01, 0.5, 1.0, 7.0, 300.0, 1e6, math.inf])
def test_radial_ratios_equal_adaptive_quadrature(N, lam):
    ratios = radial_ratios(N, lam, MOST_PAIRS)
    for t in (0, 1, 5, 100, MOST_PAIRS - 1):
        assert ratios[t] == pytest.approx(math.exp(log_radial(N, lam, 2 * t + 2) - log_radial(N, lam, 2 * t)), rel=1e-9)


@pytest.mark.parametrize("lam", [1e-300, 1e-4, 0.49, 0.51, 3.0, 40.0])
def test_the_whole_table_obeys_integration_by_parts(lam):
    ratios = radial_ratios(2, lam, MOST_PAIRS)
    assert ratios[:-1] * (1 - 2 * lam + 2 * lam * ratios[1:]) == pytest.approx(np.arange(1, MOST_PAIRS), rel=1e-10)


@pytest.mark.parametrize("lam", [1e12, 1e100])
def test_a_huge_coupling_gives_the_non_linear_model(lam):
    assert radial_ratios(4, lam, 100) == pytest.approx(1, abs=1e-9)


def test_only_sourced_fields_mix():
    assert labels(Model(4, 1.0, sources=(0, 0, 0.2))) == ["-+", "+-", "33", "44"]
    assert labels(Model(5, 1.0, sources=(0, 0, 0.2, 0, -0.1)))[5:] == ["35", "53"]
    assert sorted(channels(Model(3, 1.0, sources=(0, 0.1, 0.2)))) == list(np.ndindex(3, 3))
