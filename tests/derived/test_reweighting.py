"""Reweighting on histograms whose sums are exact and whose bins scatter a little, so that no pull hides a slip."""

import math
import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import expit, logsumexp

from entworm import Model, Point
from entworm.derived.mu_scans import curves
from entworm.derived.mu_scans.curves import MuScan, rise
from entworm.derived.mu_scans.reweighting import PointHistogram, overlap, rough_log_z
from entworm.derived.points.survey import measured
from entworm.derived.topics import curves as topic
from entworm.derived.topics import direct, maxwell
from entworm.physics.parts import leg_sums, parts
from entworm.results.point_result import ByCharge, PointResult
from entworm.results.summed import result_of
from entworm.statistics.blocks import Blocks
from entworm.statistics.by_charge import Histograms
from entworm.statistics.estimate import Estimate
from entworm.statistics.interpolation import Curve
from entworm.statistics.jackknife import as_samples, influences, leave_one_out
from entworm.statistics.scatter import ErrorMap
from exact import gas
from surveys import made_up, masses, survey

MODEL = Model(2, 0.5)
SLAB, BULK = Point("renyi", MODEL, (6, 2), 2, 0.0, 3, 2), Point("fixed", MODEL, (6, 2), 2)
CHARGES, UPDATES = 2 * np.arange(-23, 24), np.array([100, 100, 100, 100, 40])
STUDENT = 7 / 5  # on the variance from so few bins


def log_weights(point):
    """[state, K] at μ = 0. K has a width of about 5, and dH peaks near μ = 0.4."""
    states = np.arange(point.leg.length + 1)[:, None]
    return -(CHARGES**2) / 50 - states * (0.2 + 0.3 * np.exp(-((abs(CHARGES) - 10) ** 2) / 60))


def exact(point, mu):
    logs = log_weights(point) + mu * CHARGES
    log_z = logsumexp(logs, axis=1)
    mean = np.exp(logs - log_z[:, None]) @ CHARGES
    if not point.leg.length:
        return {"n": mean[0] / point.lattice.sites, "log_z": log_z[0] / point.lattice.sites}
    return {"dH": (log_z[0] - log_z[-1]) / 2, "dmu_dH": (mean[0] - mean[-1]) / 2}


def bins(point, seed, scatter=1e-4):
    """[bin, node, tries or chance, up or down, state]"""
    weights = np.exp(log_weights(point)).T
    tries = weights * np.exp(point.mu * CHARGES)[:, None]
    tries *= np.arange(1, tries.shape[1] + 1) / tries.sum(axis=0)
    up, down = (1 / (1 + weights / np.roll(weights, step, axis=1)) for step in (-1, 1))
    sums = np.stack([np.stack([tries, tries], 1), np.stack([tries * up, tries * down], 1)], 1)
    sums = sums if point.leg.length else sums[:, :1, :1]
    noise = np.random.default_rng(seed).normal(size=(len(UPDATES), *sums.shape))
    return sums * (UPDATES + 100 * scatter * (noise - noise.mean(axis=0)).T).T


@np.errstate(all="ignore")
def result(point, sums, updates=UPDATES, tau=2.0, warning="", rest=None):
    """With the point's own estimates, from the same bins."""
    rows = leave_one_out(sums)
    total, charged = rows.sum(axis=1), np.einsum("bk...,k->b...", rows, CHARGES)
    own = {"n": charged[:, 0, 0, 0] / total[:, 0, 0, 0] / point.lattice.sites}
    if point.leg.length:
        steps = {"dH": np.log(total), "dmu_dH": charged / total}
        chances = {name: x[:, 1] - x[:, 0] for name, x in steps.items()}
        own = {name: (x[:, 1, 1:] - x[:, 0, :-1]).sum(axis=1) / 2 for name, x in chances.items()}
    errors, estimates = ErrorMap.of(Blocks.in_a_row(updates), []), {}
    for name, x in own.items():
        deviations = math.sqrt(STUDENT) * errors(influences(x, updates))
        estimates[name] = Estimate(x[0], np.linalg.norm(deviations), tau, warning, as_samples(x[0], deviations))
    return PointResult(point, estimates, by_charge=ByCharge(Histograms(sums, -23, 2), updates, rest or {}))


