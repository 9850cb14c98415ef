"""Finding μ from n, on polynomials that the interpolation gives exactly."""

import numpy as np
import pytest

from entworm.derived.mu_scans.same_density import LINEAR, inverse, mu_at, slope_in_density, value_at
from entworm.statistics.estimate import Estimate
from entworm.statistics.interpolation import Curve

MUS = (0.1, 0.2, 0.4, 0.5, 0.7)


def scan(function, error=1e-6, name="n", mus=MUS):
    return {mu: Estimate(function(mu), {(name, mu): np.array([error])}) for mu in mus}


def density(mu):
    return 2 * mu + mu**2


@pytest.mark.parametrize("node", [0.2, 0.4, 0.5])
def test_errors_follow_the_response_to_each_density(node):
    def results(densities):
        mu = mu_at(densities, 1.0)
        return mu, value_at(scan(lambda x: 1 - x * x, name="f", mus=(0.0, 0.3, 0.6)), densities, mu, 1.0)

    straight = scan(lambda mu: 2.3 * mu)
    moved = straight | {node: straight[node] + Estimate(1e-6)}
    for before, after in zip(results(straight), results(moved), strict=True):
        assert before.noise["n", node][0] == pytest.approx(after.value - before.value, rel=1e-3)
        assert not before.warnings


def test_the_ends_of_the_scan_count_and_a_density_of_zero_needs_none():
    densities, values = scan(density), scan(lambda mu: mu * mu, name="f")
    for mu in (0.1, 0.3, 0.7):
        assert mu_at(densities, -density(mu)).value == pytest.approx(-mu)
        assert value_at(values, densities, Estimate(-mu), -density(mu)).value == pytest.approx(mu * mu)
    assert (mu_at({}, 0.0).value, mu_at({}, 0.0).error) == (0, 0) and mu_at(densities, 2.0) is None
    assert value_at({0.0: values[0.1]}, {}, Estimate(0.0), 0.0) is values[0.1]
    assert value_at({0.1: values[0.1]}, {}, Estimate(0.1), 0.2) is None


def test_an_overshooting_cubic_gives_way_to_the_chord():
    densities = scan({0.1: 1.0, 0.2: 1.1, 0.3: 2.1, 0.4: 2.2}.get, mus=(0.1, 0.2, 0.3, 0.4))
    found = inverse(densities, 1.6)
    assert found.value == pytest.approx(0.25)
    assert found.error == pytest.approx(Curve(densities).at(0.25).error / 10)


@pytest.mark.parametrize("heights", [(1.0, 1.0, 1.0, 1.0), (0.0, 1.0, 1.0, 0.0)])
def test_a_density_that_does_not_rise_leaves_the_whole_step_open(heights):
    found = inverse(scan(dict(zip(MUS, heights, strict=False)).get, mus=MUS[:4]), 1.0)
    assert found.systematic == pytest.approx(0.1 if heights[0] else 0.2)
    assert [each.code for each in found.warnings] == ["coarse_grid"]


@pytest.mark.parametrize(
    ("error", "systematic", "vague"), [(0.03, 0, False), (0.04, 0, True), (1e-6, 0.99, False), (1e-6, 1.01, True)]
)
def test_mu_must_be_known_to_a_fraction_of_a_step(error, systematic, vague):
    systematic *= LINEAR * 0.2  # It is given as a share of what a step of 0.2 allows.
    densities = {mu: n.with_systematic(systematic, "common") for mu, n in scan(lambda mu: mu, error).items()}
    assert bool(inverse(densities, 0.3).warnings) == vague


def test_three_nodes_about_zero_may_hide_half_the_step():
    curve = Curve(scan(lambda mu: 1 + 3 * mu, mus=(-0.2, 0.1, 0.5)), odd=True)
    assert curve.at(0.2).systematic == pytest.approx(0.6)


def test_the_slope_in_n():
    values = scan(lambda mu: 1 + 5 * density(mu), name="f")
    assert slope_in_density(values, scan(density), 0.3) == pytest.approx(5)
    assert slope_in_density(values, scan(density, error=1.0), 0.3) == slope_in_density(values, {}, 0.3) == 0
