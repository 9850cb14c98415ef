"""The parts of the slab coefficient's fit, on data that have its forms exactly."""

import math

import numpy as np
import pytest

from entworm.derived.fits.result import Fit
from entworm.derived.fits.slab_fit import Slab, Variant, averaged, fit_variant, slab_fit
from entworm.statistics.estimate import Estimate

PLACES = [(x, size) for size in (12, 16, 24, 32) for x in (1.5, 2.5, 3.5, 4.5)]


def slabs(dimension, artefact=0.0, power=None, lattice=lambda x: 0.4 / x - 0.1 / x**2, error=1e-10):
    def c(x, u):
        return 0.02 / (1 + lattice(x)) + (0.04 + artefact / x) * u**dimension + (0.1 * u**power if power else 0)

    return [Slab(x, size, Estimate(c(x, x / size), {(x, size): np.array([error])})) for x, size in PLACES]


@pytest.mark.parametrize(
    ("dimension", "artefact", "power"), [(1.4, 0, None), (1.4, 0.03, 1), (1.4, 0, 3), (1, 0, 2), (1, 0.03, 3)]
)
def test_the_form_that_made_the_data_is_found(dimension, artefact, power):
    data = slabs(dimension, artefact, power)
    found = slab_fit(data, dimension)
    assert found.chi2 < 1e-3 and found.dof == 12 - bool(artefact) - bool(power)
    assert found["coefficient"].value == pytest.approx(0.02) and found.p_value == pytest.approx(1)


@pytest.mark.parametrize(("omega", "sign"), [(1, -1), (1, 1), (0.8, -1), (0.8, 1)])
def test_each_approach_is_found(omega, sign):
    data = slabs(1.4, lattice=lambda x: (1 - sign * (0.3 / x**omega - 0.2 / x**2)) ** -sign - 1)
    found = slab_fit(data, 1.4)
    assert found["coefficient"].value == pytest.approx(0.02) and found.chi2 < 1e-3


def test_approaches_that_the_data_cannot_tell_apart_give_the_systematic_error():
    data = slabs(1.4, error=1e-4)
    forms = [Variant(False, None, omega, sign) for omega in (1, 0.8) for sign in (-1, 1)]
    limits = [fit_variant(data, form, 1.4)["coefficient"].value for form in forms]
    assert slab_fit(data, 1.4)["coefficient"].systematic == pytest.approx(np.std(limits), rel=0.05)


def test_the_error_is_the_response_to_the_data():
    data = slabs(1.4, error=1e-7)
    moved = [Slab(1.5, 12, data[0].c + Estimate(1e-7)), *data[1:]]
    before, after = (fit_variant(each, Variant(False, None, 1.0, -1), 1.4)["coefficient"] for each in (data, moved))
    assert before.noise[1.5, 12][0] == pytest.approx(after.value - before.value, rel=1e-3)


@pytest.mark.parametrize(("chi2", "scale"), [(4.0, 1), (28.0, 4)])
def test_akaikes_weights(chi2, scale):
    """The second fit has one more term, and the same weight as the first but for a factor of 3."""
    chi2s = chi2, chi2 + 2 * scale * (math.log(3) - 1)
    kappas = Estimate(1.0, {"a": np.array([0.1])}), Estimate(3.0, {"b": np.array([0.3])})
    fits = [Fit({"coefficient": kappas[i]}, chi2s[i], 7 - i, None) for i in (0, 1)]
    mean, best = averaged(fits)
    assert best == 0
    assert (mean.value, mean.error**2, mean.systematic**2) == pytest.approx((1.5, 0.03 * scale, 0.75))
