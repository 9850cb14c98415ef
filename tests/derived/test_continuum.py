"""The continuum limit, from exact data of the free field and from data that have a known limit."""

import functools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from entworm import Model, Point
from entworm.derived.fits.continuum_fit import free_artefact
from entworm.derived.sheets import flatten
from entworm.derived.tables import derive
from entworm.derived.topics import continuum, critical
from exact import gas
from running import simulate_point
from surveys import made_up, survey, total

ISING, XY = Model(1, 0.2216546), Model(2, 0.45416476)
# N_t: the relative error of s_r, in short runs at μ = 0 and at μ/T = 4, and in jobs/continuum.yaml
AT_REST = {3: 0.003, 4: 0.004, 5: 0.005, 6: 0.01, 8: 0.015, 12: 0.012}
DENSE = {3: 0.004, 4: 0.008, 5: 0.015, 6: 0.028, 8: 0.016}
PRECISE = {3: 0.002, 4: 0.0023, 5: 0.0026, 6: 0.003, 8: 0.0033, 12: 0.004}


def slab(model, nt, mu_over_t=0.0, width=6):
    return Point("renyi", model, (2 * width * nt + 1, width * nt), nt, mu_over_t / nt, replicas=2, ell=width * nt)


def free(nt, mass):
    return Model(2, 1 / (math.cosh(mass / nt) + 2), 0.0)


@functools.cache
def free_slab(nt, mass, mu, width=6):
    point = slab(free(nt, mass), nt, mu, width)
    return point, gas.slab(point)


def free_limit(mass, mu):
    """(s₂/T², [n(T) - n(T/2)]/T², n/T²) of a complex field in the continuum."""

    def modes(f):
        return quad(lambda e: e * f(e) / (2 * np.pi), mass, 80)[0]

    def p(t):
        return -t * modes(lambda e: np.log1p(-np.exp((mu - e) / t)) + np.log1p(-np.exp((-mu - e) / t)))

    def n(t):
        return modes(lambda e: 1 / np.expm1((e - mu) / t) - 1 / np.expm1((e + mu) / t))

    return 2 * (p(1) - p(0.5)), n(1) - n(0.5), n(1)


def free_results(mass, mu, design=AT_REST, rng=None, width=6):
    found = []
    for nt, error in design.items():
        point, values = free_slab(nt, mass, mu, width)
        found.append(made_up(point, values, {name: error * abs(x) for name, x in values.items()}, rng))
    return found


def results(s, model=XY, design=AT_REST, rng=None, mu_over_t=0.0):
    points = {slab(model, nt, mu_over_t): error for nt, error in design.items()}
    dh = {point: s(point.nt) * point.lattice.perp / point.nt**2 for point in points}
    return [made_up(point, {"dH": dh[point]}, error * dh[point], rng) for point, error in points.items()]


def rows(found, table=continuum.continuum):
    return [flatten(row) for row in table(survey(found))]


def healthy(nt):
    return 0.53 * (1 + 3 / nt**2 - 0.1 * nt**-0.79)


@pytest.mark.parametrize(("space", "r"), [((600,), 2), ((160, 160), 2), ((160, 160), 3), ((64, 64, 64), 2)])
def test_the_free_artefact_is_that_of_the_ideal_gas(space, r):
    d = len(space) + 1

    def s_r(nt):
        model = Model(2, 1 / (math.cosh(1 / nt) + d - 1), 0.0)
        return nt ** (d - 1) * gas.state(model, space, nt, 0.0, r)["s_r"]

    assert (1 + free_artefact(2, d, r)) / (1 + free_artefact(4, d, r)) == pytest.approx(s_r(2) / s_r(4), rel=1e-4)
    assert free_artefact(200, d, r) * 200**2 == pytest.approx(free_artefact(4000, d, r) * 4000**2, rel=1e-3)


@pytest.mark.parametrize(("mass", "mu"), [(1.0, 0.0), (2.0, 1.0), (4.0, 3.0)])
def test_exact_data_of_the_free_field(mass, mu):
    (row,) = rows(free_results(mass, mu, dict.fromkeys((4, 5, 6, 8), 1e-3)))
    assert (row["mass_over_T"], row["mu_over_T"], row["sizes"], row["warning"]) == (mass, mu, 4, "")
    assert abs(row["s_r_scaled"] - free_limit(mass, mu)[0]) < total(row, "s_r_scaled") < 0.02 * row["s_r_scaled"]


