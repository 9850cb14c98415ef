"""Each statistical formula on a small input, against its textbook form. Nothing here needs a chain."""

import math
import re

import numpy as np
import pytest
from scipy import optimize, stats

from entworm.statistics import autocorrelation, bennett, bins, exponentials, jackknife, pool, warnings
from entworm.statistics.bins import COVERED, FIRST, SMALL, Bins
from entworm.statistics.estimate import Estimate
from entworm.statistics.exponentials import HEAVIEST
from entworm.statistics.pool import Pool
from series import autoregressive


def recorded(values):
    """The bins of a chain whose updates measure these values."""
    tally = {"x": np.zeros(1)}
    kept, done = Bins.like(tally), 0
    while done < len(values):
        count = min(kept.room, len(values) - done)
        tally["x"] += sum(values[done : done + count])
        kept.record(tally, count)
        done += count
    return kept


@np.errstate(invalid="ignore")  # joined bins may all be equal
def binnings_of(values, streams=1, length=1, **options):
    """Analyse values[bin, observable], which are the means of equal bins."""
    values = np.reshape(values, (len(values), -1))
    count = len(values)
    pooled = Pool({}, np.arange(count) * streams // count, np.full(count, length), length)
    return autocorrelation.binning_analysis(pooled, (values - values.mean(axis=0)) / count, **options)


def test_bins_double_when_their_slots_run_out():
    slots = bins.capacity(16)
    values = np.arange(1.0, 2 * slots + 7)
    kept = recorded(values)
    assert (kept.length, kept.closed, kept.filled, kept.updates, kept.room) == (4, slots // 2 + 1, 2, len(values), 2)
    starts, empty = np.arange(0, len(values), 4), [0] * (slots // 2 - 2)
    assert list(kept.sums["x"][:, 0]) == [*np.add.reduceat(values, starts), *empty]
    assert list(kept.sums["x" + FIRST][:, 0]) == [*values[starts], *empty]


def test_large_tallies_get_as_many_bins_as_the_memory_allows():
    assert bins.capacity(8) == bins.MOST_SLOTS and bins.capacity(bins.MEMORY) == bins.FEWEST_SLOTS
    for slots in (bins.MOST_SLOTS, 2 * bins.FEWEST_SLOTS):
        size = bins.MEMORY // slots
        assert (bins.capacity(size), bins.capacity(size + 1)) == (slots, slots // 2)
        assert isinstance(bins.capacity(size + 1), int)
    kept = Bins.like({"small": np.zeros(SMALL), "large": np.zeros((3, SMALL))})
    slots = bins.capacity(8 * 5 * SMALL)
    assert {name: sums.shape for name, sums in kept.sums.items()} == {
        "small": (slots, SMALL),
        "large": (slots, 3, SMALL),
        "small" + FIRST: (slots, SMALL),
    }


def upgraded():
    """Seven updates in bins of four that tallied x and `old`, then six that tallied x, `new` and `large`."""
    kept = Bins.like({"x": np.zeros(1), "old": np.zeros(1)})
    kept.length, kept.closed, kept.filled = 4, 1, 3
    for name in ("x", "old"):
        kept.sums[name][:2, 0], kept.sums[name + FIRST][:2, 0] = (4, 3), 1
    tally = {"x": np.zeros(1), "new": np.zeros((2, SMALL // 2)), "large": np.zeros(SMALL + 1)}
    kept.adopt(tally)
    for _ in range(6):
        for name, size in {"x": 1, "new": 2, "large": 3}.items():
            tally[name] += size
        kept.record(tally, 1)
    return kept


def test_a_tally_that_came_or_went_knows_which_updates_it_covers():
    sums = upgraded().sums
    assert bins.tallies_in(sums) == ["x", "old", "new", "large"] and "large" + FIRST not in sums
    expected = {"x": [4, 4, 4, 1], "old" + COVERED: [4, 3, 0, 0], "new" + COVERED: [0, 1, 4, 1], "new": [0, 2, 8, 2]}
    for name, values in expected.items():
        assert sums[name][:4].reshape(4, -1)[:, 0].tolist() == values and not sums[name][4:].any()
    totals = {name: values.sum(axis=0, keepdims=True) for name, values in sums.items()}
    whole = bins.completed(totals | {"updates": np.array([[13.0]])})
    assert [whole[name].mean() for name in ("x", "old", "new", "large")] == pytest.approx([13, 13, 26, 39])


def test_streams_with_different_tallies_are_pooled():
    plain = Bins.like({"x": np.zeros(1), "own": np.zeros(2)})
    plain.length, plain.closed, plain.sums["own"][0], plain.sums["own" + FIRST][0] = 4, 1, 20, 5
    sums = pool.pool([upgraded(), plain]).sums
    assert "x" + COVERED not in sums and sums["own"].tolist() == [[0, 0]] * 3 + [[20, 20]]
    covered = {name: sums[name + COVERED][:, 0].tolist() for name in ("old", "new", "own")}
    assert covered == {"old": [4, 3, 0, 0], "new": [0, 1, 5, 0], "own": [0, 0, 0, 4]}
    singles = pool.single_updates([upgraded(), plain])
    found = {name: singles[name].reshape(5, -1)[:, 0].tolist() for name in ("old", "new", "own")}
    assert found == {"old": [1, 0, 0, 0, 0], "new": [0, 0, 2, 2, 0], "own": [0, 0, 0, 0, 5]}
    assert all((singles[name + COVERED][:, 0] == np.sign(values)).all() for name, values in found.items())


def test_bennetts_ratio_balances_the_flows():
    weights, tries = np.array([1.0, 6.0, 4.0, 5.0]), np.array([[3.0, 5, 7, 9], [2, 4, 6, 8]])
    ratio = weights[1:] / weights[:-1] * [1 / 3, 2 / 2, 3 / 1]  # of one of the 3 - m columns going, to m + 1 returning
    chance = tries * [[*(ratio / (1 + ratio)), 1], [1, *(1 / (1 + ratio))]]
    assert bennett.log_steps(tries[None], chance[None])[0] == pytest.approx(np.diff(np.log(weights)))


def test_streams_are_pooled_at_the_longest_bin_length(monkeypatch):
    monkeypatch.setattr(bins, "MOST_SLOTS", 256)  # The 515 updates below then fill bins of four.
    streams = [recorded(np.arange(515.0)), recorded(np.ones(9)), recorded(np.ones(1))]
    found = pool.pool(streams)
    assert (found.length, list(found.updates[-5:]), list(found.stream[-5:])) == (4, [4, 3, 4, 5, 1], [0, 0, 1, 1, 2])
    assert list(found.sums) == ["x"] and list(found.sums["x"][-4:, 0]) == [512 + 513 + 514, 4, 5, 1]
    assert [list(each[-4:]) for each in found.progress] == [[512, 0, 4, 0], [515, 9, 9, 1]]
    assert found.count == round(525**2 / (found.updates**2).sum())
    assert list(pool.pool([recorded(np.ones(10))]).joined(4).updates) == [4, 4, 2]
    assert list(pool.pool([recorded(np.ones(11))]).joined(8).updates) == [11]
    assert pool.pool([recorded(np.ones(513))]).updates.sum() == 513
    assert list(pool.pool(streams[:0:-1]).updates) == [1] * 10
    dropped = pool.pool(streams[:1], drop=0.1)
    assert (dropped.updates.sum(), dropped.sums["x"].sum()) == (515 - 52, sum(range(52, 515)))
    assert list(pool.single_updates(streams[:2], drop=0.5)["x"][:, 0]) == [*range(260, 515, 4), 1, 1, 1, 1]
    assert list(pool.single_updates(streams[1:])["x"][:, 0]) == [1] * 10


@pytest.mark.parametrize(
    ("streams", "closed", "fitting", "length"),
    [
        (4, 25, 999, 1),
        (4, 26, 999, 2),
        (50, 4, 999, 1),
        (50, 5, 999, 2),
        (1, 100, 30, 4),
        (1, 21, 1, 4),
        (1, 41, 20, 4),
    ],
)
def test_the_pool_is_bounded_in_bins_and_in_memory(streams, closed, fitting, length, monkeypatch):
    """The limits here are 100 bins or 4 for each stream, and `fitting` bins in memory, which gives way at 10."""
    for name, limit in {"MOST_BINS": 100, "BINS_PER_STREAM": 4, "FEWEST_BINS": 5, "MEMORY": 8 * fitting}.items():
        monkeypatch.setattr(pool, name, limit)
    stream = Bins({"x": np.ones((256, 1)), "x" + FIRST: np.arange(256.0)[:, None]}, closed=closed)
    assert pool.pool([stream] * streams).length == length
    step = math.ceil(streams * closed / 100)
    assert list(pool.single_updates([stream] * streams)["x"][:, 0]) == [*range(0, closed, step)] * streams


@pytest.mark.parametrize("updates", [[3, 3, 3, 3], [1, 2, 5, 3], [1, 4]])
def test_the_jackknife_of_a_mean(updates):
    updates = np.array(updates)
    sums = np.random.default_rng(1).normal(size=(len(updates), 3))
    rows = jackknife.leave_one_out(sums) / jackknife.leave_one_out(updates)[:, None]
    mean, share = sums.sum(axis=0) / updates.sum(), updates[:, None] / updates.sum()
    influence = jackknife.influences(rows, updates)
    assert influence == pytest.approx(sums / updates.sum() - share * mean)
    assert jackknife.variance(influence, updates) == pytest.approx((influence**2 / (1 - share)).sum(axis=0))
    samples = jackknife.as_samples(mean, influence)
    assert samples.mean(axis=0) == pytest.approx(mean)
    assert jackknife.jackknife_error(samples) == pytest.approx(np.linalg.norm(influence, axis=0))
    assert jackknife.jackknife_error(samples) == pytest.approx(math.sqrt(len(updates) - 1) * samples.std(axis=0))


def test_a_lone_bin_has_no_error_and_a_constant_has_none_from_rounding():
    rows, updates = jackknife.leave_one_out(np.ones((1, 3))), np.array([5])
    assert rows.shape == (1, 3) and jackknife.as_samples(rows[0], rows).shape == (0, 3)
    assert np.isnan(jackknife.influences(rows, updates)).all()
    assert np.isnan(jackknife.jackknife_error(rows)).tolist() == [True] * 3
    assert jackknife.jackknife_error(np.full(7, 0.1)) == 0


def test_each_binning_has_the_variance_and_correlation_of_its_bins():
    values = np.random.default_rng(2).normal(size=(64, 2))
    binnings = binnings_of(values, streams=2, length=3, fewest=16)
    assert [binning.bins.length for binning in binnings] == [3, 6, 12]
    assert len(binnings_of(values, streams=32, fewest=2)) == 2  # no bin spans two streams
    for binning, count in zip(binnings, (64, 32, 16), strict=True):
        means = values.reshape(count, -1, 2).mean(axis=1) - values.mean(axis=0)
        assert binning.variance == pytest.approx(means.var(axis=0, ddof=1) / count)
        lag = sum((half[1:] * half[:-1]).sum(axis=0) for half in np.split(means, 2)) / (means**2).sum(axis=0)
        assert binning.correlation == pytest.approx((lag + (count - 2) / count**2) * count / math.sqrt(count - 2))
    assert autocorrelation.tau_int(0.5, 100.0, binnings[0], 1) == pytest.approx(0.25 * 192 / 200)
    assert autocorrelation.tau_int(0.5, 0.0, binnings[0], 1) == pytest.approx(0.25 * 96 / values[:, 1].var(ddof=1))


@pytest.mark.parametrize(
    ("tau_int", "shortest", "least", "most"), [(0.5, 1, 2, 4), (6, 1, 16, 64), (0.5, 5, 8, 8), (0.5, 99, 99, 99)]
)
def test_bins_for_a_fit_outlast_the_slowest_observable(tau_int, shortest, least, most):
    rng = np.random.default_rng(2)
    finest = binnings_of(np.column_stack([rng.normal(size=1024), autoregressive(rng, 1024, tau_int)]))[0]
    assert least <= autocorrelation.independent_length(finest, shortest) <= most


@pytest.mark.parametrize(("missing", "rare"), [(1, True), (0, False)])
def test_rare_events_are_counted(missing, rare):
    spikes = np.arange(1024) < warnings.FEWEST_EVENTS - missing
    assert warnings.are_rare(binnings_of(1.0 * spikes)[0]) == rare


def test_few_bins_need_fewer_events_so_that_gaussian_ones_pass():
    assert warnings.are_rare(binnings_of(np.eye(64)[0])[0])
    assert not warnings.are_rare(binnings_of(1.0 * (np.arange(64) < warnings.FEWEST_EVENTS - 2))[0])
    assert not warnings.are_rare(binnings_of(np.random.default_rng(3).normal(size=(16, 1000)))[0]).any()


def test_the_shapes_of_a_drift_are_their_means_over_each_bin():
    progress = (np.arange(10_000) + 0.5) / 10_000
    shapes = np.transpose([progress, *(np.exp(-rate * progress) for rate in warnings.DECAY_RATES)])
    found = warnings.drift_shapes(np.array([0, 10]), np.array([10, 30]), 40)
    assert found == pytest.approx(np.array([shapes[:2500].mean(axis=0), shapes[2500:].mean(axis=0)]), rel=1e-5)


def test_the_correlation_of_neighbours_weighs_unequal_bins():
    updates, influence = np.array([3, 4, 4, 4, 4, 6]), np.array([-3.0, -1, -2, 1, 1, 4])[:, None]
    binning = autocorrelation.Binning.of(Pool({}, np.zeros(6, int), updates, 4), influence)
    pairs = (12 + 3 * 16 + 24) / 25**2
    assert binning.correlation == pytest.approx((8 / 32 + pairs) / math.sqrt(pairs))


@pytest.mark.parametrize("masses", [(3.0, 0.05), (0.05, 3.0), (2.0, 2.0)])
def test_a_fit_finds_masses_far_apart(masses):
    t = np.arange(12)
    data = np.exp(-masses[0] * t) + np.exp(-masses[1] * (12 - t)) + 0.1
    data = data * (1 + np.array([0, 1e-6, -1e-6, 0])[:, None])
    assert exponentials.fit(exponentials.ExponentialAnsatz(12, 2, True), data, 1).masses[0] == pytest.approx(
        masses, rel=1e-4
    )


def test_warnings_from_a_value():
    assert warnings.check_value(1.0, 0.1, False) == warnings.check_value(0.0, 0.0, True) == ""
    assert warnings.check_value(1.0, 0.0, False).code == "never_changed"
    assert warnings.check_value(1.0, math.nan, True).code == "too_short"
    assert warnings.check_value(np.ones(3), np.zeros(3), False) == ""
    warning = warnings.check_value(np.array([1, np.inf, 1]), np.ones(3), False)
    assert warning.code == "too_short" and re.findall(r"\d+", warning) == ["1", "3"]


@pytest.mark.parametrize("streams", [1, 1000])
def test_the_boundary_needs_enough_round_trips_and_one_for_each_stream(streams):
    needed = max(warnings.FEWEST_ROUND_TRIPS, streams)
    assert warnings.check_round_trips(needed, streams) == ""
    warning = warnings.check_round_trips(needed - 1, streams)
    assert warning.code == "too_short" and re.findall(r"\d+", warning) == [str(needed - 1), str(needed)]


def test_an_estimate_prints_itself():
    assert str(Estimate(0.31264, 0.00241)) == "0.3126(24)"
    assert str(Estimate(np.ones(3), np.ones(3))) == "array of shape (3,)"


@pytest.mark.parametrize(("count", "constant"), [(1, False), (1, True), (2, False), (2, True)])
def test_each_sample_of_an_exponential_fit_is_its_own_least_squares_fit(count, constant):
    ansatz, t, rng = exponentials.ExponentialAnsatz(16, count, constant), np.arange(16), np.random.default_rng(8)

    def decay(t, *parameters):
        masses, amplitudes = parameters[:count], parameters[count : 2 * count]
        ends = amplitudes[0] * np.exp(-masses[0] * t) + amplitudes[-1] * np.exp(-masses[-1] * (16 - t))
        return ends + sum(parameters[2 * count :])

    true = [*[0.3, 0.7][:count], *[2.0, 3.0][:count], *[0.5] * constant]
    data = jackknife.leave_one_out(decay(t, *true) * (1 + 0.03 * rng.normal(size=(6, 16))))
    data /= jackknife.leave_one_out(np.ones((6, 1)))
    assert exponentials.fit(ansatz, 1e-9 * data, 2).masses == pytest.approx(
        exponentials.fit(ansatz, data, 2).masses, 1e-4
    )
    found, times = exponentials.fit(ansatz, data, 2), np.arange(2, 9 if count == 1 else 15)
    errors = jackknife.jackknife_error(data[1:, times])
    fits = np.array([optimize.curve_fit(decay, times, row[times], true, errors, ftol=1e-12)[0] for row in data])
    assert np.hstack([found.masses, found.amplitudes]) == pytest.approx(fits[:, : 2 * count], rel=1e-4)
    residuals = (data[:, times] - [decay(times, *each) for each in fits]) / errors
    covariance = 5 * np.cov(residuals[1:].T, bias=True)
    chi2, mean, variance = (residuals**2).sum(axis=1), covariance.trace(), 2 * (covariance**2).sum()
    assert found.quality == pytest.approx(chi2 / mean, rel=1e-3)
    assert found.p_value == pytest.approx(stats.gamma.sf(chi2[0], mean**2 / variance, scale=variance / mean), rel=1e-3)
    last = 6 - constant
    assert ansatz.fits_from(last) and not ansatz.fits_from(last + 1)


@pytest.mark.parametrize(("mass", "found"), [(0.02, 0.02), (5.0, 5.0), (-0.3, -1 / 8), (HEAVIEST + 2, HEAVIEST)])
def test_a_fitted_mass_stays_within_its_bounds(mass, found):
    t = np.arange(8)
    data = (np.exp(-mass * t) + 2 * np.exp(-0.5 * (8 - t)) if mass < 0 else np.cosh(mass * (t - 4))) * np.ones((4, 1))
    data *= 1 + np.array([0, 1e-3, -1e-3, 0])[:, None]
    assert exponentials.fit(exponentials.ExponentialAnsatz(8, 1 + (mass < 0), False), data, 1).masses[
        0, 0
    ] == pytest.approx(found, rel=1e-4)
