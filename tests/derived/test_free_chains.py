"""The derived physics from real chains of the free model, against the ideal Bose gas."""

import math

import pytest

from entworm.derived.topics import direct, equation_of_state, maxwell, mixed_derivative
from entworm.statistics.covariance import chi_squared
from exact import gas
from pulls import assert_agrees
from running import simulate_point
from surveys import KAPPAS, MODEL, SPACE, bulk, exact_values, only, slab, survey

pytestmark = pytest.mark.long
MUS = (0.0, 0.2, 0.4)


@pytest.fixture(scope="module", params=[1, 25])
def effort(request):
    return request.param


@pytest.fixture(scope="module")
def data(effort):
    slabs = [*(slab(2, mu) for mu in MUS), *(slab(nt, 0.4) for nt in (3, 4, 6, 8))]
    plain = [bulk(nt, mu) for nt in (2, 4) for mu in MUS[1:]] + [bulk(nt, 0.0, k) for nt in (2, 4) for k in KAPPAS]
    updates = dict.fromkeys(slabs, 3_000) | dict.fromkeys(plain, 8_000)
    return survey(simulate_point(point, effort * count) for point, count in updates.items())


def caps(effort, expected, **shares):
    return {name: share * expected[name] / math.sqrt(effort) for name, share in shares.items()}


def test_both_sides_of_the_maxwell_relation(data, effort):
    thermal = gas.state(MODEL, SPACE, 2, 0.4)["dmu_s_r"]
    expected = {"entanglement": exact_values(slab(2, 0.4))["dmu_dH"] / SPACE[1], "thermal": thermal}
    assert expected["entanglement"] == pytest.approx(thermal, rel=5e-3)
    row = only(maxwell.maxwell(data), nt=2, mu=0.4)
    assert_agrees(row, expected, caps(effort, expected, entanglement=0.08, thermal=0.03))


@pytest.mark.parametrize("mu", [0.0, 0.4])
def test_the_direct_entropy(data, effort, mu):
    row, s_r = only(direct.direct(data), nt=2, mu=mu), gas.state(MODEL, SPACE, 2, mu)["s_r"]
    assert row["direct"].systematic < 0.02 * s_r
    expected = {"direct": s_r, "s_r": s_r}
    assert_agrees(row, expected, caps(effort, expected, direct=0.02, s_r=0.02))


def test_the_equation_of_state(data, effort):
    rows = list(equation_of_state.equation_of_state(data))
    for nt, share in {2: 0.02, 3: 0.04}.items():
        expected = gas.state(MODEL, SPACE, nt, 0.4)
        assert_agrees(only(rows, nt=nt), expected, caps(effort, expected, p=share))
    # With three temperatures, the priors limit the derivative.
    row, ideal = only(rows, nt=3), gas.state(MODEL, SPACE, 3, 0.4)
    for name in ("s", "epsilon"):
        assert row[name].systematic < 0.2 * ideal[name]
        assert_agrees(row, {name: (ideal[name], row[name].systematic)}, caps(effort, ideal, **{name: 0.05}))


def test_the_mixed_derivatives(data, effort):
    differences = [row["difference"] for row in mixed_derivative.mixed_derivative(data)]
    assert max(difference.error for difference in differences) < 0.1 / math.sqrt(effort)
    _, dof, p = chi_squared(differences)
    assert dof == 2
    assert p > 1e-4
