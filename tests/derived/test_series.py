"""Which points make up a series, and the error of its grid."""

from dataclasses import replace

import numpy as np
import pytest

from entworm.causes import DRIFT
from entworm.derived.rows import alike, columns, setting
from entworm.derived.sheets import flatten, read_sheet, write_sheet
from entworm.derived.tables import write_tables
from entworm.physics.model import Model
from entworm.results.results import Results
from entworm.statistics.estimate import Estimate
from exact import gas
from surveys import MODEL, SPACE, bulk, ideal, made_up, masses, only, slab, tables, tables_of


def test_the_error_of_a_path_follows_its_widest_step():
    model, where = Model(2, 0.3, 0.0), {"space": (12, 4)}
    path = [bulk(nt, model=replace(model, kappa=k), **where) for nt in (2, 4) for k in (0.03, 0.06, 0.09, 0.12, 0.3)]
    found = tables_of(ideal([slab(model=model, ell=5, **where), *path], 1e-6))
    row = only(found["direct"])
    assert 0.01 < abs(row["direct"] - 0.14852) < row["direct_systematic"]
    assert "too coarse" in row["warning"] and "too coarse" in only(found["direct_path"], kappa=0.3)["warning"]
    fine = only(found["direct_path"], kappa=0.12)
    assert not fine["warning"] and fine["direct_systematic"] < 0.02 * row["direct_systematic"]


@pytest.mark.parametrize("name", ["a", "b"], ids=["one scan", "two scans"])
def test_a_scan_in_ell_takes_no_point_from_a_series(name):
    series = [("a", one) for one in ideal([slab(nt, mu, ell=2) for nt in (2, 4) for mu in (0.1, 0.2, 0.3)])]
    before = tables(series)
    after = tables(series + [(name, one) for one in ideal([slab(2, 0.2, ell=ell) for ell in (1, 3, 4, 8)])])
    for table in ("dH_mu", "dH_nt", "mixed_derivative", "mu_integral", "equation_of_state"):
        assert (
            [(row["nt"], row["mu"], row["ell"]) for row in after[table]]
            == [(row["nt"], row["mu"], 2) for row in before[table]]
            != []
        )
    assert sorted(row["ell"] for row in after["entropy_density"]) == [2] * 6 + [4]


def test_each_scan_keeps_its_own_deepest_width():
    rows = [(scan, *ideal([slab(ell=ell)])) for scan, ell in [("a", 1), ("a", 2), ("b", 2), ("b", 4)]]
    assert [(row["scan"], row["ell"]) for row in tables(rows)["entropy_density"]] == [("a + b", 2), ("b", 4)]


def test_refining_a_path_does_not_remove_it():
    def path(*kappas):
        return tables_of(ideal([bulk(t, kappa=k) for t in (2, 4) for k in kappas]))["direct_path"]

    assert path(0.09, 0.12, 0.15) and path(0.09, 0.1, 0.11, 0.12, 0.13, 0.14, 0.15) and path(0.15, 0.16, 0.2)
    assert not path(0.16, 0.17, 0.2) and not path(0.1, 0.2)


def test_three_values_of_mu_around_zero_do_not_hide_the_curvature():
    found = tables_of(ideal([slab(4, mu) for mu in (-0.7, 0.0, 0.7)]))
    for row in found["mixed_derivative"]:
        assert 0.05 * abs(row["from_dH"]) < abs(row["difference"]) < row["difference_systematic"]
        assert (row["mu_mid"], row["mu_next"]) == pytest.approx((row["mu"] + 0.35, row["mu"] + 0.7))
    assert [row["integrated_error"] > 1e-9 for row in found["mu_integral"]] == [True, False, True]


def test_a_path_may_turn_at_any_mu():
    kappas, mus = np.linspace(0.03, MODEL.kappa, 9), (-0.1, -0.2, -0.3, -0.4)
    plain = [bulk(nt, -0.2, float(k)) for nt in (2, 4) for k in kappas] + [bulk(t, mu) for t in (2, 4) for mu in mus]
    slabs = [*(slab(2, mu) for mu in (0.1, 0.0, -0.2, -0.4, -0.5)), slab(3), slab(replicas=3), slab(space=(10, 4))]
    rows = tables_of(ideal(slabs + plain))["direct"]
    assert [row["mu"] for row in rows] == [0.0, -0.2, -0.4]
    for row in rows:
        assert row["direct"] == pytest.approx(gas.state(MODEL, SPACE, 2, row["mu"])["s_r"], rel=1e-3)
        assert row["difference"] == pytest.approx(row["s_r"] - row["direct"])
    assert only(tables_of(ideal([slab(2, -0.2), *plain[:18]]))["direct"])["direct"] == rows[1]["direct"]
    assert not tables_of(ideal([slab(2, -0.1), *plain[:18]]))["direct"]


