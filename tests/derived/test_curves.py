"""Curves in μ from real chains of the free model, against its exact values between the simulated μ."""

import csv
import functools
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import chi2

import entworm
from entworm import Model, Point, Region
from entworm.derived.mu_scans.curves import MuScan, rise
from entworm.derived.sheets import flatten, read_sheet
from entworm.derived.tables import table_files
from entworm.derived.topics import curves, direct, maxwell, mixed_derivative
from entworm.report import report
from entworm.results.pooling import merge
from entworm.sampling.chain import Chain
from entworm.statistics.estimate import Estimate
from exact import cuts, free, gas, rotor
from pulls import assert_agrees
from running import run_chain, simulate_point
from surveys import masses, survey

MODEL = Model(2, 0.27, 0.0)
SLAB, BULK = Point("renyi", MODEL, (6, 3), 2, 0.0, 2, 2), Point("fixed", MODEL, (40, 40), 2)


@functools.cache
def run(point, mu, updates, seed=1):
    return simulate_point(replace(point, mu=mu), updates, seed=seed)


def scan(point, mus, updates, seed=1):
    return [run(point, mu, updates, seed) for mu in mus]


def exact(point, mu):
    return (gas.slab if point.replicas > 1 else gas.plain)(replace(point, mu=mu))


def rows_of(results):
    return {row["mu"]: row for row in curves.curves(survey(results))}


@pytest.mark.parametrize("sign", [1, -1])
def test_a_slab_follows_the_exact_curve_from_mu_0(sign):
    results = scan(SLAB, [sign * mu for mu in (0.0, 0.2, 0.4, 0.6)], 4000)
    rows = rows_of(results)
    assert list(rows) == sorted(round(sign * 0.05 * i, 2) for i in range(13))
    for mu, row in rows.items():
        assert_agrees(row, exact(SLAB, mu), {"dH": 0.004, **({"dmu_dH": 0.025} if mu else {})})
        assert "n" not in row and not flatten(row)["warning"]
    assert abs(rows[0]["dmu_dH"].value) < 1e-9
    assert rows[sign * 0.4]["dH"].error < 0.6 * results[2].estimates["dH"].error


@pytest.mark.long
def test_a_density_follows_the_exact_curve_on_nodes_that_are_shared():
    results = scan(BULK, [0.3, 0.33, 0.37], 2000)
    assert all(result.by_charge.histograms.spacing > BULK.nt for result in results)
    rows = rows_of(results)
    for mu, row in rows.items():
        assert_agrees(row, exact(BULK, mu), {"n": 3e-4})
    written = csv.DictReader(table_files({"curves": list(rows.values())})["curves.csv"].decode().splitlines())
    assert [(row["dH"], row["dmu_dH"]) for row in written] == [("", "")] * 9


@pytest.mark.long
def test_a_charged_source_and_three_replicas():
    point = Point("renyi", Model(2, 0.27, 0.0, (0.3,)), (4, 2), 3, 0.0, 3, 1)
    for mu, row in rows_of(scan(point, [0.3, 0.45], 6000)).items():
        assert_agrees(row, free.renyi(replace(point, mu=mu)), {"dH": 0.004, "dmu_dH": 0.03})


def test_a_lone_point_is_its_own_curve():
    result = run(SLAB, 0.4, 4000)
    for name, value in MuScan(survey([result]), SLAB).at([0.4])[0.4].items():
        assert value.value == pytest.approx(result.estimates[name].value, rel=1e-4)
        # The curve's error comes from 24 to 48 bins, so it is itself uncertain by 10 to 15%.
        assert value.error == pytest.approx(result.estimates[name].error, rel=0.35)


def test_too_little_overlap_is_a_gap_that_says_so():
    results = scan(BULK, [0.3, 0.33, 0.55], 2000)
    rows = rows_of(results)
    assert ["n" not in row for row in rows.values()] == [False] * 5 + [True] * 3 + [False]
    assert "μ=0.33 and 0.55 overlap too little" in rows[0.44]["warning"]
    assert rise(survey(results), BULK, 0.33, 0.55) is None