def test_the_density_of_the_free_field():
    found, (_, step, n) = free_results(2.0, 1.0, dict.fromkeys((4, 5, 6, 8), 1e-3)), free_limit(2.0, 1.0)
    for each in list(found):
        for nt in (each.point.nt, 2 * each.point.nt):
            point = Point("fixed", each.point.model, each.point.space, nt, each.point.mu)
            values = {"n": gas.plain(point)["n"]}
            found.append(made_up(point, values, 1e-3 * values["n"]))
    (row,) = rows(found, continuum.continuum_density)
    for name, exact in (("n_step_scaled", step), ("n_step_plain", step), ("n_scaled", n)):
        assert abs(row[name] - exact) < total(row, name) < 0.02 * exact
    assert abs(row["difference"]) < 0.002 * step and not row["warning"]


def corrected(rng, a):
    """Like O(2), with the limit 0.53, amplitudes of its own in every draw, and in none of the fit's forms."""
    slow, fourth = rng.uniform(-0.3, 0.3), rng.uniform(-1, 3)
    return lambda nt: 0.53 * (1 + a / nt**2 + fourth * a / nt**4) * (1 + slow * nt**-0.79)


CASES = {
    "free": lambda rng: (free_results(1.0, 0.0, rng=rng), free_limit(1.0, 0.0)[0], 0.02),
    "free-dense": lambda rng: (free_results(4.0, 3.0, DENSE, rng), free_limit(4.0, 3.0)[0], 0.04),
    "corrections": lambda rng: (results(corrected(rng, 2.5), rng=rng), 0.53, 0.035),
    "corrections-dense": lambda rng: (results(corrected(rng, 9), XY, DENSE, rng, 4.0), 0.53, 0.06),
}


@pytest.mark.parametrize("case", CASES)
def test_total_errors_cover_the_limit(case):
    rng, pulls, errors, warned = np.random.default_rng(1), [], [], 0
    for _ in range(100):
        found, truth, cap = CASES[case](rng)
        (row,) = rows(found)
        pulls.append((row["s_r_scaled"] - truth) / total(row, "s_r_scaled"))
        errors.append(total(row, "s_r_scaled") / truth)
        warned += bool(row["warning"])
    within = [int(np.sum(np.abs(pulls) < n)) for n in (1, 2, 4)]
    print(f"{case}: {within} within 1, 2, 4 total errors of {np.mean(errors):.1%}; {warned} warn")
    assert within[1] >= 90 and within[2] == 100 and np.mean(errors) < cap and warned <= 5


PRECISE_CASES = {
    "free": lambda rng: (free_results(1.5, 0.0, PRECISE, rng), free_limit(1.5, 0.0)[0]),
    "corrections": lambda rng: (results(corrected(rng, 2.5), XY, PRECISE, rng), 0.53),
    "free-dense": lambda rng: (free_results(3.0, 2.0, PRECISE, rng), free_limit(3.0, 2.0)[0]),
    "small-corrections": lambda rng: (results(corrected(rng, 1.5), XY, PRECISE, rng), 0.53),
}


@pytest.mark.parametrize("case", PRECISE_CASES)
def test_total_errors_cover_the_limit_of_precise_data(case):
    rng = np.random.default_rng(5)
    draws = [(rows(found)[0], truth) for found, truth in (PRECISE_CASES[case](rng) for _ in range(100))]
    for name, cap in (("s_r_scaled", 0.02), ("unconstrained", 0.06)):
        pulls = [(row[name] - truth) / total(row, name) for row, truth in draws]
        error = np.mean([total(row, name) / truth for row, truth in draws])
        within = [int(np.sum(np.abs(pulls) < n)) for n in (1, 2, 4)]
        print(f"{case}, {name}: {within} within 1, 2, 4 total errors of {error:.1%}")
        assert within[1] >= 90 and within[2] == 100 and error < cap


def test_only_the_fit_without_priors_follows_a_huge_slow_term():
    (row,) = rows(results(lambda nt: 0.53 * (1 + 3 / nt**2 + 1.5 * nt**-0.8), design=PRECISE))
    assert abs(row["unconstrained"] - 0.53) < 2 * total(row, "unconstrained") < abs(row["s_r_scaled"] - 0.53)
    assert "unconstrained" not in rows(results(healthy, design=dict.fromkeys((3, 4, 6, 8), 1e-3)))[0]


def test_a_poor_fit_without_priors_does_not_taint_the_limit():
    (row,) = rows(
        results(lambda nt: 0.53 * (1 + 3 / nt**2) * (1 + 0.2 * nt**-0.8), design=dict.fromkeys(PRECISE, 1e-5))
    )
    assert "fit is poor" in row["unconstrained_warning"] and not row["warning"]


def test_chains_of_the_critical_ising_model_in_two_dimensions():
    """A conformal theory has s₂/T = πc/4, and c = ½."""
    model = Model(1, math.asinh(1) / 2)
    points = [Point("renyi", model, (12 * nt + 1,), nt, replicas=2, ell=6 * nt) for nt in (3, 4, 6, 8)]
    (row,) = rows(simulate_point(point, 20000) for point in points)
    assert abs(row["s_r_scaled"] - math.pi / 8) < 4 * total(row, "s_r_scaled") < 0.05 and not row["warning"]


