"""s, p and ε from slabs at any N_t and r, on cases that played no part in setting the fit's priors."""

import math
from itertools import pairwise

import numpy as np
import pytest

from entworm import Model, Point
from entworm.derived.fits.pressure_fit import Difference, Pressure
from entworm.statistics.estimate import Estimate
from exact import gas
from running import simulate_point
from surveys import figures_of, ideal, made_up, masses, only, tables_of, total

DESIGNS = [
    [(3, 3), (4, 3), (5, 2), (5, 4), (6, 3), (9, 2)],
    [(nt, 2) for nt in (2, 3, 4, 6, 8)],
    [(nt, r) for nt in (5, 6, 7, 8) for r in (2, 3, 6)],
    [(4, 2), (6, 2), (8, 2), (12, 2), (16, 2)],
]


def free(draw, near_onset):
    space = [(48,), (40, 20), (24, 6), (16, 12, 12)][draw.integers(4)]
    mass = draw.uniform(0.15, 0.9)
    model = Model(int(draw.integers(2, 6)), 1 / (math.cosh(mass) + len(space)), 0.0)
    mu = mass * (draw.uniform(0.9, 0.99) if near_onset else draw.uniform(0, 0.7))
    return lambda nt: gas.pressure(model, space, 1 / nt, mu)


def ising(draw):
    """Onsager's model is one of free fermions. A field of 1 makes it critical."""
    field, k = draw.choice([1.0, draw.uniform(0.6, 1.4)]), np.pi * (np.arange(400) + 0.5) / 400
    energies = 2 * np.sqrt(1 + field**2 - 2 * field * np.cos(k)) * draw.uniform(0.3, 1)
    return lambda nt: np.log1p(np.exp(-nt * energies)).mean() / nt


def hard_bosons(draw):
    """On a chain they are fermions too, and the draw includes those beyond the onset."""
    energies = 0.8 * (1 - np.cos(np.pi * (np.arange(400) + 0.5) / 400)) + draw.uniform(-0.4, 0.3)
    return lambda nt: np.log1p(np.exp(-nt * abs(energies))).mean() / nt


CASES = {
    "gapped": lambda draw: free(draw, False),
    "near the onset": lambda draw: free(draw, True),
    "Ising chain": ising,
    "hard bosons": hard_bosons,
}


@pytest.mark.parametrize("case", CASES)
def test_total_errors_cover_the_entropy(case):
    draw, pulls, shares = np.random.default_rng(2027), {"s": [], "p": []}, []
    for _ in range(100):
        pressure, design = CASES[case](draw), DESIGNS[draw.integers(len(DESIGNS))]
        noise = 10 ** draw.uniform(-3.3, -2) * pressure(design[0][0])
        data = [
            Difference(nt, r * nt, Estimate(pressure(nt) - pressure(r * nt) + noise * draw.normal(), noise))
            for nt, r in design
        ]
        nt = design[draw.integers(len(design) - 1)][0]
        found = Pressure(data).at(nt)
        exact = {"p": pressure(nt), "s": nt**2 * (pressure(nt - 1e-4) - pressure(nt + 1e-4)) / 2e-4}
        for name, value in exact.items():
            pulls[name].append(abs(found[name].value - value) / math.hypot(found[name].error, found[name].systematic))
        shares.append(math.hypot(found["s"].error, found["s"].systematic) / exact["s"])
    within = {name: [int((np.array(its) < n).sum()) for n in (1, 2)] for name, its in pulls.items()}
    print(within, f"median error of s {np.median(shares):.1%}, largest pull {max(pulls['s']):.1f}")
    assert within["s"][1] >= 90 and within["p"][1] >= 90 and np.median(shares) < 0.03


@pytest.mark.parametrize("case", CASES)
def test_total_errors_cover_the_entropy_from_neighbouring_lattices(case):
    """Plain lattices give differences between neighbours, and each N_t enters two of them."""
    draw, within, shares = np.random.default_rng(2031), 0, []
    for _ in range(100):
        pressure, nts = CASES[case](draw), [(3, 4, 5, 6, 7, 8, 10, 16), (2, 3, 4, 6, 8)][draw.integers(2)]
        noise = 10 ** draw.uniform(-3.3, -2) * pressure(nts[0])
        measured = {nt: Estimate(pressure(nt) + noise * draw.normal(), noise) for nt in nts}
        nt = nts[draw.integers(len(nts) - 2)]
        s = Pressure([Difference(a, b, measured[a] - measured[b]) for a, b in pairwise(nts)]).at(nt)["s"]
        exact = nt**2 * (pressure(nt - 1e-4) - pressure(nt + 1e-4)) / 2e-4
        within += abs(s.value - exact) < 2 * math.hypot(s.error, s.systematic)
        shares.append(math.hypot(s.error, s.systematic) / exact)
    print(within, f"median error of s {np.median(shares):.1%}")
    assert within >= 90 and np.median(shares) < 0.05


MODEL, SPACE = Model(4, 1 / (math.cosh(0.6) + 2), 0.0), (28, 4)


def slabs(mu, design=DESIGNS[0]):
    return [Point("renyi", MODEL, SPACE, nt, mu, r, 13) for nt, r in design]