def test_a_chain_that_began_without_them_counts_whole():
    point = replace(SLAB, mu=0.4)
    chain = Chain.resume(replace(run_chain(point, 16_384).snapshot(), by_charge=None))
    while chain.bins.updates < 20_480:
        chain.advance(until=20_480)
    result = merge([chain.snapshot()])
    assert result.by_charge.updates.sum() == 4096
    found, own = MuScan(survey([result]), point).at([0.4])[0.4]["dH"], result.estimates["dH"]
    assert found.error == pytest.approx(own.error, rel=0.25) and abs(found.value - own.value) < own.error / 2
    assert not merge([chain.snapshot()], drop=0.85).by_charge.rest


def test_an_entropy_is_the_sum_of_its_legs():
    square = Region.of_boxes((6, 3), [{"at": [0, 0], "size": [2, 2]}])
    point = Point("entropy", MODEL, (6, 3), 2, 0.0, 2, region=square)
    for mu, row in rows_of(scan(point, [0.3, 0.5], 3000)).items():
        assert_agrees(row, {"H": cuts.entropy(replace(point, mu=mu), square)}, {"H": 0.008})


@pytest.mark.long
def test_integrals_have_no_error_from_a_coarse_grid():
    mus = [0.0, 0.3, 0.6]
    for row in mixed_derivative.mixed_derivative(survey(scan(SLAB, mus, 30_000))):
        slope = (exact(SLAB, row["mu_next"])["dH"] - exact(SLAB, row["mu"])["dH"]) / 0.3
        assert_agrees(row, {"from_n": slope, "difference": 0}, {"from_n": 0.005, "difference": 0.01})
        assert row["from_n"].systematic == 0
    plain = [result for nt in (2, 4) for result in scan(Point("fixed", MODEL, (6, 3), nt), mus[1:], 30_000)]
    area = direct.along_mu(survey(plain), plain[0].point, 4).integral(0, 0.6)
    expected = gas.state(MODEL, (6, 3), 2, 0.6)["s_r"] - gas.state(MODEL, (6, 3), 2, 0.0)["s_r"]
    assert_agrees({"s_r": area}, {"s_r": expected}, {"s_r": 0.02 * expected})
    assert area.systematic == 0


@pytest.mark.long
def test_the_mixed_derivatives_can_disagree():
    """Here the last point has another κ than it claims."""
    wrong = run(replace(SLAB, model=replace(MODEL, kappa=0.28)), 0.6, 30_000)
    results = [*scan(SLAB, [0.0, 0.3], 30_000), replace(wrong, point=replace(SLAB, mu=0.6))]
    good, bad = (row["difference"] for row in mixed_derivative.mixed_derivative(survey(results)))
    assert abs(good.value) < 4 * good.error and bad.value > 6 * bad.error


@pytest.mark.long
def test_the_deviation_from_the_maxwell_relation_is_that_of_the_free_field():
    narrow = replace(SLAB, ell=0)
    plain = [result for nt in (2, 4) for result in scan(Point("fixed", MODEL, (6, 3), nt), [0.3, 0.6], 30_000)]
    m0 = masses(gas.mass(MODEL, 3), model=MODEL)
    rows = list(maxwell.deviations(survey([*scan(narrow, [0.3, 0.6], 10_000), *plain, m0])))
    assert len(rows) == 2
    for row in rows:
        expected = exact(narrow, row["mu"])["dmu_dH"] / 3 / gas.state(MODEL, (6, 3), 2, row["mu"])["dmu_s_r"] - 1
        assert row["free_deviation"] == pytest.approx(expected, abs=2e-4) and expected > 0.06  # a narrow slab
        assert_agrees(row, {"deviation": expected}, {"deviation": 0.04})