def test_the_statistical_error_is_the_scatter():
    rng = np.random.default_rng(2)
    found = [rows(results(healthy, rng=rng))[0] for _ in range(100)]
    assert np.std([row["s_r_scaled"] for row in found]) == pytest.approx(found[0]["s_r_scaled_error"], rel=0.25)


def test_an_improved_model_has_the_smaller_systematic_error():
    plain, improved = (rows(results(healthy, model))[0] for model in (XY, Model(2, 0.5091503, 2.1)))
    assert improved["s_r_scaled_systematic"] < plain["s_r_scaled_systematic"] / 2 and not improved["warning"]


@pytest.mark.parametrize(
    ("found", "warning"),
    [
        (lambda: results(healthy), ""),
        (lambda: results(healthy, Model(2, 0.454165)), ""),
        (lambda: results(healthy, Model(2, 0.455)), "criticality unchecked"),
        (lambda: results(healthy, Model(5, 1.18136)), "criticality unchecked"),
        (lambda: results(healthy, replace(XY, sources=(0.1, 0.0))), "a source opens a gap"),
        (lambda: results(lambda nt: healthy(nt) * math.exp(-(nt**1.5) / 30), Model(2, 0.44)), "does not look critical"),
        (lambda: results(lambda nt: healthy(nt) * (1 + 0.05 * (nt == 5))), "fit is poor"),
        (lambda: results(healthy, design=dict.fromkeys((4, 6, 8), 0.01)), "fit is unchecked"),
        (lambda: results(healthy, free(4, 1.0)), "one m N_t"),
        (lambda: free_results(1.0, 0.0, width=2), "may not be thermal"),
    ],
)
def test_warnings(found, warning):
    (row,) = rows(found())
    assert warning in row["warning"] and bool(warning) == bool(row["warning"])


@pytest.mark.parametrize(
    ("model", "nt", "is_critical"),
    [(Model(2, 0.5091503, 2.1), 16, True), (Model(1, 0.22165), 16, True), (Model(1, 0.22165), 64, False)],
)
def test_one_rule_says_what_is_critical(model, nt, is_critical):
    design = dict.fromkeys((nt // 4, nt // 2, 3 * nt // 4, nt), 0.01)
    [row], largest = rows(found := results(healthy, model, design=design)), found[-1].point
    assert ("critical" not in row["warning"]) == (not critical.off_critical(largest)) == is_critical


def test_the_advice_is_that_of_this_fit():
    [row] = derive(survey(results(healthy, design=dict.fromkeys((4, 6, 8), 0.01))))["continuum"]
    [warning] = row["s_r_scaled"].warnings
    assert warning.code == "doubtful_fit" and "finer lattices" in warning.advice and "regions" not in warning.advice


def test_a_small_lattice_is_within_its_systematic_error():
    (row,) = rows(free_results(1.0, 0.0, width=2))
    assert (
        0.03
        < row["s_r_scaled"] / free_limit(1.0, 0.0)[0] - 1
        < total(row, "s_r_scaled") / free_limit(1.0, 0.0)[0]
        < 0.2
    )


def test_a_points_warning_reaches_the_limit():
    found = results(healthy)
    found[1] = made_up(found[1].point, {"dH": found[1].estimates["dH"].value}, 0.003, warning="drifts")
    assert "drifts" in rows(found)[0]["warning"]


def test_families_are_one_model_one_mu_over_t_and_one_shape():
    typed = [replace(slab(XY, nt), mu=mu) for nt, mu in ((3, 0.333), (4, 0.25), (6, 0.1667))]
    narrow = [slab(XY, nt, width=3) for nt in (3, 4, 6)]
    one_lattice = [replace(slab(ISING, 12), nt=nt) for nt in (11, 12, 13)]
    too_few = [slab(Model(3, 0.693003), nt) for nt in (4, 8)]
    wide = [slab(XY, nt) for nt in (3, 4, 6, 8)]
    points = [*typed, *narrow, *one_lattice, *too_few, *wide, slab(XY, 5, 1.1)]
    found = continuum.families(survey(made_up(point, {"dH": 1.0}) for point in points))
    assert sorted(found, key=str) == sorted([typed, narrow, wide], key=str)


def test_the_drawn_curve_passes_through_the_data_and_ends_in_the_limit():
    found = rows(results(healthy), continuum.continuum_approach)
    curve = sorted((row["inverse_nt2"], row["fit"]) for row in found if "fit" in row)
    assert curve[0] == (0, rows(results(healthy))[0]["s_r_scaled"])
    for row in (row for row in found if "nt" in row):
        assert abs(np.interp(row["inverse_nt2"], *np.transpose(curve)) - healthy(row["nt"])) < row["s_r_scaled_error"]
