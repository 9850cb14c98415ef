"""Formulas of estimates, against gvar and pyerrors, and against the scatter of many seeds."""

import dataclasses
import math
import operator
import pickle

import gvar
import numpy as np
import pyerrors
import pytest

import entworm
from entworm import Estimate, Model, Point, covariance
from entworm.causes import DRIFT, SHARED_CHAINS
from entworm.results.pooling import merge
from entworm.statistics.functions import DERIVATIVES
from entworm.statistics.jackknife import jackknife_error
from exact import free, regions
from running import simulate, simulate_point
from series import autoregressive, snapshot

FREE = Model(2, 0.3, 0)
SLAB = Point("renyi", Model(2, 0.4, 0), (4,), 3, 0.4, 2, 1, thermalise=32)
FORMULAS = {
    "difference": lambda a, b: a - b,
    "with numbers": lambda a, b: 3 - 2 * a + b / 4 + (a - 1) * np.float32(0.5) + 2 / b,
    "product": lambda a, b: -a * +b,
    "logarithm": lambda a, b: np.log(a / b) ** 2,
    "powers": lambda a, b: a**b + 2**a + b**-1.5,
    "nested": lambda a, b: np.exp(-np.sqrt(a)) * np.tanh(b) + np.fabs(b - 3 * a),
}


def square(side):
    return Point("entropy", FREE, (4, 4), 2, region=[{"at": [0, 0], "side": side}], thermalise=32)


@pytest.fixture(scope="module")
def series():
    rng = np.random.default_rng(1)
    common = autoregressive(rng, 60_000, 3)
    return 2 + common, 1 + 0.7 * common + 0.5 * autoregressive(rng, 60_000, 8)


@pytest.fixture(scope="module")
def pair(series):
    found = merge([snapshot(*series)]).estimates
    return found["n"], found["energy"]


@pytest.mark.parametrize("formula", FORMULAS.values(), ids=FORMULAS)
def test_a_formula_has_the_error_and_covariances_that_gvar_gives(formula, pair):
    theirs = gvar.gvar([each.value for each in pair], covariance(pair))
    ours, expected = [*pair, formula(*pair)], [*theirs, formula(*theirs)]
    assert (ours[-1].value, ours[-1].error) == pytest.approx((expected[-1].mean, expected[-1].sdev))
    assert covariance(ours) == pytest.approx(gvar.evalcov(expected)) and not ours[-1].warnings


@pytest.mark.parametrize("formula", FORMULAS.values(), ids=FORMULAS)
def test_a_formula_has_the_error_that_pyerrors_finds_in_the_same_series(formula, pair, series):
    """pyerrors sees every update, so its error is far less noisy than one from 234 bins."""
    theirs = pyerrors.derived_observable(
        lambda x, **_: formula(*x), [pyerrors.Obs([each], ["chain"]) for each in series], num_grad=True
    )
    theirs.gamma_method()
    ours = formula(*pair)
    assert ours.value == pytest.approx(theirs.value) and ours.error == pytest.approx(theirs.dvalue, rel=0.15)


@pytest.mark.parametrize("function", DERIVATIVES, ids=lambda function: function.__name__)
def test_each_elementary_function_has_its_slope(function):
    x = Estimate(1.7 if function is np.arccosh else 0.6, 1e-3)
    slope = (function(x.value + 1e-6) - function(x.value - 1e-6)) / 2e-6
    for found in (function(x), function(np.array([x, x]))[1]):
        assert (found.value, found.covariance(x)) == pytest.approx((function(x.value), slope * 1e-6))


def test_arrays_take_formulas_and_indices_and_mix_with_numbers():
    samples = 2 + 0.01 * np.random.default_rng(2).normal(size=(40, 2, 3))
    table, factor = Estimate(samples.mean(axis=0), jackknife_error(samples), samples=samples), Estimate(5.0, 0.01)
    mass = np.log(table[0, :-1] / table[0, 1:])
    assert mass.error == pytest.approx(jackknife_error(np.log(samples[:, 0, :-1] / samples[:, 0, 1:])), rel=0.02)
    assert (factor * table)[1, 2].error == pytest.approx((factor * table[1, 2]).error)
    assert (np.array([1, 2]) * factor).error == pytest.approx([0.01, 0.02])
    both = np.array([factor, table[0, 0]])
    assert np.mean(both * factor).error == pytest.approx(((factor + table[0, 0]) * factor / 2).error)
    assert sum([factor, factor]).error == pytest.approx(0.02) and np.hypot(factor, 0).error == pytest.approx(0.01)


@pytest.mark.parametrize(
    "nonsense",
    [
        lambda x: x + "text",
        lambda x: "text" + x,
        lambda x: "text" * x,
        lambda x: x * [1, 2],
        lambda x: x / None,
        lambda x: x**1j,
        lambda x: x + np.array(["a"]),
        lambda x: x < 2,
        lambda x: x[0],
        math.log,
        np.floor,
        lambda x: covariance([x, 1.0]),
        lambda x: covariance([np.ones(2) * x]),
    ],
)
def test_what_has_no_meaning_is_refused(nonsense):
    with pytest.raises(TypeError, match="estimate"):
        nonsense(Estimate(1.0, 0.1))


