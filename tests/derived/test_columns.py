"""Single columns of the derived tables, on numbers simple enough to check by hand."""

from dataclasses import replace

import numpy as np
import pytest

from entworm.derived.topics import direct, maxwell
from entworm.physics.model import Model
from entworm.results.point_result import PointResult
from entworm.statistics.estimate import Estimate
from exact import gas
from surveys import MODEL, SPACE, bulk, ideal, made_up, masses, only, slab, survey, tables_of


def test_a_row_names_its_parameters_and_where_a_warning_comes_from():
    model = replace(MODEL, sources=(0, 0, 0.5))
    points = slab(3, 0.1, model=model, algorithm="worm"), bulk(3, 0.1, model=model)
    data = survey(made_up(point, {"x": 1.0}, warning="drifts") for point in points)
    shared = {"scan": "test", "N": 4, "kappa": 0.27, "lambda": 0, "j3": 0.5, "space": "10x3", "nt": 3, "mu": 0.1}
    assert data.row(points[0], x=0, y=None) == shared | {"replicas": 2, "ell": 4, "x": 0}
    assert data.row(points[1]) == shared
    where = "x at κ=0.27 10x3 nt=3 μ=0.1"
    assert [data.runs[point]["x"].warnings for point in points] == [{f"{where} ℓ=4: drifts"}, {f"{where}: drifts"}]
    assert data.density(bulk()).value == 0


def test_the_plateau_is_a_weighted_mean_of_the_points_that_have_an_error():
    measured = {0: (5.0, 0.1), 1: (1.0, 0.1), 2: (1.3, 0.2), 3: (1.0, 0.2), 4: (1.0, 0.0)}
    rows = tables_of(made_up(slab(ell=ell), {"dH": x}, error) for ell, (x, error) in measured.items())["dH_ell"]
    assert [row["ell_mid"] for row in rows] == [0.5, 1.5, 2.5, 3.5, 4.5]
    assert [row.get("difference") for row in rows] == pytest.approx([None, -0.05, 0.25, -0.05, None])
    assert (rows[1]["plateau"], rows[1]["plateau_error"]) == pytest.approx((1.05, 150**-0.5))


def test_the_mixed_derivatives_of_a_parabola():
    found = tables_of(made_up(slab(2, mu), {"dH": mu**2, "dmu_dH": 2 * mu}) for mu in (0.1, 0.2, 0.5))
    for name in ("from_dH", "from_n"):
        assert [row[name] for row in found["mixed_derivative"]] == pytest.approx([0.3, 0.7])


def test_the_entropy_per_charge_takes_the_slabs_own_volume_or_else_the_best():
    def source(*errors):
        plain = [made_up(bulk(2, 0.3, space=space), {"n": 0.5}, error) for space, error in errors]
        others = [bulk(2, 0.0, space=(7, 7)), bulk(3, 0.3, space=(8, 8)), bulk(2, 0.3, space=(9,))]
        results = [made_up(slab(2, 0.3), {"dH": 3.0, "s_r": 1.0}), *plain, *ideal(others)]
        assert maxwell.plain_spaces(survey(results), slab(2, 0.3)) == sorted(dict(errors))
        return only(tables_of(results)["entropy_density"])["n_from"]

    assert source(((5, 5), 0.01), ((10, 3), 0.02)) == "10x3"
    assert source(((5, 5), 0.02), ((6, 6), 0.01)) == "6x6"


def test_what_is_missing_for_the_checks_is_named():
    slabs = ideal([slab(2, 0.3)])
    assert "masses" in list(maxwell.gaps(survey(slabs)))[-1]
    assert not list(maxwell.gaps(survey([*slabs, masses(), *ideal([bulk(2, 0.3), bulk(4, 0.3)])])))
    assert "the job has no m₀" in only(tables_of(slabs)["entropy_density"])["warning"]


@pytest.mark.parametrize(
    ("value", "error", "systematic", "coarse"), [(-4, 0.1, 1, False), (-3.9, 0.19, 1, True), (1, 0.2, 1, False)]
)
def test_when_a_grid_is_too_coarse(value, error, systematic, coarse):
    integral = Estimate(value, {"noise": np.array([error])}).with_systematic(systematic)
    assert bool(direct.with_grid_warning(integral).warnings) == coarse


def test_two_values_of_mu_beside_zero_make_a_leg():
    path = [bulk(nt, kappa=k) for nt in (2, 4) for k in (0.1, 0.2, MODEL.kappa)]
    for mus, count in [((0.1, 0.2), 1), ((0.2,), 0)]:
        found = tables_of(ideal([slab(2, 0.2), *path, *(bulk(nt, mu) for nt in (2, 4) for mu in mus)]))
        assert len(found["direct"]) == count


def test_a_leg_through_mu_0_knows_that_its_slope_is_odd_and_other_paths_do_no_harm():
    path = [bulk(nt, kappa=k) for nt in (3, 6, 2, 4) for k in np.linspace(0.03, MODEL.kappa, 9).tolist()]
    found = tables_of(ideal([slab(2, 0.8), *path, *(bulk(nt, mu) for nt in (2, 4) for mu in (-0.8, 0.8))]))
    row = only(found["direct"])
    assert 0.01 < abs(row["direct"] - gas.state(MODEL, SPACE, 2, 0.8)["s_r"]) < row["direct_systematic"]


def test_a_small_volume_taints_a_spectrum_that_lacks_mu_0():
    found = tables_of([masses(m0, mu, space=(4, 4)) for m0, mu in [(2.0, -0.3), (0.5, 0.1)]])
    assert all("m₀L = 2 " in row["warning"] for row in found["spectrum"])


def test_the_cost_of_an_algorithm():
    runs = [made_up(slab(algorithm=name), {"dH": 1.0}, error) for name, error in [("fast", 0.1), ("worm", 0.2)]]
    fast, worm = tables_of(replace(run, cpu_seconds=5.0) for run in runs)["algorithms"]
    assert "difference" not in fast and (fast["cost"], worm["cost"]) == pytest.approx((0.05, 0.2))


@pytest.mark.parametrize(("ell", "tails"), [(6, {3, 6, 8}), (11, {0, 5})])
def test_the_tails_and_separations_of_a_map(ell, tails):
    point = bulk(6, model=Model(2, 1.0), space=(11,), replicas=2, ell=ell, correlators=True)
    values = np.random.default_rng(1).uniform(size=(2, 11, 6, 11, 12))
    rows = tables_of([PointResult(point, {"two_point_map": Estimate(values, values / 8, warning="rough")})])[
        "two_point"
    ]
    assert {(row["x0"], row["t0"]) for row in rows} == {(x0, t0) for x0 in tails for t0 in (0, 3)}
    assert {(row["x0"] + row["dx"], row["t0"] + row["dt"]) for row in rows} == set(np.ndindex(11, 12))
    for row in rows:
        value = values[0, row["x0"], row["t0"], row["dx"] % 11, row["dt"] % 12]
        assert (row["C"], row["C_error"], row["warning"], row["ell"]) == (value, value / 8, "rough", ell)
