"""κ_c and ν, from exact data of the free field and from data that have known ones."""

import functools
import math

import numpy as np
import pytest

from entworm import Model, Point
from entworm.derived.sheets import flatten
from entworm.derived.topics import critical_point
from exact import gas
from surveys import made_up, survey, total

KAPPA_C, NU = 0.3, 0.66
# N_t: the error of s_r/T² that jobs/exponents.yaml reaches for the Ising model
THERMAL = {3: 0.0018, 4: 0.003, 6: 0.005, 8: 0.007, 12: 0.011}
CUBES = {6: 0.007, 10: 0.015, 14: 0.02, 22: 0.035}
ACROSS = np.linspace(-0.55, 0.65, 7)


def thermal(model, nt):
    return Point("renyi", model, (8 * nt + 1, 4 * nt), nt, replicas=2, ell=4 * nt)


def cube(model, size):
    return Point("renyi", model, (size, size), size, replicas=2, ell=size // 4)


def result(point, y, error, rng):
    unit = point.lattice.perp / point.nt**2
    return made_up(point, {"dH": unit * y}, unit * error, rng)


def peak(x):
    return 0.1 + 0.17 * math.exp(-((x - 0.15) ** 2) / 0.35) / (1 + math.exp(6 * (x - 0.55))) - 0.03 * math.tanh(2 * x)


def corrected(rng, slow=0.25, fast=2.5, omega=0.8):
    """With corrections to the height, the place and the width, which differ from draw to draw."""
    height, place, width, bend = rng.uniform(-1, 1, 4)

    def y(t, size, shortest):
        small, smaller = slow * shortest**-omega, fast / shortest**2
        x = t * (1 + bend * t) * size ** (1 / NU) * (1 + width * small - smaller / 2) + 0.3 * place * (small + smaller)
        return peak(x) * (1 + height * small + smaller)

    return y


def exact(t, size, shortest):
    return peak(t * size ** (1 / NU))


def scans(y, rng=None, design=THERMAL, lattice=thermal, xs=ACROSS, model=None):
    found = []
    for size, error in design.items():
        for x in xs:
            # The grid is made with a wrong ν and κ_c, as by one who does not know them.
            kappa = KAPPA_C * (1.001 + x / size**1.45)
            point = lattice((model or (lambda kappa: Model(1, kappa)))(kappa), size)
            found.append(result(point, y(kappa / KAPPA_C - 1, size, min(size, point.ell + 0.5)), error, rng))
    return found


@functools.cache
def free_scan(nt):
    points = [thermal(Model(2, 1 / (2 + math.cosh(mass / nt)), 0.0), nt) for mass in (0.7, 1, 1.3, 1.6, 1.9, 2.2)]
    return {point: nt**2 * gas.slab(point)["s_r"] for point in points}


def free_scans(rng=None):
    return [result(point, y, error, rng) for nt, error in THERMAL.items() for point, y in free_scan(nt).items()]


def cube_scans(rng):
    """Narrow slabs, whose corrections are large and fall as 1/ℓ."""
    y = corrected(rng, 0.8, 0.5, 1.0)
    return scans(lambda *at: 3 * y(*at), rng, CUBES, cube)


def row(found):
    (only,) = critical_point.critical_point(survey(found))
    return flatten(only)


# The data, the true κ_c and ν, and caps on their mean relative errors.
CASES = {
    "free": (free_scans, (1 / 3, 0.5), (0.003, 0.1)),
    "corrections": (lambda rng: scans(corrected(rng), rng), (KAPPA_C, NU), (0.002, 0.1)),
    "cubes": (cube_scans, (KAPPA_C, NU), (0.003, 0.2)),
}


@pytest.mark.parametrize("draws", [1, pytest.param(100, marks=pytest.mark.long)])
@pytest.mark.parametrize("case", CASES)
def test_total_errors_cover_the_truth(case, draws):
    rng, (data, truths, caps) = np.random.default_rng(1), CASES[case]
    found = [row(data(rng)) for _ in range(draws)]
    warned = sum(bool(each["warning"]) for each in found)
    for name, truth, cap in zip(("kappa_c", "nu"), truths, caps, strict=True):
        values, errors = np.transpose([(each[name], total(each, name)) for each in found])
        within = [int(np.sum(abs(values - truth) < n * errors)) for n in (1, 2, 4)]
        print(f"{case}, {name}: {within} within 1, 2, 4 total errors of {errors.mean() / truth:.2%}; {warned} warn")
        assert within[2] == draws and errors.mean() < cap * truth and (draws < 100 or within[1] >= 90)
    assert warned <= 0.1 * draws


def test_precise_data_without_corrections_give_precise_values():
    found = row(scans(exact, design=dict.fromkeys((8, 16, 32, 64), 3e-4)))
    assert abs(found["kappa_c"] - KAPPA_C) < 2 * total(found, "kappa_c") < 2e-4 * KAPPA_C
    assert abs(found["nu"] - NU) < 2 * total(found, "nu") < 0.04 * NU
    assert found["sizes"] == 4 and not found["warning"] and "kappa" not in found


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (lambda rng: scans(exact, rng, xs=np.linspace(-1.2, -0.3, 5)), "does not look critical"),
        (lambda rng: scans(lambda t, size, _: 0.3 + 0.1 * t, rng), "does not look critical"),
        (lambda rng: scans(lambda t, size, _: math.exp(-size / (5 + 9 * t)), rng), "does not look critical"),
        (lambda rng: scans(exact, rng, model=lambda kappa: Model(1, kappa, sources=(0.1,))), "a source opens a gap"),
        (lambda rng: scans(lambda *at: exact(*at) + 0.02 * rng.normal(), rng), "fit is poor"),
    ],
)
def test_warnings(data, warning):
    assert warning in row(data(np.random.default_rng(3)))["warning"]


def test_no_precision_gets_below_what_the_corrections_leave_open():
    """With three sizes, a₁ and a₂ can make up for any ν."""
    found = row(scans(exact, design=dict.fromkeys((3, 4, 6), 1e-4), xs=(-0.4, -0.2, 0, 0.2)))
    assert found["nu_systematic"] > 0.03 * NU > 3 * found["nu_error"]


def test_it_needs_three_sizes_with_three_couplings_each_and_no_mu():
    def count(found):
        return len(list(critical_point.families(survey(found))))

    three = dict.fromkeys((4, 6, 8), 0.01)
    assert count(scans(exact, design=three, xs=(-0.5, 0, 0.5))) == 1
    assert not count(scans(exact, design=three, xs=(-0.5, 0.5)))
    assert not count(scans(exact, design=dict.fromkeys((4, 8), 0.01)))
    assert count(scans(exact, design=three) + scans(exact, design=three, model=lambda kappa: Model(2, kappa))) == 2

    def dense(model, nt):
        return Point("renyi", model, (8 * nt + 1, 4 * nt), nt, 1 / nt, replicas=2, ell=4 * nt)

    assert not count(scans(exact, design=three, lattice=dense, model=lambda kappa: Model(2, kappa)))


def test_the_corrected_data_lie_on_one_curve():
    rows = [flatten(each) for each in critical_point.collapsed(survey(scans(corrected(np.random.default_rng(4)))))]
    x, measured, reduced = np.transpose([(r["scaling_variable"], r["s_r_scaled"], r["corrected"]) for r in rows])
    measured, reduced = (np.std(y - np.polynomial.Polynomial.fit(x, y, 6)(x)) for y in (measured, reduced))
    assert reduced < 0.002 and measured > 0.01