def run(point, mu, scatter=1e-4, **options):
    point = replace(point, mu=mu)
    if not mu and point.leg.length:  # on the spins
        return made_up(point, {"dH": exact(point, 0)["dH"]}, 1.0)
    return result(point, bins(point, [round(1000 * abs(mu)), point.nt], scatter), **options)


def runs(point, *mus):
    return [run(point, mu) for mu in mus]


def curve(results, mus):
    return MuScan(survey(results), results[0].point).at(mus)


def by_point(noise):
    """The variance from each of two points. Each has two sources: its own estimates, and its sums by charge."""
    return [sum(each @ each for each in list(noise.values())[i : i + 2]) for i in (0, 2)]


def histogram(found):
    return PointHistogram.of(found, measured(found))


def brute_force_error(results, function):
    """Leave out each bin of each point, and do everything again."""
    whole, variance, shares = function(results), 0.0, UPDATES / UPDATES.sum()
    for j, found in enumerate(results):
        for b in range(len(UPDATES) if found.by_charge else 0):
            shorter = result(found.point, np.delete(found.by_charge.histograms.sums, b, 0), np.delete(UPDATES, b))
            tau = 2.0 * (1 - UPDATES[b] / UPDATES.sum())  # which keeps the point's weight in the mixture
            shorter = replace(shorter, estimates={name: replace(x, tau_int=tau) for name, x in found.estimates.items()})
            influence = (whole - function([*results[:j], shorter, *results[j + 1 :]])) * (1 - shares[b])
            variance += influence**2 / shares[b] / (len(UPDATES) - 1)
    return math.sqrt(STUDENT * variance)


@pytest.mark.parametrize("point", [SLAB, BULK])
@pytest.mark.parametrize(
    "mus", [(0.1, 0.3, 0.6), (-0.7, -0.5, -0.2, 0.0), (0.0, 0.2), (-0.1, 0.0, 0.2), (0.0, 0.2, 0.5)]
)
def test_the_curve_is_exact_over_its_range_and_absent_beyond(point, mus):
    inside = np.linspace(mus[0], mus[-1], 6).tolist()
    found = curve(runs(point, *mus), [mus[0] - 0.01, *inside, mus[-1] + 0.01])
    assert list(found) == inside
    for mu, values in found.items():
        assert list(values) == (["dH", "dmu_dH"] if point.kind == "renyi" else ["n"])
        for name, value in values.items():
            assert value.value == pytest.approx(exact(point, mu)[name], abs=1e-9) and not value.warnings


@pytest.mark.parametrize(("point", "name"), [(SLAB, "dH"), (SLAB, "dmu_dH"), (BULK, "n")])
def test_its_error_is_that_of_doing_everything_again(point, name):
    results = runs(point, 0.1, 0.3, 0.6)
    expected = brute_force_error(results, lambda some: curve(some, [0.4])[0.4][name].value)
    assert curve(results, [0.4])[0.4][name].error == pytest.approx(expected, rel=1e-3)


def test_the_mixture_weighs_points_by_their_independent_measurements():
    assert [histogram(run(BULK, 0.1, tau=tau)).independent for tau in (0.3, 0.8, 4, math.nan)] == [440, 275, 55, 440]
    assert histogram(run(SLAB, 0.1, tau=4)).independent == 55
    slow, quick = run(BULK, 0.1, 1e-2, tau=1e7), run(BULK, 0.3)
    assert curve([slow, quick], [0.3])[0.3]["n"].error == pytest.approx(quick.estimates["n"].error, rel=0.01)
    both = [histogram(each) for each in runs(BULK, 0.1, 0.3)]
    assert rough_log_z(both) == pytest.approx([0, 24 * (exact(BULK, 0.3)["log_z"] - exact(BULK, 0.1)["log_z"])])
    assert both[0].symmetrised().mean_charge == pytest.approx(both[0].mean_charge)
    assert both[0].reflected().mean_charge == pytest.approx(-2.5) and both[0].reflected().point.mu == -0.1


def test_two_equal_points_weigh_alike_halfway():
    """The Gaussian in K is symmetric about the middle, so mirrored bins give each point the same part of the error."""
    left = replace(BULK, mu=-0.2)
    sums = bins(left, 1)
    noise = curve([result(left, sums), result(replace(BULK, mu=0.2), sums[:, ::-1])], [0.0])[0.0]["n"].noise
    first, second = by_point(noise)
    assert first == pytest.approx(second, rel=1e-3)


