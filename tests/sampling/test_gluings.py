"""Negativities, gluings, asymmetries, open edges and anisotropy, against exact values and identities."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cases import reference
from entworm import Model, Point
from entworm.kernels.stages import GLOBAL_ROTATIONS, GLOBAL_SHIFTS, METROPOLIS
from entworm.physics.parts import parts
from entworm.results.pooling import merge
from entworm.sampling.chain import Chain
from exact import free, gluings
from pulls import MAX_PULL, assert_agrees, caps
from running import run_chain, simulate, simulate_point

CASES = reference("gluings") | reference("lattices")
QUICK = ["free-four-replicas", "free-open-negativity", "ising-cold", "ising-three-swaps", "rotor-three-parties"]
QUICK += ["rotor-asymmetry", "rotor-open"]
ISING = Model(1, 0.3)


def glue(**orders):
    """a=[2, 1] puts that order on the first two sites of a chain, b on the next two, and c on the fifth."""
    return [{"region": {"a": "2@0", "b": "2@2", "c": "1@4"}[name], "order": order} for name, order in orders.items()]


def assert_equal_within_errors(one, other, factor=1.0, share=0.03):
    error = math.hypot(one.error, factor * other.error)
    print(one, other)
    assert abs(one.value - factor * other.value) < MAX_PULL * error < MAX_PULL * share * one.value


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.long] * (name not in QUICK)) for name in CASES])
def test_references_to_four_per_cent(name):
    point, expected = CASES[name]
    found = simulate_point(point, error=0.02 * min(value for key, (value, _) in expected.items() if key != "witness"))
    print(f"{found.cpu_seconds:.1f} CPU s")
    # The run does not watch the witness, which adds the errors of two whole entropies to that of R.
    assert_agrees(found.estimates, expected, caps(expected, 0.04) | ({"witness": 0.04} if point.witness else {}))


FREE = {
    "three-orders": Point(
        "gluing", Model(2, 0.3, 0, (0.2,), 0.55), (6,), 2, 0.3, open=["x"], glue=glue(a=[3, 4, 1, 2], b=[2, 3, 1, 4])
    ),
    "spins": Point("gluing", Model(1, 0.7, 0, (0.1,), 0.33), (5,), 3, open=["x"], glue=glue(a=[3, 1, 2], c=[2, 1, 3])),
    "open-extent-of-two": Point(
        "negativity", Model(4, 0.3, 0, (0, 0, 0.2), 0.38), (3, 2), 2, 0.3, region="1x2@0:0", other="1x1@1:0", open="x+y"
    ),
    "asymmetry": Point("entropy", Model(2, 0.3, 0, (0.2,), 0.5), (4,), 2, region="2@0", open=["x"], asymmetry=True),
}


@pytest.mark.parametrize("name", FREE)
def test_free_fields_on_open_anisotropic_lattices(name):
    expected, updates = gluings.observables(FREE[name]), 8000 if name == "open-extent-of-two" else 1500
    assert_agrees(simulate(FREE[name], updates), expected, caps(expected, 0.02, floor=0.003))


def test_a_gluing_at_a_fixed_charge():
    orders = [{"region": "1@0", "order": [2, 3, 1]}, {"region": "1@1", "order": [2, 1, 3]}]
    point = Point("gluing", Model(2, 0.3, 0, kappa_t=0.4), (3,), 2, charge=1, open=["x"], glue=orders)
    expected = {"G": gluings.canonical(point)}
    assert_agrees(simulate(point, 6000), expected, caps(expected, 0.01))


@pytest.mark.parametrize(
    "model", [Model(1, 0.5, 0, (0.1,), 0.4), Model(2, 0.2, 0, (0.2,), 0.6)], ids=["spins", "bonds"]
)
def test_a_plain_lattice_with_edges(model):
    point = Point("fixed", model, (3,), 3, 0.3 * model.is_charged, open=["x"])

    def per_site(mu=0.0, kappa=0.0):
        moved = replace(model, kappa=model.kappa + kappa, kappa_t=model.kappa_t + kappa)
        return gluings.free_log_z(replace(point, model=moved, mu=point.mu + mu), np.zeros((3, 1), int)) / 9

    expected = {"energy": free.derivative(lambda step: per_site(kappa=step), 0)}
    expected |= {"n": free.derivative(per_site, 0)} if model.is_charged else {}
    found = simulate(point, 30_000)
    assert_agrees(found, expected, caps(expected, 0.02))
    assert "winding2" not in found


@pytest.mark.parametrize("kind", [GLOBAL_ROTATIONS, GLOBAL_SHIFTS])
def test_moves_of_whole_replicas_in_a_gluing(kind):
    """At one in each iteration, a wrong one would spoil the chain."""
    point = Point(
        "gluing", Model(2, 0.6, 0, (0.1,), 0.35), (5,), 2, open=["x"], glue=glue(a=[2, 1, 4, 3], b=[3, 1, 2, 4])
    )
    leg = parts(point)[-1]
    chain = Chain(leg, 1)
    while not chain.sampler.ready:
        chain.advance()
    stages = chain.sampler.mix.stages
    # Each Metropolis stage sweeps its sites in four iterations, whatever the mix would give it.
    stages["rate"] = np.where(stages["kind"] == kind, 1, stages["reach"] / 4 * (stages["kind"] == METROPOLIS))
    while chain.bins.updates < 3000:
        chain.advance(until=3000)
    before, after = (gluings.free_log_z(leg, leg.successors(end)) for end in (leg.leg.base, leg.leg.region))
    assert_agrees(merge([chain.snapshot()]).estimates, {"dH": (before - after) / 3}, {"dH": 0.002})


@pytest.mark.parametrize(("replicas", "order"), [(3, 3), (4, 2)])
def test_in_a_pure_state_r_is_twice_an_entropy(replicas, order):
    negativity = Point("negativity", ISING, (6,), 32, replicas=replicas, region="2@0")
    entropy = replace(negativity, kind="entropy", replicas=order)
    assert_equal_within_errors(simulate(negativity, 20_000)["R"], simulate(entropy, 20_000)["H"], factor=2)


@pytest.mark.long
def test_r_is_symmetric_in_its_regions():
    """They are equally large, so each is transposed in its turn; and the edge tells them apart."""
    point = Point("negativity", Model(2, 1.1), (3,), 8, 0.1, region="1@0", other="1@1", open=["x"])
    swapped = replace(point, region=point.other, other=point.region)
    assert not set(parts(point)) & set(parts(swapped))
    assert_equal_within_errors(simulate(point, 20_000)["R"], simulate(swapped, 20_000)["R"])


def test_g_does_not_depend_on_the_names_of_the_replicas():
    orders, names = {"a": [2, 3, 1, 4], "b": [1, 2, 4, 3]}, np.array([3, 1, 4, 2])
    renamed = {key: names[np.subtract(order, 1)][names.argsort()] for key, order in orders.items()}
    one, other = (Point("gluing", Model(2, 1.1), (5,), 3, 0.4, glue=glue(**each)) for each in (orders, renamed))
    assert not set(parts(one)) & set(parts(other))
    assert_equal_within_errors(simulate(one, 1500)["G"], simulate(other, 1500)["G"], share=0.01)


def test_g_of_any_cycle_is_an_entropy():
    glued = Point("gluing", Model(2, 1.1), (5,), 3, 0.4, glue=glue(a=[3, 4, 2, 1]))
    entropy = replace(glued, kind="entropy", glue=(), region="2@0")
    assert_equal_within_errors(simulate(glued, 1500)["G"], simulate(entropy, 1500)["H"], factor=3, share=0.01)


def test_without_a_charged_source_there_is_no_asymmetry():
    point = Point("entropy", Model(2, 1.1), (3,), 3, 0.4, region="1@0", asymmetry=True)
    found = simulate(point, 100)["asymmetry"]
    assert (found.value, found.error, found.warning) == (0, 0, "")
    cuts = run_chain(replace(point, kind="cuts", asymmetry=False), 100).bins.sums["cuts"].sum(axis=0)
    assert cuts[0] == 0 < cuts[1]


@pytest.mark.parametrize("name", ["three-orders", "spins", "asymmetry"])
def test_a_resumed_chain_goes_on_alike(name):
    part = parts(FREE[name])[-1]
    resumed = Chain.resume(run_chain(part, 40).snapshot())
    while resumed.bins.updates < 100:
        resumed.advance(until=100)
    for tally, sums in run_chain(part, 100).bins.sums.items():
        assert np.array_equal(resumed.bins.sums[tally], sums)


@pytest.mark.long
def test_small_time_steps_give_the_hamiltonian():
    """The critical square lattice at β = 2, from a straight line in δ²."""
    h, steps = 3.04438, np.array([0.1, 0.05, 0.025])
    models = [Model(1, delta, kappa_t=-math.log(math.tanh(h * delta)) / 2) for delta in steps]
    points = [Point("entropy", model, (3, 3), round(2 / model.kappa), region="1x3@0:0") for model in models]
    found = [simulate_point(point, error=1.3e-3).estimates["H"] for point in points]
    values, weights = [each.value for each in found], [1 / each.error for each in found]
    (_, limit), covariance = np.polyfit(steps**2, values, 1, w=weights, cov="unscaled")
    exact = gluings.quantum_ising((3, 3), (), h, 2, points[0].region.mask)
    print(*found, f"{limit:.5f} ± {covariance[1, 1] ** 0.5:.5f}, exact {exact:.5f}")
    assert abs(limit - exact) < MAX_PULL * covariance[1, 1] ** 0.5 < MAX_PULL * 1.3e-3


@pytest.mark.long
@pytest.mark.parametrize("name", ["rotor", "ising-three-swaps", "rotor-asymmetry"])
def test_pulls_have_mean_0_and_width_1(name):
    (point, expected), seeds = CASES[name], 100
    runs = [simulate(point, 1000, seed) for seed in range(seeds)]
    for observable, (exact, _) in expected.items():
        pulls = np.array([(run[observable].value - exact) / run[observable].error for run in runs])
        print(f"{name} {observable:10} mean {pulls.mean():+.2f}  width {pulls.std(ddof=1):.2f}")
        assert abs(pulls.mean()) < 3.5 / math.sqrt(seeds)
        assert abs(pulls.std(ddof=1) - 1) < 3.5 / math.sqrt(2 * seeds)
        assert np.mean([run[observable].error for run in runs]) < 0.05
