"""Which masses set a point's scales, and when they are in doubt."""

import math
from dataclasses import replace

import numpy as np
import pytest

from entworm.derived.sheets import flatten
from entworm.derived.thermal.scales import BEYOND, UNCHECKED, WITHIN, Masses, scales
from entworm.physics.model import Model
from entworm.statistics.estimate import Estimate
from surveys import MODEL, bulk, made_up, masses, only, slab, survey, tables_of

SOURCED = replace(MODEL, sources=(0.2,))


def scales_of(point, *results):
    return flatten(scales(survey(results), point))


@pytest.mark.parametrize(("mu", "ell", "regime"), [(0.25, 4, WITHIN), (-0.25, 7, BEYOND), (0.0, 2, WITHIN)])
def test_the_columns_in_units_of_m0(mu, ell, regime):
    row, depth = scales_of(slab(5, mu, ell=ell), masses(0.8)), min(ell + 0.5, 9.5 - ell)
    expected = {"m0": 0.8, "mu_over_m0": mu / 0.8, "T_over_m0": 0.25, "mu_limit": 0.8 - 2 / depth}
    assert {name: row[name] for name in expected} == pytest.approx(expected)
    assert (row["xi_over_ell"], row["regime"]) == (pytest.approx(1 / (0.8 - abs(mu)) / depth), regime)
    assert scales_of(slab(ell=0), masses(0.8))["mu_limit"] == 0
    assert "regime" not in scales_of(bulk(), masses(0.8))


def test_the_mass_of_the_largest_trusted_lattice_serves():
    def chosen(*results):
        (m0,) = {scales_of(slab(), *order)["m0"] for order in (results, results[::-1])}
        return m0

    large = masses(1.0, space=(12, 12), nt=8)
    assert chosen(masses(1.3, space=(2, 2), nt=32), large) == 1.0
    assert chosen(masses(1.1, space=(40, 8), nt=32), large) == 1.0
    assert chosen(masses(1.1, space=(16, 12), nt=6), large) == 1.1
    assert chosen(masses(1.1, space=(12, 12), nt=12), large) == 1.1
    assert chosen(masses(1.1, space=(20, 20), nt=2), large) == 1.0
    assert chosen(masses(1.1, space=(20, 20), warning="drifts"), large) == 1.0
    others = [masses(space=(30,)), masses(model=SOURCED), masses(mu=0.1), masses(0.0)]
    assert scales_of(slab(), *others) == {"regime": UNCHECKED, "warning": ""}


def test_a_small_or_hot_lattice_casts_doubt_on_its_masses():
    tiny, hot = masses(0.5, space=(2, 30)), masses(0.5, nt=6)
    assert "m₀L = 1 on 2x30" in scales_of(slab(), tiny)["warning"]
    assert "m₀N_t = 3 " in scales_of(slab(), hot)["warning"]
    assert not scales_of(slab(), masses(0.5, space=(8, 8), nt=8))["warning"]
    # On the slab's own space it is the very gap that matters.
    assert not scales_of(slab(), masses(0.5, space=(10, 3)))["warning"]
    found = tables_of([masses(0.5, space=(10, 3), mu=mu) for mu in (0.0, 0.1)])
    assert all("m₀L = 1.5" in row["warning"] for row in found["mass_source"] + found["spectrum"])


def test_a_lighter_neutral_field_sets_the_correlation_length():
    row = scales_of(slab(mu=0.2), masses(1.0, mass_3=2.0, mass_4=0.25))
    assert (row["xi_over_ell"], row["regime"], row["mu_limit"]) == (pytest.approx(4 / 4.5), BEYOND, 0)
    row = scales_of(slab(mu=0.2, ell=2), masses(1.0, mass_3=0.8))
    assert (row["regime"], row["mu_limit"]) == (WITHIN, pytest.approx(0.2))
    close = [masses(1.0, error=0.1, mass_3=0.6)]  # by 3.3 errors of the difference
    assert scales_of(slab(), *close)["xi_over_ell"] == pytest.approx(1 / 0.6 / 4.5)
    assert "neutral" in only(tables_of([masses(1.0, mass_3=0.25)])["mass_source"])["warning"]
    for error, neutral in [(0.1, 0.7), (0.1, 0.3), (0.0, 0.04), (0.01, -0.1)]:  # too close, or not determined
        row = scales_of(slab(), masses(1.0, error=error, mass_3=neutral))
        assert row["xi_over_ell"] == pytest.approx(1 / 4.5)


def test_masses_that_fluctuate_together_are_compared_by_their_difference():
    charged, neutral = (Estimate(mass, {"noise": np.array([0.1])}) for mass in (1.0, 0.9))
    assert Masses(bulk(), charged, charged, {3: neutral}).lighter_neutral.keys() == {3}


def test_a_charged_source_needs_the_masses_at_each_mu():
    point, rest = slab(mu=0.3, model=SOURCED), masses(1.0, model=SOURCED)
    found = tables_of([made_up(point, {"dH": 3.0, "s_r": 1.0}), rest, masses(1.0, model=SOURCED, mu=0.1)])
    row = only(found["entropy_density"])
    assert row["regime"] == UNCHECKED and "charged source" in row["warning"]
    assert not {"xi_over_ell", "mu_limit"} & row.keys() and row["m0"] == 1
    assert not any("expected" in row for row in found["spectrum"])
    row = scales_of(point, rest, masses(1.2, model=SOURCED, mu=-0.3))
    assert row["xi_over_ell"] == pytest.approx(1 / 0.9 / 4.5) and "mu_limit" not in row
    hot = [made_up(point, {"dH": 3.0, "s_r": 1.0}, 1.0), rest, masses(1.2, model=SOURCED, mu=0.3, nt=2)]
    assert "m₀N_t" in only(tables_of(hot)["entropy_density"])["warning"]
    assert scales_of(slab(model=SOURCED), rest)["xi_over_ell"] == pytest.approx(1 / 4.5)


def test_the_tables_of_masses():
    model = Model(4, 1.0, sources=(0, 0, 0.3, -0.4))
    results = [masses(0.8, model=model, mu=mu, error=0.01, mass_3=2.0) for mu in (-0.8, -0.2, 0.0, 0.3)]
    found = tables_of(results)
    row = only(found["mass_source"])
    assert (row["j"], row["m0"], row["xi0"], row["m0_error"]) == pytest.approx((0.5, 0.8, 1.25, 0.01 / math.sqrt(2)))
    assert len(found["spectrum"]) == 12 and not row["warning"]
    for row in found["spectrum"]:
        assert row["xi"] * row["mass"] == pytest.approx(1) if row["mass"] else row["warning"]
        if row["observable"] == "mass_3" or row["mu"] == -0.8:
            assert "expected" not in row
        else:
            assert (row["expected"], row["expected_error"]) == pytest.approx((row["mass"], 0.01 / math.sqrt(2)))
    doubtful = tables_of([masses(0.8, warning="drifts"), masses(0.8, mu=0.1)])["spectrum"]
    assert all("drifts" in row["warning"] for row in doubtful)
    lone = [made_up(bulk(mu=mu), {"mass_3": 1.0, "n": 0.1}) for mu in (0.0, 0.1)]
    assert [row["mass"] for row in tables_of(lone)["spectrum"]] == [1, 1]