def test_overlap_is_the_probability_in_common():
    a, b, c = (histogram(each) for each in runs(BULK, 0.0, 0.4, 0.56))
    assert overlap(a, b) == pytest.approx(np.minimum(a.distribution, b.distribution).sum())
    assert overlap(a, b) == pytest.approx(0.32, abs=0.01) and overlap(c, a) < 0.2 and overlap(a, a) == pytest.approx(1)


def test_overlap_tells_neighbouring_charges_apart():
    a, b = (SimpleNamespace(charges=np.arange(3), distribution=np.array(p)) for p in ([0.7, 0.2, 0.1], [0.1, 0.3, 0.6]))
    assert overlap(a, b) == pytest.approx(0.4)


def numbers_in(text):
    return [float(word) for word in re.findall(r"-?\d+\.\d+", text)]


def test_each_gap_has_its_reason():
    results = [*runs(SLAB, 0.0, 0.35, 0.45, 1.05, 1.1), made_up(replace(SLAB, mu=1.3), {"dH": 0.5, "dmu_dH": 0.1})]
    rows = {row["mu"]: row for row in topic.curves(survey(results))}
    known = [mu for mu, row in rows.items() if "dH" in row]
    assert known == [0, 0.35, 0.375, 0.4, 0.425, 0.45, 1.05, 1.0625, 1.075, 1.0875, 1.1, 1.3]
    assert [rows[mu]["warning"].code for mu in (0.175, 0.6, 1.2)] == ["coarse_grid", "coarse_grid", "no_sums_by_charge"]
    assert numbers_in(rows[0.175]["warning"])[0] == 0.35
    assert numbers_in(rows[0.6]["warning"]) == [0.45, 1.05, round(overlap(*map(histogram, results[2:4])), 2)]
    assert (
        rows[1.3]["dH"].value == 0.5
        and rows[1.3]["ell"] == 2
        and rows[0.4]["kind"] == "renyi"
        and rows[0.4]["scan"] == "test"
    )
    assert list(rows[0.4])[-3:] == ["mu", "dH", "dmu_dH"]
    mirrored = MuScan(survey(runs(SLAB, -0.35, 0.0)), SLAB)
    assert mirrored.gap(-0.1).code == "coarse_grid" and numbers_in(mirrored.gap(-0.1))[0] == -0.35
    beyond = [mirrored.gap(-0.4), mirrored.gap(0.1), MuScan(survey(runs(SLAB, 0.35)), SLAB).gap(0.1)]
    assert {each.code for each in beyond} == {"no_sums_by_charge"}


@pytest.mark.parametrize("filled", [1, 2])
def test_a_cell_needs_two_bins(filled):
    sums = bins(SLAB, 1)
    sums[filled:, :, 1, 0, 1] = 0
    found = result(replace(SLAB, mu=0.1), 1e-3 * sums)
    assert (histogram(found) is None) == (filled == 1)
    assert list(MuScan(survey([replace(run(SLAB, 0.1), by_charge=found.by_charge)]), SLAB).at([0.1])) == [0.1]


def test_a_warning_passes_on_where_its_point_matters():
    results = [run(BULK, 0.0, warning="drifts"), *runs(BULK, 0.3, 0.6)]
    found = curve(results, [0.0, 0.3, 0.35, 0.6])
    assert [bool(values["n"].warnings) for values in found.values()] == [True, True, True, False]


@pytest.mark.parametrize(("distance", "warning", "disagrees"), [(0.98, "", False), (-1.02, "", True), (2, "x", False)])
def test_a_point_far_from_the_curve_says_so(distance, warning, disagrees):
    first, second = runs(BULK, 0.1, 0.2)
    own = second.estimates["n"]
    second.estimates["n"] = replace(own, value=own.value + distance * curves.FARTHEST * own.error, warning=warning)
    warnings = curve([first, second], [0.2])[0.2]["n"].warnings
    assert any(each.code == "mismatch" for each in warnings) == disagrees


