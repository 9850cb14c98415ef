"""The slab coefficient, from exact data of the free field and from data that have a known limit."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from entworm import Model, Point
from entworm.commands.loading import load_job
from entworm.derived.fits.slab_fit import Slab, slab_fit
from entworm.derived.sheets import flatten
from entworm.derived.topics import critical
from entworm.statistics.estimate import Estimate
from exact import gas
from surveys import made_up, survey

FREE = 0.0227998  # for one real field
# (ℓ, N_x): CPU seconds, on small lattices
DESIGN = {(1, 8): 60, (1, 12): 120, (2, 12): 120, (2, 32): 520, (3, 32): 260}
DESIGN |= {(ell, 16): 90 for ell in (1, 2, 3)} | {(ell, 24): 60 for ell in (1, 2, 3, 4)}


def slab(model, ell, size):
    return Point("renyi", model, (size, 2 * size), 2 * size, replicas=2, ell=ell)


def error(ell, size):
    """Of c, as the Ising model has it."""
    return (ell + 0.5) ** 2 * math.sqrt(0.11e-6 * (size / 8) ** 0.7 / DESIGN[ell, size])


def small():
    return {place: error(*place) for place in DESIGN}


def study():
    """By (ℓ, N_x), the errors of c that the Ising model has in the study."""
    errors = {}
    for point, tasks in load_job(Path(__file__).parents[2] / "jobs" / "critical.yaml").by_point.items():
        if point.model.N == 1:
            size, seconds = point.space[0], max(task.streams * task.stop.seconds for task in tasks)
            errors[point.ell, size] = 3.5e-5 * (point.ell + 0.5) ** 2 * size**0.6 / math.sqrt(seconds)
    return errors


def free(size, mass=1.0):
    return Model(1, 1 / (math.cosh(mass / size) + 2), 0.0)


def free_c(ell, size):
    """With a mass of 1/N_x, its torus adds about as much as the Ising model's."""
    return (ell + 0.5) ** 2 * gas.slab(slab(replace(free(size), N=2, sources=()), ell, size))["s_r"] / 2


def known(ell, size):
    """Like the Ising model, with the limit 0.0174, and in none of the fit's forms."""
    x, u = ell + 0.5, (ell + 0.5) / size
    return 0.0174 / (1 + 0.3 / x - 0.04 / x**2) + 0.04 * u**1.41 * (1 + 0.25 / x) + 0.05 * u**3


def bent(ell, size):
    """It has the same limit, and a term in 1/ℓ² that is far from the free field's."""
    return known(ell, size) + 0.01 / (ell + 0.5) ** 2


def results(c, model=lambda _: Model(1, 0.2216546), design=DESIGN, rng=None, scale=1.0):
    found = []
    for ell, size in design:
        unit = 2 * size / (ell + 0.5) ** 2
        values = {"dH": unit * c(ell, size)}
        found.append(made_up(slab(model(size), ell, size), values, unit * scale * error(ell, size), rng))
    return survey(found)


def row(*arguments, **options):
    (found,) = critical.slab_coefficient(results(*arguments, **options))
    return flatten(found)


def test_exact_data_of_the_free_field_on_small_lattices():
    found = row(free_c, free)
    print(found)
    # The fit's form is not exact: it is 1.8% low here, as the manual says.
    assert found["coefficient"] == pytest.approx(FREE, rel=0.02) and not found["warning"]


@pytest.mark.parametrize(
    ("c", "dimension", "limit", "bias", "cap"), [(known, 1.41, 0.0174, 0.01, 0.04), (free_c, 1, FREE, 0.02, 0.04)]
)
def test_exact_data_on_the_lattices_of_the_study(c, dimension, limit, bias, cap):
    slabs = [Slab(ell + 0.5, size, Estimate(c(ell, size), error)) for (ell, size), error in study().items()]
    kappa = slab_fit(slabs, dimension)["coefficient"]
    off, total = kappa.value / limit - 1, kappa.total_error / limit
    print(f"off by {off:.1%}, with a total error of {total:.1%}")
    assert abs(off) < min(bias, total) and total < cap


def test_precise_data_need_not_have_the_free_fields_shape():
    found = row(bent, scale=0.02)
    total = math.hypot(found["coefficient_error"], found["coefficient_systematic"])
    assert abs(found["coefficient"] - 0.0174) < total < 0.02 * 0.0174 and not found["warning"]


@pytest.mark.parametrize(("design", "cap"), [(study, 0.04), (small, 0.15)])
def test_total_errors_cover_limits_of_random_forms(design, cap):
    """Each has a slow correction, a shifted width and its own torus, and none is among the fit's forms."""
    rng, errors, pulls, totals = np.random.default_rng(2), design(), [], []
    for _ in range(100):
        slow, shift, bend, b, artefact, far = rng.uniform((0, 0, 0, 0.01, 0, 0), (0.2, 0.4, 0.6, 0.05, 2, 0.1))
        slabs = []
        for (ell, size), noise in errors.items():
            x, u = ell + 0.5, (ell + 0.5) / size
            c = 0.02 * (1 - slow / x**0.83) * x**2 / ((x + shift) ** 2 - bend)
            c += b * u**1.41 * (1 + artefact / x) + far * u**2.4
            slabs.append(Slab(x, size, Estimate(rng.normal(c, noise), noise)))
        kappa = slab_fit(slabs, 1.41)["coefficient"]
        pulls.append((kappa.value - 0.02) / kappa.total_error)
        totals.append(kappa.total_error / 0.02)
    within = [int(np.sum(np.abs(pulls) < width)) for width in (1, 2, 4)]
    print(f"{within} lie within 1, 2 and 4 total errors, whose median is {np.median(totals):.1%}")
    assert within[1] >= 90 and within[2] == 100 and np.median(totals) < cap