@pytest.mark.parametrize("formula", [np.log, np.sqrt, abs, lambda x: x**2, lambda x: x * x, lambda x: 1 / x])
def test_a_formula_that_is_not_linear_within_the_error_says_so(formula):
    assert [each.code for each in formula(Estimate(0.05, 0.1)).warnings] == ["not_linear"]
    assert not formula(Estimate(0.5, 0.1)).warnings


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow])
def test_warnings_are_objects_and_are_inherited(operation):
    drifting = Estimate(2.0, 0.01, warning=DRIFT("drifts"))
    for found in (operation(drifting, Estimate(3.0, 0.01)), operation(0.5, drifting), operation(drifting, drifting)):
        (warning,) = pickle.loads(pickle.dumps(found)).warnings
        assert (found.warning, warning.code, warning.text, warning.advice) == (
            "drifts",
            "drift",
            "drifts",
            DRIFT.advice,
        )


def test_programs_for_the_two_earlier_types_keep_working(pair):
    from entworm.statistics.quantity import Quantity, chi_squared, combine

    a, b = pair
    assert Quantity is Estimate and chi_squared([combine([1, -2], pair)])[1] == 1
    assert (Quantity(1.0, {"a": np.array([3.0, 4.0])}, {"b": -2.0}, frozenset("w")) * 2).error == 10
    wider = dataclasses.replace(a, error=2 * a.error, warning="mine")
    assert wider.covariance(b) == pytest.approx(a.widened(2).covariance(b)) == 2 * a.covariance(b)
    assert wider.warnings | {"more"} == {"mine", "more"} and not dataclasses.replace(wider, warning="").warnings


def test_other_seeds_are_independent_and_a_longer_run_of_one_seed_is_not():
    first, again, other, longer = (
        simulate(SLAB, n, seed)["dH"] for n, seed in [(400, 1), (400, 1), (400, 2), (800, 1)]
    )
    assert (first - again).error == 0 and not (first - again).warnings
    assert (first - other).error == pytest.approx(math.hypot(first.error, other.error)) and not (first - other).warnings
    assert [each.code for each in (first - longer).warnings] == ["shared_chains"]
    with pytest.warns(UserWarning, match=SHARED_CHAINS.advice):
        covariance([first, longer])


def test_the_legs_of_nested_squares_cancel_also_after_loading(tmp_path):
    boxes = [{"at": [0, 0], "side": [2, 3]}]
    scan = {"kind": "entropy", "space": [4, 4], "nt": 2, "region": boxes, "stop": {"updates": 300}}
    results = entworm.run({"model": {"N": 2, "kappa": 0.3, "lambda": 0}, "scans": {"squares": scan}}, tmp_path)
    matrices = []
    for each in (results, entworm.load_results(tmp_path)):
        small, large = each.select(scan="squares")
        two, three = small.estimates["H"], large.estimates["H"]
        step, ratio = three - two, np.log(three / two) ** 2
        own = [part.estimates["dH"].error for point, part in large.parts.items() if point not in small.parts]
        assert 0 < step.error == pytest.approx(math.hypot(*own)) and step.error < three.error and ratio.error > 0
        assert jackknife_error(three.samples) == pytest.approx(three.error)
        matrices.append(covariance([two, three, step]))
    assert matrices[0] == pytest.approx(matrices[1]) and matrices[0][0, 1] == pytest.approx(two.error**2)
    assert (three - results.rows[1][1].estimates["H"]).error < 1e-12


def nested_squares(seed):
    two, three = (simulate_point(square(side), 150, seed=seed).estimates["H"] for side in (2, 3))
    return [two, three, three - two]


def ratio_within_a_point(seed):
    found = simulate(SLAB, 600, seed)
    return [found["n_ell_next"], found["n_ell"], found["n_ell_next"] / found["n_ell"]]


@pytest.mark.parametrize("formula", [nested_squares, ratio_within_a_point])
def test_a_hundred_seeds_scatter_as_the_covariance_says(formula):
    if formula is nested_squares:
        two, three = (regions.entropy(square(side), square(side).region.mask) for side in (2, 3))
        exact = np.array([two, three, three - two])
    else:
        values = free.renyi(SLAB)
        exact = np.array([values["n_ell_next"], values["n_ell"], values["n_ell_next"] / values["n_ell"]])
    runs = [formula(seed) for seed in range(100)]
    misses = np.array([[each.value for each in run] for run in runs]) - exact
    errors, quoted = np.array([[each.error for each in run] for run in runs]), np.mean(list(map(covariance, runs)), 0)
    widths = np.sqrt(np.mean((misses / errors) ** 2, axis=0))
    correlation = quoted[0, 1] / math.sqrt(quoted[0, 0] * quoted[1, 1])
    print(f"widths {widths.round(2)}, correlation {correlation:.3f} quoted and {np.corrcoef(misses.T)[0, 1]:.3f} seen")
    assert widths == pytest.approx(1, abs=3.5 / math.sqrt(200)) and (errors.mean(axis=0) < 0.05 * exact).all()
    assert np.arctanh(np.corrcoef(misses.T)[0, 1]) == pytest.approx(np.arctanh(correlation), abs=3.5 / math.sqrt(97))
    assert correlation > 0.5