@pytest.mark.parametrize("as_rest", [False, True])
def test_a_measurement_without_sums_is_averaged_in_and_moves_its_surroundings(as_rest):
    results = runs(SLAB, 0.1, 0.3)
    here, near = (values["dH"] for values in curve(results, [0.3, 0.2]).values())
    extra = made_up(replace(SLAB, mu=0.3, thermalise=7), {"dH": here.value + here.error}, 2 * here.error)
    results = [results[0], run(SLAB, 0.3, rest=extra.estimates)] if as_rest else [*results, extra]
    found = curve(results, [0.3, 0.2])
    assert (found[0.3]["dH"] - here).value / here.error == pytest.approx(0.2)
    assert found[0.3]["dH"].error / here.error == pytest.approx(math.sqrt(0.8))
    assert (found[0.2]["dH"] - near).value / here.error == pytest.approx(0.2 * near.covariance(here) / here.error**2)


def test_a_warned_measurement_replaces_none_and_a_trusted_one_replaces_it():
    good, bad = Estimate(1.0, {"a": np.ones(1)}), Estimate(2.0, {"b": np.full(1, 0.1)}).with_warning("drifts")
    for first, second in ((good, bad), (bad, good), (good, good)):
        found = {0.1: {"n": first}}
        curves.count_in(found, 0.1, "n", second)
        assert found[0.1]["n"] is good


@pytest.mark.parametrize(("point", "name"), [(SLAB, "dH"), (BULK, "log_z")])
@pytest.mark.parametrize("mus", [(0.1, 0.3, 0.6), (0.0, 0.2), (-0.5, -0.2, 0.0)])
def test_the_rise_between_two_points_is_exact(point, name, mus):
    def between(results):
        return rise(survey(results), point, mus[0], mus[-1])

    results = runs(point, *mus, 0.9)
    assert between(results).value == pytest.approx(exact(point, mus[-1])[name] - exact(point, mus[0])[name])
    expected = brute_force_error(results[:-1], lambda some: between(some).value)
    assert between(results).error == pytest.approx(expected, rel=1e-3)


def test_log_z_rises_from_zero_without_a_run_there():
    found = rise(survey(runs(BULK, 0.2)), BULK, 0, 0.2)
    assert found.value == pytest.approx(exact(BULK, 0.2)["log_z"] - exact(BULK, 0)["log_z"])


def test_the_rise_is_not_tied_to_a_value_that_other_updates_share():
    extra = made_up(replace(SLAB, mu=0.3), {"dH": exact(SLAB, 0.3)["dH"]}, 1.0)
    whole = run(SLAB, 0.3, rest=extra.estimates)
    whole.estimates["dH"] = extra.estimates["dH"]
    found, alone = (rise(survey([run(SLAB, 0.1), last]), SLAB, 0.1, 0.3) for last in (whole, run(SLAB, 0.3)))
    assert found.error == pytest.approx(alone.error, rel=1e-3)


def test_a_rise_that_is_not_finite_is_a_gap(monkeypatch):
    monkeypatch.setattr(curves, "change_under_reweighting", lambda *_: Estimate(math.inf))
    assert rise(survey(runs(BULK, 0.1, 0.3)), BULK, 0.1, 0.3) is None


def test_the_rise_knows_that_it_shares_its_bins_with_the_points():
    def residual(results):
        data = survey(results)
        first, last = (data.best[each.point]["dH"] for each in results)
        return last - first - rise(data, SLAB, 0.1, 0.3)

    def again(results):
        return residual([result(r.point, r.by_charge.histograms.sums, r.by_charge.updates) for r in results]).value

    results = runs(SLAB, 0.1, 0.3)
    total = residual(results)
    own = np.hypot(*(each.estimates["dH"].error for each in results))
    alone = rise(survey(results), SLAB, 0.1, 0.3).error
    assert total.error == pytest.approx(brute_force_error(results, again), rel=0.01)
    assert total.error != pytest.approx(math.hypot(own, alone), rel=0.02)


def test_no_rise_crosses_a_gap_and_it_has_the_warnings_of_the_slope():
    data = survey([*runs(SLAB, 0.0, 0.35, 1.05), run(SLAB, 0.45, warning="drifts"), made_up(replace(SLAB, mu=0.3), {})])
    assert [rise(data, SLAB, *ends) for ends in [(0, 0.35), (0.3, 0.35), (0.45, 1.05), (0.1, 0.2)]] == [None] * 4
    assert {each.origin.split()[0] for each in rise(data, SLAB, 0.35, 0.45).warnings} == {"dmu_dH"}
    assert rise(survey([run(BULK, 0.1, warning="drifts"), run(BULK, 0.2)]), BULK, 0.1, 0.2).warnings


