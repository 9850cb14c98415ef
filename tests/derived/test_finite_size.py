"""Where ∂ℓH is not thermal, or a lattice too small, the row says so."""

import math
from dataclasses import replace

import numpy as np
import pytest

from entworm.derived.tables import derive
from entworm.derived.thermal import finite_size, plateau
from entworm.derived.thermal.free_field import FreeFields
from entworm.derived.thermal.scales import BEYOND, UNCHECKED, WITHIN
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate
from exact import free, gas
from surveys import M0, MODEL, bulk, ideal, made_up, masses, only, slab, survey, tables_of

LIGHT = Model(2, 0.32, 0.0)  # m₀ = 0.495
TAIL = "∂ℓH may not be thermal at"


def cold_pair(ell, error=1e-6):
    return ideal([Point("renyi", LIGHT, (20, 4), nt, 0.0, 2, ell) for nt in (8, 16)], error)


@pytest.mark.parametrize(
    ("space", "nt", "mu", "r", "ell"), [((7,), 3, -0.3, 3, 2), ((6, 4), 2, 0.2, 2, 0), ((5, 2, 3), 2, 0.4, 4, 4)]
)
def test_the_free_tail_is_that_of_the_replica_lattice(space, nt, mu, r, ell):
    model = Model(5, 1 / (math.cosh(0.6) + len(space)), 0.0)
    point = Point("renyi", model, space, nt, mu, r, ell)
    exact = free.renyi(point)
    assert gas.slab(point) == pytest.approx({name: exact[name] for name in ("dH", "s_r", "dmu_dH")})
    tail = exact["s_r"] - gas.state(model, space, nt, mu, r)["s_r"]
    assert FreeFields(0.6, mu, (0.6,) * 3).tail(space, nt, r, ell) == pytest.approx(tail)


@pytest.mark.parametrize(("mass", "mu", "ell"), [(1.0, -0.95, 10), (8.0, 0.0, 23), (0.5, 0.0, 11)])
def test_only_modes_that_leave_no_tail_are_skipped(mass, mu, ell):
    model = Model(2, 1 / (math.cosh(mass) + 2), 0.0)
    tail = gas.slab(Point("renyi", model, (24, 2), 2, mu, 2, ell))["s_r"] - gas.state(model, (24, 2), 2, mu)["s_r"]
    assert FreeFields(mass, mu, ()).tail((24, 2), 2, 2, ell) == pytest.approx(tail, abs=1e-13)


def test_without_masses_or_a_plateau_the_regime_is_unchecked():
    found = tables_of(cold_pair(1))
    assert only(found["equation_of_state"])["p"] > 4 * 1.36e-4  # That is the thermal one.
    for row in found["equation_of_state"] + found["entropy_density"]:
        assert row["regime"] == UNCHECKED
        assert row["warning"].startswith("regime unchecked") and "the job has no m₀" in row["warning"]
    assert not any(row["warning"] for row in found["dH_nt"])


@pytest.mark.parametrize("ell", [4, 15])
def test_the_vacuums_tail_in_either_region_beats_a_cold_entropy(ell):
    found = tables_of([*cold_pair(ell), masses(0.495, model=LIGHT)])
    row = only(found["entropy_density"], nt=16)
    assert (row["regime"], row["xi_over_ell"]) == (WITHIN, pytest.approx(0.449, abs=1e-3))
    assert 2 < row["s_r_systematic"] / abs(row["s_r"] - 2.77e-5) < 3
    assert row["warning"].startswith(TAIL)
    assert only(found["equation_of_state"])["warning"].startswith(TAIL)


def test_a_wide_slab_is_trusted_and_a_narrow_one_is_beyond_the_limit():
    def found(ell):
        return tables_of([*cold_pair(ell, error=1e-4), masses(0.495, model=LIGHT)])

    assert not only(found(9)["equation_of_state"])["warning"]
    assert only(found(1)["equation_of_state"])["warning"].startswith(f"{BEYOND}: {TAIL}")


def test_a_tail_that_swamps_a_cold_entropy_may_leave_a_hot_pressure_alone():
    points = ideal([slab(2, ell=2)], 0.01) + ideal([slab(nt, ell=2) for nt in (4, 8)], 1e-6)
    found = tables_of([*points, masses()])
    assert only(found["entropy_density"], nt=8)["warning"]
    assert not only(derive(survey([*points, masses()]))["equation_of_state"], nt=2)["p"].warnings


