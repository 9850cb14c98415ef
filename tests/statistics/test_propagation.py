import math

import numpy as np
import pytest

from entworm.statistics.covariance import chi_squared
from entworm.statistics.estimate import CLEAR, Estimate, combine
from entworm.statistics.interpolation import NEAR_POLE, Curve

PATTERN = np.array([1.0, -1.0, 2.0, -2.0])
PARABOLA, CUBIC = NEAR_POLE[3], NEAR_POLE[4]


def measured(value, error, source, sign=1, warning=""):
    return Estimate(value, error, 0.5, warning, value + sign * PATTERN).with_source(source, "x").named("x")


def test_only_observables_of_one_point_are_correlated():
    a = measured(5.0, 0.3, "here")
    assert (a - measured(2.0, 0.4, "there")).error == pytest.approx(0.5)
    assert (a - measured(2.0, 0.4, "here")).error == pytest.approx(0.1)
    assert (a - measured(2.0, 0.4, "here", sign=-1)).error == pytest.approx(0.7)


def test_an_estimate_without_samples_keeps_its_error():
    assert Estimate(1.0, 0.2).with_source("here", "x").error == pytest.approx(0.2)


def test_products_ratios_and_logarithms():
    a, b = measured(6.0, 0.18, "here"), measured(2.0, 0.08, "there")
    assert ((a / b).value, (a / b).error) == pytest.approx((3.0, 0.15))
    assert ((a * b).value, (a * b).error) == pytest.approx((12.0, 0.6))
    assert (b.log().value, b.log().error) == pytest.approx((math.log(2), 0.04))
    assert (a / a).error == pytest.approx(0)
    assert not (a / b).warnings
    assert (a / measured(0.1, 0.08, "there")).warnings
    assert math.isnan((a / Estimate(0.0)).value)


def test_warnings_and_systematic_errors_are_inherited():
    good, bad = measured(1.0, 0.1, "here").with_systematic(0.5), measured(1.0, 0.1, "there", warning="drifts")
    assert [(each.code, each.origin) for each in (good - 2 * bad).warnings] == [("drift", "x")]
    assert not combine([1, 0], [good, bad]).warnings
    assert (good - 3 * good).systematic == pytest.approx(1.0)
    assert (good - 3 * bad.with_systematic(0.5)).systematic == pytest.approx(2.0)


def test_the_total_error_is_a_sum_in_quadrature():
    assert measured(1.0, 0.3, "here").with_systematic(0.4).total_error == pytest.approx(0.5)


def test_a_shared_systematic_error_excuses_only_a_shared_shift():
    shared, (a, b) = Estimate(0.0).with_systematic(1.0), (measured(1.0, 0.01, source) for source in "ab")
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
        curve = Curve({x: Estimate(cubic(x)) for x in rng.permutation(nodes)})
        start, end = rng.uniform(nodes[0], nodes[-1], 2)
        assert curve.integral(start, end).value == pytest.approx(cubic.integ()(end) - cubic.integ()(start))
        assert [curve.derivative(x).value for x in nodes] == pytest.approx(cubic.deriv()(nodes))


@pytest.mark.parametrize("count", [3, 4, 6, 9, 14])
@pytest.mark.parametrize(("function", "area"), [(np.exp, math.exp(3) - 1), (lambda x: 1 / (1 + x * x), math.atan(3))])
def test_the_stated_quadrature_error_covers_the_true_one(function, area, count):
    integral = Curve({x: Estimate(function(x)) for x in np.linspace(0, 3, count)}).integral(0, 3)
    assert abs(integral.value - area) <= integral.systematic < 4 * area / count**2


def test_a_doubtful_node_taints_only_its_neighbourhood():
    curve = Curve({x: measured(1.0, 0.1, x, warning="drifts" if x == 7 else "") for x in range(8)})
    assert not curve.integral(0, 5).warnings
    assert curve.integral(0, 7).warnings


def exact_curve(values, nodes=None, **options):
    return Curve(dict(zip(nodes or range(len(values)), map(Estimate, values), strict=True)), **options)


@pytest.mark.parametrize(
    ("values", "options", "error"),
    [
        # On the first of equal steps, the highest term is a twelfth of the second difference, or a 24th of the third.
        ([0, 1, 4], {}, 2 / 12 * (1 + PARABOLA * (2 / 4) ** 2)),
        ([0, 2, 5], {"odd": True}, 1 / 12 * (1 + PARABOLA * (1 / 2.5) ** 2)),
        ([0, 0, 7], {}, 7 / 12 * (1 + PARABOLA)),
        ([0, 0, 0, 7], {}, 7 / 24 * (1 + CUBIC)),
        ([9, 7, 6, 9], {}, 3 / 24 * (1 + CUBIC)),
        ([1, 2, 5, 13], {}, 3 / 24 * (1 + CUBIC * (3 / 4) ** 2)),
        ([0, 20, 40, 66], {}, 6 / 24 * (1 + CUBIC * (6 / 16.5) ** 2)),
        ([0, 1, 4, 9], {}, 2 / 12),  # the straight line's
        ([0, 1, 4, 9, 23], {}, 7 * 19 / 720),  # the quartic's
    ],
)
def test_the_error_of_one_step(values, options, error):
    assert exact_curve(values, **options).integral(0, 1).systematic == pytest.approx(error)