def peak(results):
    (row,) = topic.peaks(survey(results))
    return row


# The curvature is the mean between the rows on either side. That costs the error 4% if they are 0.05 apart.
@pytest.mark.parametrize(("between", "tolerance"), [(topic.BETWEEN, 0.04), (7, 0.01)])
def test_the_peak_and_its_errors(between, tolerance, monkeypatch):
    monkeypatch.setattr(topic, "BETWEEN", between)
    place = brentq(lambda mu: exact(SLAB, mu)["dmu_dH"], 0.2, 0.8)
    results = runs(SLAB, 0.1, 0.3, 0.5, 0.7)
    row = peak(results)
    assert row["mu_peak"].value == pytest.approx(place, abs=2e-5) and not row["mu_peak"].warnings
    assert row["dH_peak"].value == pytest.approx(exact(SLAB, place)["dH"], abs=1e-6)
    assert row["mu_peak"].error == pytest.approx(
        brute_force_error(results, lambda some: peak(some)["mu_peak"].value), rel=tolerance
    )
    assert not list(topic.peaks(survey([*runs(SLAB, 0.1, 0.2), *runs(BULK, -0.1, 0.1)])))


def test_an_uncertain_peak_has_one_warning_for_each_reason():
    """The first scan has a gap, the second is too flat within its errors, and the third has two peaks."""
    cases = [((0.3, 0.5, 1.15), 1e-4), ((0.3, 0.5), 0.3), ((-0.5, -0.2, 0.2, 0.5), 0.02)]
    found = [peak([run(SLAB, mu, scatter) for mu in mus])["mu_peak"].warnings for mus, scatter in cases]
    assert [each.code for (each,) in found] == ["coarse_grid", "doubtful_peak", "doubtful_peak"]
    assert found[1] != found[2]


def test_the_deviation_from_the_maxwell_relation_is_the_ratio_of_its_sides():
    cold = replace(BULK, nt=6)
    results = [*runs(SLAB, 0.1, 0.2, 0.3), *runs(BULK, 0.1, 0.3)]
    (row,) = maxwell.deviations(survey([*results, made_up(replace(cold, mu=0.2), {"n": 0.04})]))
    right = 2 * (exact(BULK, 0.2)["n"] - 0.04) / (1 / 2 - 1 / 6)
    assert (row["mu"], row["deviation"].value) == (0.2, pytest.approx(exact(SLAB, 0.2)["dmu_dH"] / right - 1))


def test_the_free_deviation_needs_a_gap_and_a_signal():
    model = Model(2, 0.27, 0.0)
    data, narrow = survey([masses(gas.mass(model, 3), model=model)]), Point("renyi", model, (6, 3), 2, 0.4, 2, 0)
    expected = gas.slab(narrow)["dmu_dH"] / 3 / gas.state(model, (4, 4), 2, 0.4)["dmu_s_r"] - 1
    assert maxwell.free_deviation(data, narrow, (4, 4)) == pytest.approx(expected, abs=2e-4)
    data = survey([masses(0.5, model=MODEL)])
    assert [maxwell.free_deviation(data, replace(SLAB, mu=mu), (4, 4)) for mu in (0.0, 0.5, 2.0)] == [None] * 3


def test_the_direct_path_in_mu_is_reweighted_if_both_lattices_are():
    cold, mus = replace(BULK, nt=6), (0.1, 0.2, 0.3)
    rises = [exact(each, 0.3)["log_z"] - exact(each, 0.1)["log_z"] for each in (BULK, cold)]
    results = [*runs(BULK, *mus), *runs(cold, *mus)]
    step = direct.along_mu(survey(results), BULK, cold.nt).integral(0.1, 0.3)
    assert (step.value, step.systematic) == pytest.approx((3 * (rises[0] - rises[1]), 0))
    errors = [rise(survey(results), each, 0.1, 0.3).error for each in (BULK, cold)]
    assert step.error == pytest.approx(3 * math.hypot(*errors))  # n is linear here, so a cubic has the same value
    results[-1] = replace(results[-1], by_charge=None)
    assert direct.along_mu(survey(results), BULK, cold.nt).integral(0.2, 0.3).shifts