@pytest.mark.parametrize(("name", "mu"), [("s_r", 0.0), ("dH", 0.4), ("dmu_dH", -0.4), ("dmu_dH", 0.0)])
def test_the_allowance_is_twice_the_tail_of_a_somewhat_lighter_field(name, mu):
    point = slab(3, mu, ell=2, replicas=3)
    found = finite_size.thermal(survey([*ideal([point]), masses(error=0.01 * math.sqrt(2))]), point, name)
    lighter = FreeFields(0.95 * (M0 - abs(mu) - 0.02) + abs(mu), mu, (0.95 * (M0 - 0.02),) * 2)

    def tail(mu):
        return lighter.at(mu).tail(point.space, 3, 3, 2)

    expected = {"s_r": tail(mu), "dH": 3 * tail(mu), "dmu_dH": 3 * free.derivative(tail, mu)}[name]
    assert found.systematic == pytest.approx(2 * abs(expected), rel=1e-3, abs=1e-9)
    assert not found.warnings


def test_the_fields_that_stand_in_for_a_model():
    def stand_in(lam=0.0, sources=(), **measured):
        model = replace(MODEL, lam=lam, sources=sources)
        found = finite_size.free_fields(survey([masses(1.0, model=model, **measured)]), slab(model=model))
        return found[0].charged, *found[0].neutral

    assert stand_in(mass_3=1.5, mass_4=0.4) == (1, 1, 0.4)
    assert stand_in(sources=(0, 0, 0.1), mass_3=1.5) == (1, 1, 1)
    assert stand_in(1.0, (0, 0, 0.1), mass_3=1.5, mass_4=1.2) == (1, 0.75, 1)
    assert stand_in(1.0, (0.1,), mass_3=1.5) == (1, 1, 1, 0.5)


@pytest.mark.parametrize("mu", [0.5, -0.7])
def test_the_condensed_phase_is_unchecked_unless_a_plateau_shows(mu):
    model = Model(2, 1.0)
    scan = [made_up(slab(2, mu, model=model, ell=ell), {"dH": 3.0, "s_r": 1.0}, 0.01) for ell in range(5)]
    alone = only(tables_of([scan[-1], masses(0.5, model=model)])["entropy_density"])
    assert alone["warning"].startswith(f"{BEYOND}: regime unchecked") and "condensed" in alone["warning"]
    assert alone["xi_over_ell"] == math.inf
    row = only(tables_of([*scan, masses(0.5, model=model)])["entropy_density"])
    assert not row["warning"] and 0.01 < row["s_r_systematic"] < 0.05


def test_the_charge_at_mu_0_needs_no_check():
    found = tables_of(ideal([slab(2, 0.0), slab(2, 0.3), bulk(2, 0.3, space=(5, 5)), bulk(4, 0.3, space=(5, 5))]))
    assert not only(found["maxwell"], mu=0.0)["warning"]
    assert all(f"{what} unchecked" in only(found["maxwell"], mu=0.3)["warning"] for what in ("regime", "volume"))


@pytest.mark.parametrize("width", [lambda ell: ell + 0.5, lambda ell: 19.5 - ell], ids=["A", "B"])
def test_a_plateau_leaves_room_for_a_massless_tail(width):
    def hidden(ells, size, error=1e-9):
        points = [slab(space=(20, 3), ell=ell) for ell in ells]
        inside = {p: Estimate(1 - size / width(p.ell), {p: np.array([error * (1 + p.ell)])}) for p in points}
        return plateau.hidden_tail(inside, slab(space=(20, 3), ell=9))

    if width(0) < 1:
        assert hidden([2, 5, 9], 0.1) > 0.1 / width(9)
    else:
        assert hidden([2, 5, 9], 0.1) == pytest.approx(0.1 / width(9))
    assert hidden([6, 9, 12], 0.1) >= 0.1 / width(9) - 1e-12
    # Two points fit a/w + c exactly, and those of B are the closer in 1/w.
    assert hidden([2, 9], 0.0, 0.01) == pytest.approx(math.hypot(0.03, 0.1) / (1 - 10.5 / 17.5))
    assert hidden([13, 9], 0.0, 0.01) == pytest.approx(math.hypot(0.14, 0.1) / (1 - 9.5 / 13.5))
    assert hidden([8, 9], 0.0) == hidden([2, 5, 8], 0.0) == math.inf


