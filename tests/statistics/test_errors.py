"""Errors and autocorrelation times of series for which both are known."""

import numpy as np
import pytest

from entworm.results.pooling import merge, target
from entworm.statistics.jackknife import jackknife_error
from series import POINT, autoregressive, snapshot


def repeated(sizes, tau_int, times=200):
    rng = np.random.default_rng(1)
    for _ in range(times):
        streams = [snapshot(autoregressive(rng, size, tau_int), stream=number) for number, size in enumerate(sizes)]
        yield merge(streams).estimates["n"]


@pytest.mark.parametrize(
    ("sizes", "tau_int"),
    [([5000], 0.5), ([16000], 4), ([16000], 20), ([9000, 3001, 100, 5, 0], 4), ([400] * 20, 4)],
    ids=["independent", "within a bin", "across bins", "unequal streams", "many short streams"],
)
def test_errors_are_neither_small_nor_noisy(sizes, tau_int):
    found = list(repeated(sizes, tau_int))
    ratios = np.array([each.error for each in found]) / np.sqrt(2 * tau_int / sum(sizes))
    assert ratios.mean() == pytest.approx(1, abs=0.05)
    assert ratios.std() < 0.13
    assert np.mean([each.tau_int for each in found]) == pytest.approx(tau_int, rel=0.1)
    assert sum(bool(each.warning) for each in found) <= 2


def test_a_weak_slow_mode_is_counted():
    rng = np.random.default_rng(2)
    series = [autoregressive(rng, 60000) + 0.1 * autoregressive(rng, 60000, 150) for _ in range(50)]
    errors = [merge([snapshot(each)]).estimates["n"].error for each in series]
    assert np.mean(errors) == pytest.approx(np.sqrt((1 + 0.01 * 300) / 60000), rel=0.08)


def test_samples_keep_correlations():
    rng = np.random.default_rng(3)
    common, own = autoregressive(rng, 20000, 3), 0.01 * autoregressive(rng, 20000)
    found = merge([snapshot(common, energy=common + own)]).estimates
    assert jackknife_error(found["n"].samples) == pytest.approx(found["n"].error, rel=1e-12)
    difference = found["energy"].samples - found["n"].samples
    assert jackknife_error(difference) == pytest.approx(0.01 / np.sqrt(20000), rel=0.25)


def test_a_slow_observable_leaves_the_error_of_a_fast_one_sharp():
    rng = np.random.default_rng(6)
    runs = [merge([snapshot(rng.normal(size=16000), autoregressive(rng, 16000, 70))]).estimates for _ in range(100)]
    quoted = np.array([run["n"].error for run in runs]) * np.sqrt(16000)
    from_samples = np.array([jackknife_error(run["n"].samples) for run in runs]) * np.sqrt(16000)
    slow = np.array([run["energy"].error for run in runs])
    assert quoted.mean() == pytest.approx(1, abs=0.05) and from_samples == pytest.approx(quoted)
    assert quoted.std() < 0.7 * slow.std() / slow.mean()
    assert all(len(run["n"].samples) == len(run["energy"].samples) for run in runs)


def test_the_error_rises_with_the_bin_length_to_the_quoted_one():
    result = merge([snapshot(autoregressive(np.random.default_rng(4), 8200, 30))])
    lengths, errors = result.binning("n")
    assert lengths[0] == result.bins.length and (lengths[1:] == 2 * lengths[:-1]).all()
    assert 8 <= result.updates / lengths[-1] < 16
    assert errors[0] < errors[2]
    assert 1.1 * errors[0] < result.estimates["n"].error < errors.max()


@pytest.mark.long
def test_a_watched_run_does_not_end_on_a_lucky_error():
    rng, goal, tau_int, true_errors, quoted = np.random.default_rng(5), 0.06, 10, [], []
    for _ in range(60):
        series = autoregressive(rng, 40000, tau_int)
        for size in np.geomspace(50, 40000, 49).astype(int):
            estimate = target(POINT, [snapshot(series[:size]).bins])
            if not estimate.warning and estimate.error <= goal:
                break
        true_errors.append(np.sqrt(2 * tau_int / size))
        quoted.append(merge([snapshot(series[:size])]).estimates["n"].error)
    assert max(quoted) <= goal
    assert 0.85 * goal < np.mean(true_errors) < 1.05 * goal
    assert max(true_errors) < 1.4 * goal