def test_an_entropy_is_the_sum_of_its_legs():
    def boxes(length):
        return [{"at": [0, 0], "size": [length, 2]}]

    whole = Point("entropy", MODEL, (6, 2), 2, replicas=3, region=boxes(3))
    for point, names in ((whole, ["H"]), (replace(whole, base=boxes(1)), ["dH", "dmu_dH"])):
        points = [replace(point, mu=mu) for mu in (0.1, 0.3)]
        legs = {leg: run(leg, leg.mu) for each in points for leg in parts(each)}
        (values,) = topic.curve(survey(result_of(each, legs) for each in points), points[0], [0.2]).values()
        (weights,) = leg_sums(points[0]).values()
        expected = [sum(n * exact(leg, 0.2)[name] for leg, n in weights.items()) for name in ("dH", "dmu_dH")]
        assert {name: x.value for name, x in values.items()} == pytest.approx(dict(zip(names, expected, strict=False)))


def test_an_integral_takes_reweighted_steps_whole_and_only_whole():
    line = Curve({x: Estimate(x) for x in (0.0, 1.0, 2.0)}, area=lambda a, b: Estimate(10 * b))
    assert (line.integral(0, 2).value, line.integral(0.5, 2).value) == pytest.approx((30, 20.375))


def test_the_bridge_between_two_points_is_bennetts():
    """Mirrored bins about μ = 0 then give each point the same part of the error."""
    left = replace(BULK, mu=-0.2)
    sums = bins(left, 1)
    results = [result(left, sums), result(replace(BULK, mu=0.2), sums[:, ::-1])]
    first, second = by_point(rise(survey(results), BULK, -0.2, 0.2).noise)
    fermi = leave_one_out(sums[..., 0, 0, 0]) @ np.transpose([expit(0.4 * CHARGES), np.ones(len(CHARGES))])
    rows = np.log(fermi[:, 0] / fermi[:, 1]) / 24
    expected = STUDENT * (influences(rows, UPDATES) ** 2 @ (440 / UPDATES)) / 4
    assert [first, second] == pytest.approx([expected] * 2, rel=1e-3, abs=0)


def test_a_mirrored_point_has_the_weight_of_both_signs():
    plain = histogram(run(BULK, 0.2))
    assert np.exp(plain.symmetrised().log_weight(CHARGES)) == pytest.approx(np.cosh(0.2 * CHARGES))
    assert histogram(run(BULK, -0.2)).mean_charge == pytest.approx(-5)


def test_a_huge_log_z_overflows_nothing():
    def far(mu):
        found = run(BULK, mu)
        return replace(
            found, by_charge=replace(found.by_charge, histograms=replace(found.by_charge.histograms, first=9000))
        )

    assert curve([far(0.1), far(0.3)], [0.2])[0.2]["n"].value == pytest.approx((5 + 2 * 9023) / 24)


def test_rows_need_a_measurement_and_a_deviation_needs_no_scan():
    unmeasured = PointResult(replace(SLAB, mu=0.7))
    assert max(row["mu"] for row in topic.curves(survey([*runs(SLAB, 0.1, 0.2), unmeasured]))) == 0.2
    alone = [run(SLAB, 0.2), run(BULK, 0.2), made_up(replace(BULK, nt=6, mu=0.2), {"n": 0.04})]
    assert len(list(maxwell.deviations(survey(alone)))) == 1


def test_peaks_pass_over_points_without_a_slope_and_over_densities():
    bare = made_up(replace(SLAB, mu=1.2), {"dH": 0.1})
    assert peak([*runs(SLAB, 0.3, 0.5), bare, *runs(BULK, 0.1, 0.2)])["dH_peak"].value > 0.1


def test_a_peak_beside_a_gap_is_guessed_from_the_rows():
    """Its two points have no sums by charge, so there is no curve between them."""
    known = {mu: measured(replace(run(SLAB, mu), by_charge=None)) for mu in (0.3, 0.5)}
    data = survey(replace(run(SLAB, mu), by_charge=None) for mu in known)
    row = topic.peak(data, replace(SLAB, mu=0.3), known, 0.3, 0.5, has_gaps=True)
    assert row["dH_peak"] is known[0.3]["dH"] and 0.3 < row["mu_peak"].value < 0.7
