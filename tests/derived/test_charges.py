"""The tables of charge sectors and of the canonical ensemble, from the free model's exact values."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from entworm.derived.points.survey import measured
from entworm.derived.topics import ensembles
from entworm.derived.topics.charges import NEGATIVE, charge_sectors
from entworm.physics.point import Point
from entworm.results.summed import result_of
from exact import cuts
from free_regions import WARM, box, entropies, entropy, free_model, part_values, plain_lattices, plain_values
from surveys import made_up, only, survey, tables_of

RESOLVED = entropy(free_model(0.6, 2, N=2), (8,), 3, box(3), mu=0.2, resolve=True)
MUS = np.arange(8) / 10


def grand_at(n):
    """(μ, energy) of the exact lattice with this density."""
    mu = brentq(lambda mu: plain_values(replace(WARM, mu=mu))["n"] - n, -0.79, 0.79)
    return mu, plain_values(replace(WARM, mu=mu))["energy"]


def test_sectors_and_moments_are_the_exact_ones():
    found = tables_of(entropies([RESOLVED], error=0.5))
    p1, pr = (cuts.distribution(RESOLVED, RESOLVED.region, r) for r in (1, 2))
    rows = {row["q"]: row for row in found["charge_sectors"]}
    assert list(rows) == list(range(-3, 4)) and "difference" not in rows[0]
    exact = {q: cuts.entropy(RESOLVED, RESOLVED.region) - math.log(pr[q] / p1[q] ** 2) for q in rows}
    for q, row in rows.items():
        assert (row["p1"], row["pr"], row["H_q"]) == pytest.approx((p1[q], pr[q], exact[q]))
    # Four probabilities with errors of 1%, two of them squared, and nothing of H's large error.
    assert (rows[2]["difference"], rows[2]["difference_error"]) == pytest.approx((exact[2] - exact[0], 0.1**1.5))
    assert only(found["checks"])["dof"] == 6 and only(found["checks"])["p_value"] < 1e-6
    row = only(found["charge_variance"], area=2)
    assert row["q_mean"] == pytest.approx(3 * plain_values(Point("fixed", RESOLVED.model, (8,), 3, 0.2))["n"])
    assert row["q_variance"] == pytest.approx(sum(q**2 * p for q, p in p1.items()) - row["q_mean"] ** 2, rel=1e-4)


def test_a_negative_entropy_has_a_warning():
    values = {"p1[0]": 0.9, "p1[1]": 0.1, "pr[0]": 0.9, "pr[1]": 0.1, "H[0]": 0.2, "H[1]": -0.2}
    result = made_up(Point("fixed", RESOLVED.model, (8,), 3), values)
    data = survey([])
    data.entropies[RESOLVED] = measured(result)
    assert [row["H_q"].warnings for row in charge_sectors(data)] == [set(), {NEGATIVE}]


def test_the_chi_squared_of_equipartition_has_its_distribution():
    def flat(part):
        """pr ∝ p1² makes H[q] constant."""
        weights = {f"p[{q}]": 0.3 ** (part.replicas * abs(q)) for q in range(-2, 3)}
        return (
            part_values(part) if part.leg.length else {name: w / sum(weights.values()) for name, w in weights.items()}
        )

    rng = np.random.default_rng(1)
    checks = [only(tables_of(entropies([RESOLVED], 0.5, rng, flat))["checks"], dof=4) for _ in range(100)]
    assert abs(np.mean([row["chi2"] for row in checks]) - 4) < 4 * math.sqrt(8 / 100)


@pytest.mark.parametrize("mus", [MUS, -MUS, MUS[::2], (0.0, 0.3, 0.7), (-0.6, 0.05, 0.6)])
def test_the_grids_error_covers_the_interpolation(mus):
    found = tables_of(plain_lattices(mus, charges=(-7, -1, 0, 1, 3, 6, 10)))
    assert len(found["ensembles"]) == 7
    for row in found["ensembles"]:
        mu, energy = grand_at(row["charge"] / 24)
        assert abs(row["mu_grand"] - mu) <= row.get("mu_grand_systematic", 0) + 1e-7
        assert abs(row["grand"] - energy) <= row.get("grand_systematic", 0) + 1e-7
        # Beyond Q = 7, the cubic takes in the node next to the condensation at μ = 0.8.
        assert len(mus) < len(MUS) or row["charge"] > 7 or row.get("grand_systematic", 0) < 0.01 * energy


def test_the_interpolation_has_pulls_of_unit_width():
    rng, (mu, energy) = np.random.default_rng(1), grand_at(3 / 24)
    # The energy is the more precise, so that its error comes mostly from that of n.
    runs = (plain_lattices(MUS, [3], {"energy": 1e-4, "n": 1e-3, "mu_next": 1e-3}, rng) for _ in range(100))
    rows = [next(ensembles.ensembles(survey(results))) for results in runs]
    for name, exact in {"mu_grand": mu, "grand": energy}.items():
        pulls = [(row[name].value - exact) / row[name].error for row in rows]
        assert abs(np.mean(pulls)) < 4 / math.sqrt(100) and abs(np.std(pulls) - 1) < 4 / math.sqrt(200)
        assert max(row[name].error for row in rows) < 0.02


def test_mu_next_is_set_beside_the_grand_canonical_curve():
    rows = tables_of(plain_lattices(MUS, charges=(0, 2, 5)))["chemical_potential"]
    assert [row["mu_of_n"] for row in rows if row["ensemble"] == "grand canonical"] == list(MUS)
    for charge in (0, 2, 5):
        row = only(rows, charge=charge)
        assert row["n"] == (charge + 0.5) / 24 and "mu" not in row
        assert row["mu_grand"] == pytest.approx(grand_at(row["n"])[0], abs=1e-3)


def test_the_ensembles_approach_each_other_as_the_volume_grows():
    def excess(volume, charge):
        found = tables_of(plain_lattices(MUS / 2, [charge], lattice=replace(WARM, space=(volume,))))
        return only(found["chemical_potential"], charge=charge)["excess"]

    # Both have n = 1/16.
    assert excess(24, 1) / excess(72, 4) == pytest.approx(3, rel=0.25)


def test_a_scan_is_never_extrapolated():
    results = plain_lattices((0.3, 0.4, 0.5), charges=(1, 6, 20))
    assert ["grand" in row for row in tables_of(results)["ensembles"]] == [False, True, False]
    assert only([{"gap": gap} for gap in ensembles.ensemble_gaps(survey(results))])["gap"].endswith("0.0417, 0.833")


def test_a_density_that_hardly_tells_mu_is_warned_of():
    assert "hardly tells" in only(tables_of(plain_lattices(MUS, [1], error=0.05))["ensembles"])["warning"]


def test_a_canonical_slab_is_matched_by_the_plain_density_and_gives_no_thermodynamics():
    slab = replace(WARM, kind="renyi", replicas=2, ell=3)
    results = [made_up(replace(slab, mu=mu), {"dH": 1 + mu**2, "n_ell": 7.0}) for mu in (0.0, 0.2, 0.4, 0.6)]
    results += [made_up(replace(slab, nt=nt, charge=3), {"dH": 2.0, "s_r": 2.0}) for nt in (2, 4)]
    found = tables_of([*results, *plain_lattices(MUS)])
    assert only(found["ensembles"], nt=2)["excess"] == pytest.approx(1 - grand_at(3 / 24)[0] ** 2, abs=1e-3)
    assert len(found["dH_mu"]) == 4 and not found["equation_of_state"]
    assert only(found["entropy_density"], nt=2)["s_r_over_n"] == pytest.approx(16)


def test_a_canonical_entropy_is_set_beside_the_grand_canonical_ones():
    point = entropy(WARM.model, WARM.space, WARM.nt, box(1))
    points = [replace(point, charge=3), *(replace(point, mu=mu) for mu in (0.0, 0.3, 0.6))]
    results = entropies(points, values=lambda part: {"dH": 1 + part.mu**2})
    row = only(tables_of([*results, *plain_lattices(MUS)])["ensembles"])
    assert abs(row["excess"] + grand_at(3 / 24)[0] ** 2) < row["excess_systematic"] < 0.03
    assert next(ensembles.ensemble_gaps(survey(results))).startswith("H and the plain lattice's n on 24, nt = 2")


@pytest.mark.parametrize("replicas", [1, 2])
def test_a_rough_probability_stays_out_of_the_test_of_equipartition(replicas):
    (result,) = entropies([RESOLVED])
    estimates = next(
        part.estimates for point, part in result.parts.items() if (point.kind, point.replicas) == ("sectors", replicas)
    )
    estimates["p[2]"] = replace(estimates["p[2]"], error=estimates["p[2]"].value / 3)
    result = result_of(result.point, result.parts)
    assert [row["q"] for row in tables_of([result])["charge_sectors"] if "difference" not in row] == [0, 2]


def test_each_lattice_has_its_scan_in_mu():
    results = [each for nt in (2, 3) for each in plain_lattices(MUS[:3], [1], lattice=replace(WARM, nt=nt))]
    assert len(tables_of(results)["chemical_potential"]) == 8


def test_a_canonical_slab_takes_no_density_from_another_volume():
    slab = made_up(replace(WARM, kind="renyi", replicas=2, ell=3, charge=3), {"dH": 2.0, "s_r": 2.0})
    other = plain_lattices([0.1], lattice=replace(WARM, space=(12,)))
    assert only(tables_of([slab, *other])["entropy_density"])["s_r_over_n"] == pytest.approx(16)