@pytest.mark.parametrize(("design", "cap", "worst"), [(study, 0.04, 0.04), (small, 0.15, 0.33)])
def test_errors_cover_a_known_limit(design, cap, worst):
    rng, noise = np.random.default_rng(1), design()

    def draw():
        return [Slab(ell + 0.5, n, Estimate(rng.normal(known(ell, n), each), each)) for (ell, n), each in noise.items()]

    found = [slab_fit(draw(), 1.41)["coefficient"] for _ in range(20)]
    values, errors = np.transpose([(each.value, each.error) for each in found])
    assert np.median(errors) < cap * 0.0174 and errors.max() < worst * 0.0174
    assert sum(bool(each.warning) for each in found) <= 1
    assert 0.5 < np.sqrt(np.mean(((values - 0.0174) / errors) ** 2)) < 1.5
    assert abs(values.mean() - 0.0174) < 4 * errors.mean() / math.sqrt(20)


def test_the_limit_has_the_torus_removed():
    for each in critical.slab_limit(results(known, scale=0.1)):
        assert each["c_infinite"].value == pytest.approx(known(each["ell"], math.inf), rel=0.02)
        assert each["fit"].value == pytest.approx(each["c_infinite"].value, abs=2 * each["c"].error)


@pytest.mark.parametrize(
    ("c", "options", "warning"),
    [
        (known, {"model": lambda _: Model(1, 0.2215)}, "criticality unchecked"),
        (known, {"model": lambda size: free(size, 0.1)}, "m N_x from 0.5 to 2, not 0.1"),
        (lambda ell, size: known(ell, size) + 0.001 * (size == 16), {}, "fit is poor"),
    ],
)
def test_what_is_in_doubt_says_so(c, options, warning):
    assert warning in row(c, **options)["warning"]


def test_too_few_sizes_give_no_fit_and_say_what_is_missing():
    data = results(known, design=[(ell, size) for ell, size in DESIGN if size in (16, 24)])
    assert not list(critical.slab_coefficient(data))
    assert list(critical.gaps(data)) == ["N = 1 on lattices like 16x32, nt = 32: 7 slabs in 3 widths and 3 sizes"]


def test_seven_slabs_in_three_widths_and_three_sizes_suffice():
    design = [(1, 12), (2, 12), (1, 16), (2, 16), (3, 16), (1, 24), (2, 24)]
    assert row(known, design=design)["sizes"] == 3 and not list(critical.gaps(results(known, design=design)))
    assert not list(critical.slab_coefficient(results(known, design=design[1:])))
    assert not list(critical.gaps(results(known, lambda _: Model(1, 0.2), design[1:])))


@pytest.mark.parametrize(
    ("model", "dimension"), [(free(8), 1), (Model(1, 0.2), 1.4126), (Model(4, 0.9), 1.6631), (Model(10, 2.0), 1.8919)]
)
def test_the_dimension_of_the_energy(model, dimension):
    assert critical.energy_dimension(slab(model, 1, 8)) == pytest.approx(dimension, abs=1e-4)


@pytest.mark.parametrize("mass", [0.5, 2.0])
def test_a_free_mass_at_the_limits_is_allowed(mass):
    assert not critical.off_critical(slab(free(8, mass), 1, 8))


def test_a_family_has_narrow_slabs_of_one_model_at_rest():
    first = slab(Model(2, 0.45416476), 1, 16)
    family = [first, replace(first, space=(25, 50), nt=50, ell=5)]
    others = [replace(first, ell=ell) for ell in (0, 4)] + [replace(first, mu=0.1), replace(first, charge=1)]
    others += [replace(first, space=(16,)), replace(first, model=Model(2, 0.4, sources=(0.1,)))]
    second = replace(first, model=Model(3, 0.7))
    found = [made_up(point, {"dH": 1.0}) for point in (*family, *others, second)]
    found.append(made_up(replace(first, ell=2), {"dH": 1.0}, 0.0))
    assert list(critical.families(survey(found))) == [family, [second]]


def test_a_fit_is_listed_under_its_largest_lattice():
    design = [(1, 12), (2, 12), (1, 16), (2, 16), (3, 16), (1, 24), (2, 32)]
    found = row(known, design=design)
    assert (found["space"], found["nt"], found["widest"]) == ("32x64", 64, 3) and "ell" not in found
    widths = [1 / each["inverse_width"] for each in critical.slab_limit(results(known, design=design))]
    assert widths == pytest.approx([ell + 0.5 for ell, _ in design])
