"""Charge sectors and the canonical ensemble, against determinants, the stored references and sum rules."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cases import reference
from entworm import Model, Point, Region
from entworm.observables import sectors
from entworm.physics.parts import sector_parts
from entworm.results.pooling import merge
from entworm.sampling.chain import Chain
from entworm.sampling.fast.base import EPOCH, WARM_EPOCHS
from exact import regions, rotor
from pulls import assert_agrees, caps
from running import simulate, simulate_point

CASES = reference("charges")
# Updates of each part, and the errors that they must reach: of entropies, and relative ones of probabilities.
QUICK = {
    "free-interval": (4_000, 0.3),
    "rotor": (7_000, 0.06),
    "free-canonical": (4_000, 0.04),
    "free-canonical-plain": (9_000, 0.01),
    "rotor-canonical": (2_000, 0.005),
    "rotor-canonical-plain": (17_000, 0.005),
}
FREE = Point("entropy", Model(2, 0.4, 0.0), (4,), 2, 0.4, 2, region=[{"at": [0], "size": [2]}], resolve=True)
ROTORS = Point("entropy", Model(2, 1.1), (3,), 3, 0.5, 2, region=[{"at": [0], "size": [2]}], resolve=True)


def limits(expected, cap):
    return {name: cap * value if name.startswith("p") else cap for name, (value, _) in expected.items()}


def pair(estimate, factor=1):
    return [factor * estimate.value, factor * estimate.error]


@pytest.mark.parametrize("name", QUICK)
def test_references(name):
    (point, expected), (updates, cap) = CASES[name], QUICK[name]
    assert_agrees(simulate(point, updates), expected, limits(expected, cap))


@pytest.mark.long
@pytest.mark.parametrize("name", CASES)
def test_references_in_full(name):
    point, expected = CASES[name]
    first = dict([next(iter(expected.items()))])
    found = simulate_point(point, error=0.005 * next(iter(first.values()))[0] * (2 if point.resolve else 1), seed=2)
    print(f"{found.cpu_seconds:.1f} CPU s")
    assert_agrees(found.estimates, expected, limits(expected, 0.3) | caps(first, 0.03))


def test_the_solver_gives_the_references():
    point, expected = CASES["free-interval"]
    found = [regions.distribution(point, point.region.mask, r)[1] for r in (1, 2)]
    assert found == pytest.approx([expected["p1[1]"][0], expected["pr[1]"][0]], abs=2e-7)
    point, expected = CASES["free-canonical-plain"]
    z = [regions.canonical_z(point, np.zeros(point.space, bool), 1, charge) for charge in (2, 3)]
    assert math.log(z[0] / z[1]) / point.nt == pytest.approx(expected["mu_next"][0], abs=2e-7)


def test_sectors_below_one_in_a_million_are_measured_to_ten_per_cent():
    exact, found = regions.distribution(FREE, FREE.region.mask, 1), simulate(sector_parts(FREE)[0], 20_000, streams=2)
    expected = {f"p[{q}]": p for q, p in exact.items() if p > 2e-7}
    assert sum(p < 1e-6 for p in expected.values()) >= 2
    assert_agrees(found, expected, caps(expected, 0.1))


def test_rare_sectors_are_left_out_and_the_result_says_so():
    result = simulate_point(ROTORS, 3000)
    given = {name: estimate for name, estimate in result.estimates.items() if name.startswith("p")}
    assert "p1[-4]" in given and "p1[-9]" not in given and all(estimate.value > 0 for estimate in given.values())
    assert "sectors" in result.notes[0]


def test_a_histogram_that_is_too_short_warns_and_one_far_from_zero_is_read_rightly():
    def rows(visited):
        counts = np.bincount(np.array(visited) % 128, minlength=128) * 1000.0
        sums = {"sectors": counts, "sector_visits": counts, "q": [1000.0 * sum(visited)], "q2": [0.0]}
        return {name: np.tile(values, (20, 1)) for name, values in sums.items()}

    part = sector_parts(ROTORS)[0]
    assert list(sectors.observables(part, rows(range(-1030, -1020))))[3:] == [f"p[{q}]" for q in range(-1030, -1020)]
    assert not sectors.warnings(part, rows(range(-1030, -1020)))
    too_narrow = sectors.warnings(part, rows(range(200)))["H_number"]
    assert too_narrow.code == "narrow_histogram" and "128" in too_narrow


def test_the_mean_charge_is_the_density_times_the_volume():
    found = simulate(ROTORS, 3_500)
    n = rotor.fixed(Point("fixed", ROTORS.model, ROTORS.space, ROTORS.nt, ROTORS.mu))["n"]
    assert_agrees(found, {"q_mean": 2 * n}, {"q_mean": 0.01})
    mean = sum(int(name[3:-1]) * estimate.value for name, estimate in found.items() if name.startswith("p1["))
    assert mean == pytest.approx(found["q_mean"].value, abs=1e-6)


@pytest.mark.long
def test_reversing_mu_mirrors_the_charge():
    ours, theirs = (simulate(replace(ROTORS, mu=mu), 3_500) for mu in (0.5, -0.5))
    mirrored = {f"{name}[{q}]": pair(theirs[f"{name}[{-q}]"]) for name in ("p1", "pr") for q in range(-1, 4)}
    assert_agrees(ours, mirrored, caps(mirrored, 0.1))


def test_one_rotor_at_a_fixed_charge_is_pure():
    found = simulate(replace(ROTORS, region=[{"at": [1], "size": [1]}], replicas=3), 7_000)
    assert found["H"].value > 0.5
    assert_agrees(found, {f"H[{q}]": 0.0 for q in (0, 1)}, {"H[0]": 0.02, "H[1]": 0.03})


@pytest.mark.long
def test_a_region_and_its_complement_agree_at_fixed_charge_and_low_temperature():
    point = Point("entropy", Model(2, 1.1), (4,), 24, replicas=2, charge=1, region=Region.slab((4,), 1), resolve=True)
    ours, theirs = (simulate(replace(point, region=Region.slab((4,), ell)), 8000) for ell in (1, 3))
    expected = {"H": pair(theirs["H"]), "p1[0]": pair(theirs["p1[1]"]), "pr[1]": pair(theirs["pr[0]"])}
    assert expected["H"][1] < 0.025
    assert_agrees(ours, expected, {"H": 0.02, "p1[0]": 0.02, "pr[1]": 0.02})


@pytest.mark.long
def test_canonical_lattices_add_up_to_the_grand_canonical_density():
    grand = Point("fixed", Model(2, 1.1), (3,), 3, 0.5)
    charges = np.arange(-4, 8)
    steps = [simulate(replace(grand, mu=0.0, charge=int(charge)), 7_000)["mu_next"] for charge in charges[:-1]]

    def density(mu_next):
        weights = np.exp(grand.nt * (grand.mu * charges - np.append(0, np.cumsum(mu_next))))
        return weights @ charges / weights.sum() / 3

    values = np.array([step.value for step in steps])
    error = math.hypot(*(density(values + shift) - density(values) for shift in np.diag([s.error for s in steps])))
    found = replace(steps[0], value=density(values), error=error)
    assert_agrees({"n": found}, rotor.fixed(grand), {"n": 0.003})


@pytest.mark.parametrize("charge", [-2, 0, 3])
def test_a_cold_lattice_finds_its_mu(charge):
    """A worm at μ = 0 would take exp(m N_t), some 10¹⁶ steps, to come back."""
    point = Point("fixed", Model(2, 0.4, 0.0), (4,), 40, charge=charge)
    mass = math.acosh(1 / 0.4 - 1)  # every particle is in the lowest mode
    assert_agrees(simulate(point, 3_500), {"mu_next": math.copysign(mass, charge)}, {"mu_next": 0.004})


@pytest.mark.long
def test_a_particle_passes_between_distant_places():
    """One particle on a long, hot ring: it is in A in all replicas or in none, and mostly gets there by a jump."""
    point = Point("entropy", Model(2, 0.15, 0.0), (12,), 2, replicas=2, charge=1, region=Region.slab((12,), 3))
    z = [regions.canonical_z(point, mask, 2, 1, angles=8) for mask in (np.zeros(12, bool), point.region.mask)]
    assert_agrees(simulate(point, 6000), {"H": math.log(z[0] / z[1])}, {"H": 0.02})


def test_the_flattening_reaches_a_first_neighbour_that_is_rare():
    point = Point("entropy", Model(2, 0.25, 0.0), (3,), 4, 0.0, 3, region=Region.slab((3,), 1), resolve=True)
    exact = regions.distribution(point, point.region.mask, 3)
    expected = {f"p[{q}]": exact[q] for q in (-1, 1)}
    assert exact[1] < 1e-6
    assert_agrees(simulate(sector_parts(point)[1], 14_000), expected, caps(expected, 0.2))


@pytest.mark.parametrize("sign", [1, -1])
def test_weights_that_hold_the_chain_in_a_tail_are_corrected(sign):
    """As if a slow winding had made the first epochs see far too little charge."""
    point = replace(FREE, mu=0.0)
    chain = Chain(sector_parts(point)[1], seed=1)
    while chain.sampler.progress[EPOCH] < WARM_EPOCHS + 4:
        chain.advance()
    (total, trust), zero = chain.sampler.state["slopes"], -chain.sampler.state["gate_lowest"][0]
    misled = slice(zero, zero + 4) if sign > 0 else slice(zero - 4, zero)
    trust[misled], total[misled] = 1e6, -sign * 7e6
    while chain.bins.updates < 3000:
        chain.advance(until=3000)
    expected = {"p[0]": regions.distribution(point, point.region.mask, 2)[0]}
    assert_agrees(merge([chain.snapshot()]).estimates, expected, {"p[0]": 0.05})