def test_the_error_of_a_wide_step_and_of_a_slope():
    # All the change is at one end, and a parabola of curvature 2 leaves its chord by an area of width³/6.
    assert exact_curve([0, 0, 6], [0, 1, 3]).integral(1, 3).systematic == pytest.approx(8 / 6 * (1 + PARABOLA))
    assert exact_curve([6, 0, 0], [0, 2, 3]).integral(0, 2).systematic == pytest.approx(8 / 6 * (1 + PARABOLA))
    assert exact_curve([0, 1, 4]).derivative(0).systematic == pytest.approx(2 * (1 + PARABOLA / 4))


def test_a_short_step_next_to_a_pole_cannot_borrow_the_curvature_of_a_long_one():
    # The parabola x² leaves the chord of the last step by 1/6.
    excess = PARABOLA * (3 / 4) ** 2
    expected = (1 + excess + 2 * excess * 2 / 3) / 6
    assert exact_curve([0, 9, 16], [0, 3, 4]).integral(3, 4).systematic == pytest.approx(expected)
    nodes = [0, 0.9, 0.92]
    area = exact_curve([x / (1 - x * x) for x in nodes], nodes, odd=True).integral(0.9, 0.92)
    assert abs(area.value - math.log((1 - 0.9**2) / (1 - 0.92**2)) / 2) < area.systematic


def test_noise_is_not_taken_for_the_error_of_the_grid():
    def systematic(error):
        return Curve({0: Estimate(0.0), 1: Estimate(0.0), 2: measured(12.0, error, "here")}).integral(0, 1).systematic

    assert systematic(6.5) == 0
    assert systematic(3.6) == pytest.approx(0.8 * (1 + PARABOLA * 0.4**2))
    assert systematic(3.0) == pytest.approx(math.sqrt(1 - 1 / 4) * (1 + PARABOLA / 4))


def test_three_nodes_around_the_inflection_of_an_odd_function_bound_it_only():
    assert exact_curve([-6, 0, 3], [-2, 0, 1], odd=True).integral(-2, -0.5).systematic == pytest.approx(1.5 * 6 / 2)
    assert exact_curve([-6, 1.5, 3], [-2, 0.5, 1], odd=True).integral(0.5, 1).systematic == pytest.approx(0.5 * 1.5 / 2)
    for nodes, odd in [([-1, 0, 1], False), ([0, 1, 2], True), ([-2, -1, 0], True), ([-1, 0, 1, 2], True)]:
        assert exact_curve(nodes, nodes, odd=odd).integral(nodes[0], nodes[-1]).systematic == pytest.approx(0)


@pytest.mark.parametrize("ends", [(-0.1, 1), (1, 2.1)])
def test_a_curve_is_not_extrapolated(ends):
    with pytest.raises(ValueError, match="outside the grid"):
        exact_curve([0, 1, 4]).integral(*ends)


def test_small_samples_keep_their_correlation():
    a, b = (Estimate(1.0, 0.1, samples=1 + 1e-3 * PATTERN).with_source("here", name) for name in "ab")
    assert (a - b).error == 0
    a, b = (Estimate(1.0, 0.1, samples=np.ones(1)).with_source("here", name) for name in "ab")
    assert a.covariance(b) == 0  # one sample shows none


def test_a_divisor_must_be_clear_of_zero():
    assert [Estimate(x, {"noise": np.ones(1)}).is_clear_of_zero for x in (CLEAR, -CLEAR - 0.1)] == [False, True]
    ratio = Estimate(1.0).with_warning("top") / Estimate(0.0).with_warning("bottom")
    assert ratio.warnings[:2] == ("top", "bottom") and [each.code for each in ratio.warnings[2:]] == ["not_linear"]


def test_chi_squared_leaves_out_exact_residuals_and_keeps_causes_apart():
    a, b = measured(5.0, 3.0, "a").with_systematic(4.0), measured(2.0, 1.0, "b")
    assert chi_squared([a, b, Estimate(0.0)])[:2] == pytest.approx((5, 2))
    assert chi_squared([Estimate(0.0)])[1] == 0
    assert Estimate(0.0, shifts={"grid": 1.0}).with_systematic(2.0, "grid").systematic == 3
    with pytest.raises(ValueError):
        combine([1], [a, b])


@pytest.mark.parametrize("noise", [0.3, 0.1, 0.03, 0.003])
@pytest.mark.parametrize("width", [0.3, 0.1])
def test_the_total_error_of_a_noisy_integral(width, noise):
    """The grid resolves the wider peak well, and the narrower one barely. Where noise dominates, it counts once."""
    draw, within, shares = np.random.default_rng(8), 0, []
    for _ in range(100):
        centre, end = draw.uniform(0.4, 0.9), draw.uniform(0.5, 1.2)
        peak = {x: 1 / (1 + ((x - centre) / width) ** 2) for x in np.linspace(0, 1.2, 13).tolist()}
        found = Curve({x: Estimate(y + noise * draw.normal(), noise) for x, y in peak.items()}).integral(0, end)
        exact = width * (math.atan((end - centre) / width) + math.atan(centre / width))
        within += abs(found.value - exact) < 2 * math.hypot(found.error, found.systematic)
        shares.append(found.systematic / found.error)
    print(width, noise, within, f"{np.median(shares):.2f}")
    assert within >= 90 and (noise < 0.3 or np.median(shares) < 0.3)