def test_the_tables_of_a_run_and_its_peak(tmp_path):
    point = Point("renyi", Model(2, 1.0), (2,), 4, 0.0, 2, 1)
    slab = {"kind": "renyi", "space": [2], "nt": 4, "ell": 1, "stop": {"updates": 10_000}}
    entworm.run({"model": {"N": 2, "kappa": 1.0}, "scans": {"a": {**slab, "mu": [0.2, 0.35, 0.5, 0.65]}}}, tmp_path)
    report(tmp_path)
    header = (tmp_path / "tables/curves.csv").read_text().partition("\n")[0]
    assert ",mu,dH,dH_error,dmu_dH,dmu_dH_error,n,n_error,dH_point," in header and header.endswith(",warning")
    assert len(read_sheet(tmp_path / "tables/curves.csv")) == 13 and (tmp_path / "figures/curves.png").exists()
    (peak,) = read_sheet(tmp_path / "tables/peaks.csv")
    top = minimize_scalar(lambda mu: -rotor.renyi(replace(point, mu=mu), 14)["dH"], bounds=(0.2, 0.6))
    found = {name: Estimate(peak[name], peak[f"{name}_error"]) for name in ("mu_peak", "dH_peak")}
    assert_agrees(found, {"mu_peak": top.x, "dH_peak": -top.fun}, {"mu_peak": 0.004, "dH_peak": 0.003})
    assert "warning" not in peak


@pytest.mark.long
@pytest.mark.parametrize(
    ("point", "mus", "updates", "between"),
    [
        (SLAB, [0.0, 0.2, 0.4, 0.6], 600, [0.1, 0.3, 0.55]),
        (replace(BULK, space=(20, 20)), [0.3, 0.48], 1000, [0.345, 0.39]),  # near the least overlap
    ],
)
def test_pulls_over_seeds_have_unit_width(point, mus, updates, between):
    seeds, pulls = 100, {}
    for seed in range(seeds):
        results = scan(point, mus, updates, seed)
        for mu, values in MuScan(survey(results), point).at(between).items():
            for name, value in values.items():
                pulls.setdefault((name, mu), []).append((value.value - exact(point, mu)[name]) / value.error)
        for row in mixed_derivative.mixed_derivative(survey(results)):
            pulls.setdefault(("mixed", row["mu"]), []).append(row["difference"].value / row["difference"].error)
    assert pulls
    for where, each in pulls.items():
        print(where, len(each), f"mean {np.mean(each):+.2f}, width {np.sqrt(np.mean(np.square(each))):.2f}")
        assert len(each) == seeds and abs(np.mean(each)) < 0.4
        assert chi2.ppf(1e-4, seeds) < np.sum(np.square(each)) < chi2.isf(1e-4, seeds)


def test_bundles_of_a_fine_grid_lose_nothing(monkeypatch):
    results, mus = scan(SLAB, [round(0.2 + 0.008 * i, 3) for i in range(51)], 256), [0.2, 0.3, 0.4, 0.5, 0.6]
    apart = {}
    for most in (100, 10):
        monkeypatch.setattr("entworm.derived.mu_scans.bundles.MOST_APART", most)
        apart[most] = MuScan(survey(results), SLAB).at(mus)
    for mu, row in apart[10].items():
        assert_agrees(row, exact(SLAB, mu), {"dH": 0.004, "dmu_dH": 0.03})
        assert len(row["dH"].noise) < 0.2 * len(apart[100][mu]["dH"].noise)
        for name, whole in apart[100][mu].items():
            assert row[name].error == pytest.approx(whole.error, rel=0.2)


@pytest.mark.long
def test_pulls_of_bundles_over_30_seeds():
    grid, mus, pulls = [round(0.2 + 0.008 * i, 3) for i in range(51)], [0.21, 0.59], []
    for seed in range(30):
        curve = MuScan(survey(simulate_point(replace(SLAB, mu=mu), 256, seed=seed) for mu in grid), SLAB).at(mus)
        pulls += [[(x.value - exact(SLAB, mu)[name]) / x.error for name, x in curve[mu].items()] for mu in mus]
        assert all(each["dH"].error < 0.004 for each in curve.values())
    print(np.mean(pulls, axis=0), np.std(pulls, axis=0))
    assert abs(np.mean(pulls, axis=0)).max() < 3.5 / 60**0.5 and abs(np.std(pulls, axis=0) - 1).max() < 3.5 / 120**0.5
