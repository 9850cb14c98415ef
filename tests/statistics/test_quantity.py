import math

import numpy as np
import pytest

from entworm.statistics.estimate import Estimate
from entworm.statistics.interpolation import Curve
from entworm.statistics.quantity import Quantity, chi_squared, combine

PATTERN = np.array([1.0, -1.0, 2.0, -2.0])


def measured(value, error, source, sign=1, warning=""):
    return Quantity.measured(Estimate(value, error, 0.5, warning, value + sign * PATTERN), source, "x")


def test_only_observables_of_one_point_are_correlated():
    a = measured(5.0, 0.3, "here")
    assert (a - measured(2.0, 0.4, "there")).error == pytest.approx(0.5)
    assert (a - measured(2.0, 0.4, "here")).error == pytest.approx(0.1)
    assert (a - measured(2.0, 0.4, "here", sign=-1)).error == pytest.approx(0.7)


def test_an_estimate_without_samples_keeps_its_error():
    assert Quantity.measured(Estimate(1.0, 0.2), "here", "x").error == pytest.approx(0.2)


def test_products_ratios_and_logarithms():
    a, b = measured(6.0, 0.18, "here"), measured(2.0, 0.08, "there")
    assert ((a / b).value, (a / b).error) == pytest.approx((3.0, 0.15))
    assert ((a * b).value, (a * b).error) == pytest.approx((12.0, 0.6))
    assert (b.log().value, b.log().error) == pytest.approx((math.log(2), 0.04))
    assert (a / a).error == pytest.approx(0)
    assert not (a / b).warnings
    assert (a / measured(0.1, 0.08, "there")).warnings
    assert math.isnan((a / Quantity(0.0)).value)


def test_warnings_and_systematic_errors_are_inherited():
    good, bad = measured(1.0, 0.1, "here").with_systematic(0.5), measured(1.0, 0.1, "there", warning="drifts")
    assert (good - 2 * bad).warnings == {"x: drifts"}
    assert not combine([1, 0], [good, bad]).warnings
    assert (good - 3 * good).systematic == pytest.approx(1.0)
    assert (good - 3 * bad.with_systematic(0.5)).systematic == pytest.approx(2.0)


def test_a_shared_systematic_error_excuses_only_a_shared_shift():
    shared, (a, b) = Quantity(0.0).with_systematic(1.0), (measured(1.0, 0.01, source) for source in "ab")
    assert chi_squared([shared + a, shared + b])[0] == pytest.approx(1, rel=1e-3)
    assert chi_squared([shared + a, shared - b])[0] == pytest.approx(2e4)


def test_chi_squared_counts_shared_noise_once():
    a, b, c = (measured(value, 1.0, source) for source, value in enumerate([1.0, 2.0, 6.0]))
    # Every way of saying that the three are equal has the χ² of a fit to a constant.
    mean = (1 / 3) * (a + b + c)
    for residuals in ([a - b, b - c], [a - b, b - c, c - a], [a - mean, b - mean, c - mean]):
        assert chi_squared(residuals) == pytest.approx((14.0, 2, math.exp(-7)))


def test_cubics_are_exact_on_any_grid():
    rng = np.random.default_rng(1)
    for count in range(4, 12):
        nodes, cubic = np.cumsum(rng.uniform(0.1, 1, count)), np.polynomial.Polynomial(rng.normal(size=4))
        curve = Curve({x: Quantity(cubic(x)) for x in rng.permutation(nodes)})
        start, end = rng.uniform(nodes[0], nodes[-1], 2)
        assert curve.integral(start, end).value == pytest.approx(cubic.integ()(end) - cubic.integ()(start))
        assert [curve.derivative(x).value for x in nodes] == pytest.approx(cubic.deriv()(nodes))


@pytest.mark.parametrize("count", [3, 4, 6, 9, 14])
@pytest.mark.parametrize(("function", "area"), [(np.exp, math.exp(3) - 1), (lambda x: 1 / (1 + x * x), math.atan(3))])
def test_the_stated_quadrature_error_covers_the_true_one(function, area, count):
    integral = Curve({x: Quantity(function(x)) for x in np.linspace(0, 3, count)}).integral(0, 3)
    assert abs(integral.value - area) <= integral.systematic < 4 * area / count**2


def test_a_doubtful_node_taints_only_its_neighbourhood():
    curve = Curve({x: measured(1.0, 0.1, x, warning="drifts" * (x == 7)) for x in range(8)})
    assert not curve.integral(0, 5).warnings
    assert curve.integral(0, 7).warnings
