"""Each statistical formula on a small input, against its textbook form. Nothing here needs a chain."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from entworm.statistics import autocorrelation, bennett, bins, exponentials, jackknife, pool, warnings
from entworm.statistics.bins import COVERED, FIRST, Bins
from entworm.statistics.estimate import Estimate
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
def ladder(values, streams=1, length=1, **options):
    """Of values[bin, observable], the means of equal bins."""
    values = np.reshape(values, (len(values), -1))
    count = len(values)
    pooled = Pool({}, np.arange(count) * streams // count, np.full(count, length), length)
    return autocorrelation.ladder(pooled, (values - values.mean(axis=0)) / count, **options)


def test_bins_double_when_their_slots_run_out():
    slots = bins.capacity(16)
    values = np.arange(1.0, 2 * slots + 7)
    kept = recorded(values)
    assert (kept.length, kept.closed, kept.filled, kept.updates, kept.room) == (4, slots // 2 + 1, 2, len(values), 2)
    starts, empty = np.arange(0, len(values), 4), [0] * (slots // 2 - 2)
    assert list(kept.sums["x"][:, 0]) == [*np.add.reduceat(values, starts), *empty]
    assert list(kept.sums["x" + FIRST][:, 0]) == [*values[starts], *empty]


def test_large_tallies_get_fewer_bins():
    assert [bins.capacity(size) for size in (2**17, 2**17 + 1, 2**19, 2**30)] == [256, 128, 64, 32]
    kept = Bins.like({"small": np.zeros(4096), "large": np.zeros((3, 4096))})
    assert {name: sums.shape for name, sums in kept.sums.items()} == {
        "small": (128, 4096),
        "large": (128, 3, 4096),
        "small" + FIRST: (128, 4096),
    }
    assert isinstance(bins.capacity(2**19), int)


def upgraded():
    """Seven updates in bins of four that tallied x and `old`, then six that tallied x, `new` and `large`."""
    kept = Bins.like({"x": np.zeros(1), "old": np.zeros(1)})
    kept.length, kept.closed, kept.filled = 4, 1, 3
    for name in ("x", "old"):
        kept.sums[name][:2, 0], kept.sums[name + FIRST][:2, 0] = (4, 3), 1
    tally = {"x": np.zeros(1), "new": np.zeros((64, 64)), "large": np.zeros(4097)}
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
        assert sums[name].reshape(256, -1)[:, 0].tolist() == [*values, *[0] * 252]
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


def test_streams_are_pooled_at_the_longest_bin_length():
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
    ("streams", "closed", "entries", "length"),
    [
        (8, 128, 1, 1),
        (9, 128, 1, 2),
        (200, 8, 1, 1),
        (200, 9, 1, 2),
        (1, 200, 2**19, 4),
        (1, 65, 2**21, 4),
        (1, 101, 664444, 4),
    ],
)
def test_the_pool_is_bounded_in_bins_and_in_memory(streams, closed, entries, length, monkeypatch):
    monkeypatch.setattr(pool, "MEMORY", 2**28 // entries)  # as if each bin were so large
    stream = Bins({"x": np.ones((256, 1)), "x" + FIRST: np.arange(256.0)[:, None]}, closed=closed)
    assert pool.pool([stream] * streams).length == length
    step = math.ceil(streams * closed / 1024)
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
    samples, count = jackknife.samples(rows, updates), len(updates)
    assert samples == pytest.approx(mean - influence / np.sqrt((1 - share) * (1 - 1 / count)))
    assert jackknife.jackknife_error(samples) == pytest.approx(math.sqrt(count - 1) * samples.std(axis=0))


def test_a_lone_bin_has_no_error_and_a_constant_has_none_from_rounding():
    rows, updates = jackknife.leave_one_out(np.ones((1, 3))), np.array([5])
    assert rows.shape == (1, 3) and jackknife.samples(rows, updates).shape == (0, 3)
    assert np.isnan(jackknife.influences(rows, updates)).all()
    assert np.isnan(jackknife.jackknife_error(rows)).tolist() == [True] * 3
    assert jackknife.jackknife_error(np.full(7, 0.1)) == 0


def test_each_rung_has_the_variance_and_correlation_of_its_bins():
    values = np.random.default_rng(2).normal(size=(64, 2))
    rungs = ladder(values, streams=2, length=3)
    assert [rung.bins.length for rung in rungs] == [3, 6, 12]
    assert len(ladder(values, streams=32, fewest=2)) == 2  # no bin spans two streams
    for rung, count in zip(rungs, (64, 32, 16), strict=True):
        means = values.reshape(count, -1, 2).mean(axis=1) - values.mean(axis=0)
        assert rung.variance == pytest.approx(means.var(axis=0, ddof=1) / count)
        lag = sum((half[1:] * half[:-1]).sum(axis=0) for half in np.split(means, 2)) / (means**2).sum(axis=0)
        assert rung.correlation == pytest.approx((lag + (count - 2) / count**2) * count / math.sqrt(count - 2))
    assert autocorrelation.tau_int(0.5, 100.0, rungs[0], 1) == pytest.approx(0.25 * 192 / 200)
    assert autocorrelation.tau_int(0.5, 0.0, rungs[0], 1) == pytest.approx(0.25 * 96 / values[:, 1].var(ddof=1))


@pytest.mark.parametrize(
    ("tau_int", "shortest", "least", "most"), [(0.5, 1, 2, 4), (6, 1, 16, 64), (0.5, 5, 8, 8), (0.5, 99, 99, 99)]
)
def test_bins_for_a_fit_outlast_the_slowest_observable(tau_int, shortest, least, most):
    rng = np.random.default_rng(2)
    finest = ladder(np.column_stack([rng.normal(size=1024), autoregressive(rng, 1024, tau_int)]))[0]
    assert least <= autocorrelation.long_enough(finest, shortest) <= most


@pytest.mark.parametrize(
    ("count", "events", "rare"),
    [(256, 7, True), (256, 8, False), (64, 3, True), (64, 4, False), (70, 4, False), (74, 4, True)],
)
def test_rare_events_are_counted(count, events, rare):
    spikes = np.arange(count) % (count // events + (count % events > 0)) == 0
    assert spikes.sum() == events
    assert warnings.are_rare(ladder(spikes * 1.0)[0]) == rare


def test_the_shapes_of_a_drift_are_their_means_over_each_bin():
    progress = (np.arange(10_000) + 0.5) / 10_000
    shapes = np.transpose([progress, np.exp(-8 * progress), np.exp(-32 * progress)])
    found = warnings.drift_shapes(np.array([0, 10]), np.array([10, 30]), 40)
    assert found == pytest.approx(np.array([shapes[:2500].mean(axis=0), shapes[2500:].mean(axis=0)]), rel=1e-5)


def test_the_correlation_of_neighbours_weighs_unequal_bins():
    updates, influence = np.array([3, 4, 4, 4, 4, 6]), np.array([-3.0, -1, -2, 1, 1, 4])[:, None]
    rung = autocorrelation.rung(Pool({"influence": influence}, np.zeros(6, int), updates, 4))
    pairs = (12 + 3 * 16 + 24) / 25**2
    assert rung.correlation == pytest.approx((8 / 32 + pairs) / math.sqrt(pairs))


@pytest.mark.parametrize("masses", [(3.0, 0.05), (0.05, 3.0), (2.0, 2.0)])
def test_a_fit_finds_masses_far_apart(masses):
    t = np.arange(12)
    data = np.exp(-masses[0] * t) + np.exp(-masses[1] * (12 - t)) + 0.1
    data = data * (1 + np.array([0, 1e-6, -1e-6, 0])[:, None])
    assert exponentials.fit(exponentials.Form(12, 2, True), data, 1).masses[0] == pytest.approx(masses, rel=1e-4)


def test_warnings_from_a_value_and_from_round_trips():
    assert warnings.from_value(1.0, 0.1, False) == warnings.from_value(0.0, 0.0, True) == ""
    assert "never changed" in warnings.from_value(1.0, 0.0, False)
    assert "not determined" in warnings.from_value(1.0, math.nan, True)
    assert warnings.from_value(np.ones(3), np.zeros(3), False) == ""
    assert warnings.from_value(np.array([1, np.inf, 1]), np.ones(3), False).startswith("1 of 3 ")
    assert warnings.from_round_trips(20, 1) == ""
    assert warnings.from_round_trips(19, 1).endswith("(19 of 20)")
    assert warnings.from_round_trips(25, 30).endswith("(25 of 30)")


def test_an_estimate_prints_itself():
    assert str(Estimate(0.31264, 0.00241)) == "0.3126(24)"
    assert str(Estimate(np.ones(3), np.ones(3))) == "array of shape (3,)"


@pytest.mark.parametrize(("count", "constant"), [(1, False), (1, True), (2, False), (2, True)])
def test_each_sample_of_an_exponential_fit_is_its_own_least_squares_fit(count, constant):
    form, t, rng = exponentials.Form(16, count, constant), np.arange(16), np.random.default_rng(8)

    def decay(t, *parameters):
        masses, amplitudes = parameters[:count], parameters[count : 2 * count]
        ends = amplitudes[0] * np.exp(-masses[0] * t) + amplitudes[-1] * np.exp(-masses[-1] * (16 - t))
        return ends + sum(parameters[2 * count :])

    true = [*[0.3, 0.7][:count], *[2.0, 3.0][:count], *[0.5] * constant]
    data = jackknife.leave_one_out(decay(t, *true) * (1 + 0.03 * rng.normal(size=(6, 16))))
    data /= jackknife.leave_one_out(np.ones((6, 1)))
    assert exponentials.fit(form, 1e-9 * data, 2).masses == pytest.approx(exponentials.fit(form, data, 2).masses, 1e-4)
    found, times = exponentials.fit(form, data, 2), np.arange(2, 9 if count == 1 else 15)
    errors = jackknife.jackknife_error(data[1:, times])
    fits = np.array([optimize.curve_fit(decay, times, row[times], true, errors, ftol=1e-12)[0] for row in data])
    assert np.hstack([found.masses, found.amplitudes]) == pytest.approx(fits[:, : 2 * count], rel=1e-4)
    residuals = (data[:, times] - [decay(times, *each) for each in fits]) / errors
    covariance = 5 * np.cov(residuals[1:].T, bias=True)
    chi2, mean, variance = (residuals**2).sum(axis=1), covariance.trace(), 2 * (covariance**2).sum()
    assert found.quality == pytest.approx(chi2 / mean, rel=1e-3)
    assert found.p_value == pytest.approx(stats.gamma.sf(chi2[0], mean**2 / variance, scale=variance / mean), rel=1e-3)
    last = 6 - constant
    assert form.fits_from(last) and not form.fits_from(last + 1)


@pytest.mark.parametrize(("mass", "found"), [(0.02, 0.02), (5.0, 5.0), (-0.3, -1 / 8), (14.0, 12.0)])
def test_a_fitted_mass_stays_within_its_bounds(mass, found):
    t = np.arange(8)
    data = (np.exp(-mass * t) + 2 * np.exp(-0.5 * (8 - t)) if mass < 0 else np.cosh(mass * (t - 4))) * np.ones((4, 1))
    data *= 1 + np.array([0, 1e-3, -1e-3, 0])[:, None]
    assert exponentials.fit(exponentials.Form(8, 1 + (mass < 0), False), data, 1).masses[0, 0] == pytest.approx(
        found, rel=1e-4
    )