def test_a_plateau_that_noise_has_made_is_not_trusted():
    scan = ideal([Point("renyi", Model(2, 0.499, 0.0), (40,), 30, 0.0, 2, ell) for ell in (8, 9, 10)], 0.003)
    rows = tables_of(scan)["dH_ell"]
    assert all("difference" in row and "unchecked" in row["warning"] for row in rows)


def test_the_sharper_of_masses_and_plateau_serves():
    scan = [made_up(slab(ell=ell), {"dH": 3.0, "s_r": 1.0}, 0.001) for ell in range(5)]
    alone, light, heavy = (
        only(tables_of(scan + extra)["entropy_density"]) for extra in ([], [masses(0.3, nt=16)], [masses(3.0)])
    )
    assert alone["s_r_systematic"] == light["s_r_systematic"] > 100 * heavy["s_r_systematic"]
    assert not alone["warning"] + light["warning"] + heavy["warning"]


@pytest.mark.parametrize(("space", "warned"), [((2, 2), True), ((12, 3), False), ((3, 10), False)])
def test_a_density_from_another_volume(space, warned):
    points = [slab(2, -0.3, replicas=3), bulk(2, -0.3, space=space), bulk(6, -0.3, space=space)]
    found = tables_of([*ideal(points, 1e-3), masses()])
    row, per_charge = only(found["maxwell"]), only(found["entropy_density"])
    assert ("the volume is too small" in row["warning"]) == ("too small" in per_charge["warning"]) == warned
    lighter = Model(2, 1 / (math.cosh(0.3 + 0.95 * (M0 - 0.3)) + 2), 0.0)
    here, there = (gas.state(lighter, each, 2, -0.3, 3) for each in ((10, 3), space))
    if warned:
        assert row["warning"].startswith("n on 2x2 may not be that on 10x3")
        assert row["thermal_systematic"] == pytest.approx(2 * abs(here["dmu_s_r"] - there["dmu_s_r"]), rel=1e-3)
        shift = 2 * abs(here["n"] - there["n"]) * per_charge["s_r_over_n"] ** 2 / per_charge["s_r"]
        assert per_charge["s_r_over_n_systematic"] == pytest.approx(shift, rel=0.01)
    assert ("thermal_systematic" in row) == (space != (3, 10))


def test_effects_are_judged_together_and_the_largest_is_named():
    def warnings(*sizes):
        shifts = {finite_size.FiniteSize(slab(), "dH", f"of size {size}"): size for size in sizes}
        unworded = {"grid": 9.0, finite_size.FiniteSize(slab(), "dH"): 9.0}
        return finite_size.judged(Estimate(1.0, {"noise": np.array([0.5])}, shifts | unworded)).warnings

    assert warnings() == warnings(1.0) == set()
    assert warnings(0.5, -0.6) == {"of size -0.6"}


def test_a_check_shows_the_tail_that_its_row_allows_for():
    found = tables_of([*ideal([slab(2, 0.3, ell=1), bulk(2, 0.3), bulk(4, 0.3)], 1e-5), masses()])
    row, check = only(found["maxwell"]), only(found["checks"])
    assert row["difference_systematic"] > abs(row["difference"])
    assert check["chi2"] == pytest.approx((row["difference"] / row["difference_error"]) ** 2)
    assert (check["check"], check["dof"], check["regime"], check["warning"]) == ("maxwell", 1, BEYOND, row["warning"])
    assert "mu" not in check and check["nt"] == 2


@pytest.mark.parametrize(
    ("nt", "ell", "dH", "plateau", "alarm"),
    [
        (3, 11, 0.844, 0.843, False),
        (4, 11, 0.489, 0.489, False),
        (3, 1, 0.884, 0.843, True),
        (8, 2, 0.188, 0.172, True),
    ],
)
def test_a_hot_gas_screens_the_boundaries(nt, ell, dH, plateau, alarm):
    """These values come from scans in ℓ, with errors of 0.004. In the vacuum, ξ would be 65."""
    model = Model(2, 0.46, 2.1)
    measured = made_up(Point("renyi", model, (24, 8), nt, 0.495, ell=ell), {"dH": dH, "s_r": dH / 8}, 0.004 / 8)
    [row] = tables_of([measured, masses(0.5103, model=model, space=(12, 12), error=0.001)])["entropy_density"]
    assert (TAIL in row["warning"]) == alarm and 8 * row["s_r_systematic"] > dH - plateau - 0.004
