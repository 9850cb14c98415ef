"""The density's error is honest, and it warns only if it is not."""

import math
from dataclasses import replace

import numpy as np
import pytest

from entworm import Model, Point
from entworm.derived.mu_scans.curves import MuScan
from entworm.results.pooling import merge
from entworm.statistics.by_charge import Window
from exact import free
from pulls import assert_agrees
from running import is_stuck, run_chain, simulate, simulate_on_hybrid, simulate_point
from surveys import survey

LIGHT = Point("fixed", Model(2, 0.47, 0), (8,), 8, mu=0.42)
PAPER = Point("renyi", Model(4, 1.2, sources={3: 0.2}), (36, 12), 5, 0.54, 2, 17)


def test_a_light_fields_density_is_right_where_its_long_tail_was_missed():
    assert free.fixed(LIGHT)["n"] == pytest.approx(0.145388, abs=1e-6)
    assert_agrees(simulate(LIGHT, 1500, seed=248), {"n": 0.145388}, {"n": 0.008})


@pytest.mark.long
def test_the_pulls_of_that_density_have_no_long_tail():
    found = [simulate(LIGHT, 1500, seed)["n"] for seed in range(700)]
    pulls = np.array([(each.value - 0.145388) / each.error for each in found if not each.warning])
    print(
        f"{len(pulls)} quiet, width {pulls.std():.2f}, {np.mean(abs(pulls) > 3):.2%} beyond 3, worst {pulls.min():.1f}"
    )
    assert len(pulls) > 0.98 * len(found) and np.mean(abs(pulls) > 3) < 0.01 and abs(pulls).max() < 5


@pytest.mark.parametrize("copies_apart", [True, False], ids=["format 4", "format 3"])
def test_a_curve_has_the_error_that_the_copies_give_its_point(copies_apart):
    """The second half of the copies is given a higher charge, in the tallies and in the sums by charge alike."""
    snapshot = run_chain(LIGHT, 1536, seed=397).snapshot()
    before = merge([snapshot]).estimates["n"]
    sums, resolved = snapshot.by_copy.sums, snapshot.by_charge
    sums["charge"][..., 4:] += 0.1 * sums["charge"][..., 4:]
    sums["charge"][..., :4] -= 0.1 * sums["charge"][..., :4]
    if not copies_apart:
        resolved.closed = replace(resolved.closed, sums=np.moveaxis(resolved.closed.sums, -1, 0))
        resolved.closed = replace(resolved.closed, sums=np.concatenate(resolved.closed.sums)[..., None])
        resolved.open, resolved.length = Window(resolved.open.sums[..., :1], resolved.open.grid), resolved.length // 8
    result = merge([snapshot])
    own = result.estimates["n"]
    (curve,) = MuScan(survey([result]), LIGHT).at([LIGHT.mu])[LIGHT.mu].values()
    assert own.error > 1.2 * before.error and curve.error == pytest.approx(own.error, rel=1e-3)
    assert (curve - own).error < 1e-3 * own.error


def test_two_points_curve_is_no_surer_than_both_together():
    points = [replace(LIGHT, mu=mu) for mu in (0.40, 0.42)]
    results = [simulate_point(point, 1500, seed=397) for point in points]
    curve = MuScan(survey(results), LIGHT).at([0.42])[0.42]
    assert_agrees(curve, {"n": 0.145388}, {"n": 0.008})
    assert 1 / curve["n"].error ** 2 < sum(1 / result.estimates["n"].error ** 2 for result in results)


def test_the_sums_by_charge_keep_each_copy_apart():
    snapshot = run_chain(LIGHT, 512).snapshot()
    histograms, _ = snapshot.by_charge.after(0)
    charges = histograms.charges @ histograms.sums.sum(axis=0)[:, 0, 0, 0]
    assert charges == pytest.approx(snapshot.by_copy.sums["charge"].sum(axis=0)[0], rel=1e-6)


def test_copies_that_are_never_measured_do_not_pass_for_agreeing():
    found = simulate_point(Point("renyi", Model(2, 1), (16,), 8, mu=9, ell=4), 2784, seed=1).estimates["dH"]
    assert is_stuck(found, "copies")
    snapshot = run_chain(Point("renyi", Model(2, 0.9), (4,), 3, 0.4, 2, 1, thermalise=32), 512).snapshot()
    begun = run_chain(snapshot.point, 1, stream=1).snapshot()
    begun.by_copy.sums["visits"][..., :4] = 0
    assert not merge([snapshot, begun]).estimates["dH"].warning
    snapshot.by_copy.sums["visits"][..., 3] = 0
    assert is_stuck(merge([snapshot]).estimates["dH"], "1 of 8")


@pytest.mark.parametrize("kappa", [0.1, 0.35, 0.5, 0.65])
def test_what_symmetry_fixes_or_nobody_asked_for_is_silent_and_has_an_honest_error(kappa):
    point = Point("fixed", Model(2, kappa), (8,), 8)
    exact = simulate_on_hybrid(point, 200_000, seed=100)["winding2"]
    for seed in range(10):
        found = simulate_on_hybrid(point, 2000, seed)
        assert not any(each.warning for each in simulate(point, 2000, seed).values())
        assert not any(each.warning for each in found.values())
        assert_agrees(found, {"winding2": (exact.value, exact.error)}, {"winding2": 0.005})


@pytest.mark.long
@pytest.mark.parametrize(("nt", "mu", "seeds"), [(5, 0.54, 30), (8, 0.5, 30), (10, 0.42, 50)])
def test_the_papers_slab_near_the_onset_is_silent_and_scatters_as_it_says(nt, mu, seeds):
    runs = [
        simulate_point(replace(PAPER, nt=nt, mu=mu), seconds=5, seed=seed).estimates for seed in range(100, 100 + seeds)
    ]
    for name in ("dH", "n_ell", "dmu_dH"):
        values, errors = np.transpose([(run[name].value, run[name].error) for run in runs if not run[name].warning])
        pulls = (values - values.mean()) / errors
        print(f"{name}: {len(pulls)} of {seeds} quiet, width {pulls.std(ddof=1):.2f}, worst {abs(pulls).max():.1f}")
        assert len(pulls) >= seeds - 1 and abs(pulls.std(ddof=1) - 1) < 3 / math.sqrt(2 * seeds)
        assert errors.mean() < {"dH": 0.03, "n_ell": 0.1 * values.mean(), "dmu_dH": 3}[name]


def test_a_direction_that_symmetry_averages_away_is_silent_but_has_the_scatter_of_the_copies():
    snapshot = run_chain(Point("fixed", Model(4, 0.5), (4,), 4), 1024).snapshot()
    offsets = np.linspace(-1, 1, 8)
    snapshot.by_copy.sums["phi"][:, 2] += 16 * offsets * snapshot.by_copy.sums["count"][:, 0]
    found = merge([snapshot]).estimates["phi3"]
    assert not found.warning and found.error == pytest.approx(math.sqrt(7 / 5 / 8) * offsets.std(ddof=1), rel=0.05)
