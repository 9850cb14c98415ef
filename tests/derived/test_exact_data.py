"""The derived physics, fed with the free model's exact values."""

import math

import numpy as np
import pytest

from entworm.derived.thermal import scales
from entworm.derived.topics import comparison, densities, direct, equation_of_state, maxwell, mixed_derivative, slabs
from entworm.statistics.covariance import chi_squared
from exact import gas
from surveys import KAPPAS, M0, MODEL, MUS, SPACE, bulk, exact, made_up, only, slab, survey


def plain_grid(r):
    densities = [bulk(nt, mu) for nt in (2, 2 * r) for mu in MUS[1:]]
    return densities + [bulk(nt, 0.0, kappa) for nt in (2, 2 * r) for kappa in KAPPAS]


def ideal_slabs(nts, mu, r=2):
    """What an infinitely wide slab would give."""
    for nt in nts:
        ideal = gas.state(MODEL, SPACE, nt, mu, r)
        values = {"s_r": ideal["s_r"], "dH": 3 * ideal["s_r"], "dmu_dH": 3 * ideal["dmu_s_r"]}
        yield made_up(slab(nt, mu, replicas=r), values, error=1e-14)


def test_the_mixed_derivatives_are_compared_like_with_like():
    data = survey(exact(slab(4, mu) for mu in MUS))
    rows = list(mixed_derivative.mixed_derivative(data))
    assert len(rows) == len(MUS) - 1
    for row in rows:
        assert abs(row["difference"].value) <= row["difference"].systematic
        assert row["from_n"].value == pytest.approx(row["from_dH"].value, rel=3e-3)
    for row in mixed_derivative.mu_integral(data):
        assert row["integrated"].value == pytest.approx(row["dH"].value, rel=1e-3)


def test_the_chi_squared_of_the_mixed_derivatives_is_calibrated_and_sees_a_fault():
    rng, points = np.random.default_rng(3), [slab(4, mu) for mu in MUS]

    def check(results):
        return chi_squared([row["difference"] for row in mixed_derivative.mixed_derivative(survey(results))])

    trials = [check(exact(points, error=0.01, rng=rng)) for _ in range(100)]
    assert {dof for _, dof, _ in trials} == {6}
    assert np.mean([chi2 for chi2, _, _ in trials]) == pytest.approx(6, abs=4 * math.sqrt(12 / 100))
    faulty = [made_up(one.point, {"dH": one.estimates["dH"].value, "dmu_dH": 0.0}, 0.005) for one in exact(points)]
    assert check(faulty)[2] < 1e-6


@pytest.mark.parametrize("r", [2, 3])
def test_the_maxwell_relation_and_the_direct_test(r):
    data = survey(exact([*(slab(2, mu, replicas=r) for mu in (0.0, 0.3, 0.45)), *plain_grid(r)]))
    row, ideal = only(maxwell.maxwell(data), mu=0.3), gas.state(MODEL, SPACE, 2, 0.3, r)
    assert row["thermal"].value == pytest.approx(ideal["dmu_s_r"], rel=1e-5)
    assert row["entanglement"].value == pytest.approx(ideal["dmu_s_r"], rel=5e-3)
    rows = list(direct.direct(data))
    assert len(rows) == 3
    for row in rows:
        s_r = gas.state(MODEL, SPACE, 2, row["mu"], r)["s_r"]
        assert abs(row["direct"].value - s_r) <= row["direct"].systematic < 0.02 * s_r
    assert (rows[1]["direct"] - rows[0]["direct"]).systematic < 0.1 * rows[0]["direct"].systematic
    assert f"nt = 2 and {2 * r} (κ = 0.27) at μ = 0.45" in next(maxwell.gaps(data))


def test_no_path_is_made_up():
    far_from_zero = [bulk(nt, 0.0, kappa) for nt in (2, 4) for kappa in KAPPAS[-3:]]
    stops_short = [bulk(nt, 0.0, kappa) for nt in (2, 4) for kappa in KAPPAS[:-1]]
    for points in (far_from_zero, stops_short):
        assert not list(direct.direct(survey(exact([slab(), *points]))))
    assert not list(direct.direct(survey(exact([slab(mu=0.7), *plain_grid(2)]))))


@pytest.mark.parametrize("r", [2, 3])
@pytest.mark.parametrize("mu", [0.0, -0.4])
def test_the_equation_of_state(r, mu):
    tops = range(3, 9)
    data = survey(ideal_slabs({nt * r**rung for nt in tops for rung in range(2)}, mu, r))
    rows = list(equation_of_state.equation_of_state(data))
    assert {row["nt"] for row in rows} >= set(tops)
    for row in rows[: len(tops)]:
        ideal = gas.state(MODEL, SPACE, row["nt"], mu, r)
        for name in ("p", "s", "epsilon"):
            assert abs(row[name].value - ideal[name]) <= 3 * math.hypot(row[name].error, row[name].systematic)
            assert row[name].value == pytest.approx(ideal[name], rel=0.01)


def test_the_plateau():
    def rows(values):
        results = (made_up(slab(ell=ell), {"dH": value}, 0.01) for ell, value in enumerate(values))
        return list(slabs.against_ell(survey(results)))

    found = rows([2.0, 1.2, 1.01, 0.99, 1.0, 1.0, 1.0, 1.0, 0.8, 0.0])
    assert [row["ell"] for row in found if "plateau" in row] == [2, 3, 4, 5, 6, 7]
    assert (found[4]["plateau"].value, found[4]["plateau"].error) == pytest.approx((1, 0.01 / math.sqrt(6)))
    assert "no plateau" in min(rows([4.0, 3.0, 2.0, 1.0])[0]["plateau"].warnings)


def test_units_and_the_limit_of_validity():
    points = [slab(mu=0.3), slab(mu=0.3, ell=1), slab(mu=-0.8), bulk(2, 0.3), bulk(8, correlators=True)]
    rows = list(densities.entropy_density(survey(exact(points))))
    row, ideal = only(rows, mu=0.3), gas.state(MODEL, SPACE, 2, 0.3)
    assert (row["ell"], row["regime"]) == (4, scales.WITHIN)
    assert (row["xi_over_ell"], row["mu_over_m0"]) == pytest.approx((1 / (M0 - 0.3) / 4.5, 0.3 / M0))
    assert row["s_r_scaled"].value == pytest.approx(4 * ideal["s_r"], rel=2e-3)
    assert row["s_r_over_n"].value == pytest.approx(ideal["s_r"] / ideal["n"], rel=2e-3)
    assert only(rows, mu=-0.8)["regime"] == scales.BEYOND


def test_a_trusted_run_outranks_a_doubtful_one_and_algorithms_are_compared_with_it():
    fast = made_up(slab(), {"dH": 1.0}, 0.001, warning="drifts")
    worm = made_up(slab(algorithm="worm", p_boundary=0.5), {"dH": 1.1, "acceptance": 0.3}, 0.02)
    rows = list(comparison.algorithms(survey([fast, worm, made_up(slab(3), {"dH": 1.0})])))
    assert [row["algorithm"] for row in rows] == ["fast", "worm p_boundary=0.5"]
    assert rows[0]["difference"].value == pytest.approx(-0.1)
    assert "drifts" in min(rows[0]["difference"].warnings)
    assert rows[1]["cost"] == pytest.approx(0.02**2)