@pytest.mark.parametrize("space", [(12,), (12, 3), (12, 3, 2)])
def test_the_units_in_each_dimension(space):
    model, mu, d = Model(3, 1 / (1.5 + len(space)), 0.0), -0.3, len(space) + 1
    wide = []
    for nt in (3, 4, 5, 6, 7, 8, 10, 12, 14):
        point, state = slab(nt, mu, model=model, space=space), gas.state(model, space, nt, mu)
        perp = point.lattice.perp
        wide.append(made_up(point, {"s_r": state["s_r"], "dH": perp * state["s_r"], "dmu_dH": perp * state["dmu_s_r"]}))
    found = tables_of(wide + ideal([bulk(5, x, model=model, space=space) for x in (0.0, mu, 0.1, 0.2)]))
    state, row = gas.state(model, space, 5, mu), only(found["equation_of_state"], nt=5)
    for name, power in {"p": d, "s": d - 1, "epsilon": d}.items():
        assert row[name] == pytest.approx(state[name], rel=0.015)
        assert row[f"{name}_scaled"] == pytest.approx(5**power * row[name])
    assert (row["T"], row["coldest_nt"]) == (0.2, 14)
    assert only(found["entropy_density"], nt=5)["s_r_scaled"] == pytest.approx(5 ** (d - 1) * state["s_r"])
    assert only(found["charge_density"], mu=mu)["n_scaled"] == pytest.approx(5 ** (d - 1) * state["n"])
    assert len(found["charge_density"]) == 3


@pytest.mark.parametrize("mu", [0.0, 0.1])
def test_slabs_without_a_charge_still_give_their_thermodynamics(mu):
    results = [made_up(slab(nt, mu), {"dH": 1 / nt**2}) for nt in (2, 3, 4, 6, 8)]
    row = only(tables_of(results)["equation_of_state"], nt=3)
    assert "s" in row and ("epsilon" in row) == (mu == 0)


def test_a_sheet_reads_back(tmp_path):
    noisy = Estimate(1 / 3, {"noise": np.array([0.5])}).with_systematic(0.25)
    rows = [
        {"scan": "007", "nt": 2, "x": noisy},
        {"scan": "μ", "j1": 0.5, "nt": 3, "x": Estimate(2.0), "warning": "own"},
    ]
    write_sheet(tmp_path / "x.csv", rows)
    assert read_sheet(tmp_path / "x.csv") == [
        {"scan": "007", "nt": 2, "x": 0.3333333333, "x_error": 0.5, "x_systematic": 0.25},
        {"scan": "μ", "j1": 0.5, "nt": 3, "x": 2, "x_error": 0, "warning": "own"},
    ]
    assert read_sheet(tmp_path / "absent.csv") == []
    assert columns([{"b": 0, "d": 0}, {"a": 0, "b": 0, "c": 0}]) == ["a", "b", "c", "d"]
    assert setting(rows[1]) == {"j1": 0.5, "nt": 3} and setting(rows[1], ["j"]) == {"nt": 3}
    assert [
        len(alike(rows, free, also)) for free, also in [(["j"], []), (["j", "nt"], []), (["j", "nt"], ["scan"])]
    ] == [2, 1, 2]


def test_a_rows_own_warning_is_never_crowded_out():
    inherited = [DRIFT("drifts", f"dH at κ=1 nt={nt}") for nt in range(4)]
    text = flatten({"x": Estimate(1.0).with_warning(*inherited), "y": Estimate(1.0).with_warning("unchecked")})[
        "warning"
    ]
    assert text.split(" | ") == ["unchecked", *inherited[:2], "and 2 more"]
    assert flatten({"x": Estimate(1.0).with_warning(*inherited[:3])})["warning"] == " | ".join(inherited[:3])


def test_only_the_tables_that_the_results_allow_are_on_disk(tmp_path):
    folder = tmp_path / "new" / "tables"
    write_tables(Results([("a", one) for one in ideal([slab(), slab(3)])]), folder)
    assert {path.stem for path in folder.iterdir()} == {"scans", "dH_nt", "entropy_density", "c_function"}
    write_tables(Results([]), folder)
    assert not list(folder.iterdir())


def test_a_fixed_charge_is_not_taken_for_mu_0():
    path = [bulk(nt, kappa=k) for nt in (2, 4) for k in (0.1, 0.2, MODEL.kappa)]
    canonical = [made_up(replace(point, charge=2), {"energy": 1.0}) for point in path]
    found = tables_of([*ideal([slab(charge=2), *path]), *canonical, masses()])
    assert not found["direct"] and len(found["direct_path"]) == 4
    assert "fixed charge" in only(found["entropy_density"])["warning"]