@pytest.mark.parametrize("mu", [0.0, -0.35])
def test_every_pair_of_nt_and_r_enters_one_fit(mu):
    rows = tables_of([*ideal(slabs(mu), 1e-4), masses(0.6, model=MODEL)])["equation_of_state"]
    assert [(row["nt"], row["replicas"]) for row in rows] == DESIGNS[0] and rows[2]["s"] == rows[3]["s"]
    for row in rows:
        exact = gas.state(MODEL, SPACE, row["nt"], mu)
        for name in ("p", "s", "epsilon"):
            assert abs(row[name] - exact[name]) < 2 * total(row, name) < 0.1 * exact[name]
        assert row["s_scaled"] == pytest.approx(row["nt"] ** 2 * row["s"]) and not row["warning"]
        assert row["epsilon_scaled"] == pytest.approx(row["nt"] ** 3 * row["epsilon"])


def test_data_that_no_pressure_fits_say_so():
    results = ideal(slabs(0.0, DESIGNS[2]), 1e-4)
    results[4] = made_up(results[4].point, {name: 1.05 * x.value for name, x in results[4].estimates.items()}, 1e-4)
    assert all("fit is poor" in row["warning"] for row in tables_of(results)["equation_of_state"])


def test_noise_alone_gives_no_number():
    rows = tables_of(made_up(point, {"dH": 1e-4}, 1e-3) for point in slabs(0.0))["equation_of_state"]
    assert all(math.isnan(row["p"]) and "s" not in row and "clear of zero" in row["warning"] for row in rows)


@pytest.mark.parametrize("mu", [0.0, 0.3])
def test_plain_lattices_give_the_same_entropy(mu):
    """Their N_t need not be those of the slabs' replicas together."""
    nts, kappas = (2, 3, 4), np.round(MODEL.kappa * np.sin(np.linspace(0.1, np.pi / 2, 24)), 9)
    plain = [Point("fixed", Model(4, kappa, 0.0), SPACE, nt) for kappa in kappas[:-1] for nt in (2, 3, 4, 5, 7)]
    plain += [Point("fixed", MODEL, SPACE, nt, step / 20) for nt in (2, 3, 4, 5, 7) for step in range(7)]
    entangled, others = ideal(slabs(mu, [(nt, 2) for nt in nts]), 1e-6), [*ideal(plain, 1e-6), masses(0.6, model=MODEL)]
    found = tables_of([*entangled, *others])
    assert [row["nt"] for row in found["von_neumann"]] == list(nts)
    for row in found["von_neumann"]:
        exact = gas.state(MODEL, SPACE, row["nt"], mu)
        assert abs(row["s_plain"] - exact["s"]) < 2 * total(row, "s_plain") < 0.1 * exact["s"]
        assert row["s_r"] == pytest.approx(exact["s_r"], rel=1e-4) and row["s"] > 1.8 * row["s_r"]
    assert only(found["checks"], check="von_neumann")["p_value"] > 0.01
    wrong = [made_up(y.point, {name: 1.15 * x.value for name, x in y.estimates.items()}, 1e-6) for y in entangled]
    assert only(tables_of([*wrong, *others])["checks"], check="von_neumann")["p_value"] < 0.01
    [figure] = figures_of("von_neumann", found["von_neumann"])
    assert (
        sum(words in text.get_text() for words in ("von Neumann", "plain", "Rényi") for text in figure.legends[0].texts)
        == 3
    )


def test_real_chains():
    results = [simulate_point(point, 4000) for point in slabs(0.3, [(2, 4), (3, 2), (3, 4), (4, 3), (6, 2)])]
    row = only(tables_of([*results, masses(0.6, model=MODEL)])["equation_of_state"], nt=3, replicas=2)
    for name, value in gas.state(MODEL, SPACE, 3, 0.3).items():
        assert name not in row or abs(row[name] - value) < 4 * total(row, name) < 0.12 * value


@pytest.mark.long
@pytest.mark.parametrize(("mu", "updates"), [(0.0, 1000), (0.3, 300)])
def test_real_chains_give_the_entropy_to_three_per_cent(mu, updates):
    """Three free fields have the mass and the lattice of jobs/von-neumann.yaml. Each case takes a few CPU minutes."""
    model, space, nts = Model(3, 1 / (math.cosh(0.49) + 2), 0.0), (24, 12), range(3, 10)
    results = [simulate_point(Point("renyi", model, space, nt, mu, 2, 11), updates * nt**2) for nt in nts]
    rows = tables_of([*results, masses(0.49, model=model)])["equation_of_state"]
    print(f"{sum(each.cpu_seconds + each.preparation_seconds for each in results):.0f} CPU seconds")
    for nt in nts[1:-1]:
        row, exact = only(rows, nt=nt), gas.state(model, space, nt, mu)["s"]
        print(f"N_t = {nt}: s is off by {row['s'] / exact - 1:.2%}, and its error is {total(row, 's') / exact:.2%}")
        assert abs(row["s"] - exact) < 4 * total(row, "s") < 4 * 0.03 * exact


def test_any_data_give_rows():
    """Short runs give zeros with no error, and values of either sign."""
    draw = np.random.default_rng(3)
    for _ in range(20):
        results = []
        for point in slabs(0.2, DESIGNS[draw.integers(len(DESIGNS))]):
            sizes = {name: (draw.random() < 0.7) * 10 ** draw.uniform(-6, 0) for name in ("dH", "dmu_dH")}
            values = {name: size * draw.normal(1) for name, size in sizes.items()}
            results.append(made_up(point, values, {name: 0.05 * size for name, size in sizes.items()}))
        rows = tables_of(results)["equation_of_state"]
        assert len(rows) == len(results) and all(row["warning"] and not row["p"] < 0 for row in rows)
