"""The parts of the slab coefficient's fit, on data that have its forms exactly."""

import math

import numpy as np
import pytest

from entworm.derived.fits.result import Fit
from entworm.derived.fits.slab_fit import Slab, Variant, averaged, fit_variant, slab_fit
from entworm.statistics.estimate import Estimate

PLACES = [(x, size) for size in (12, 16, 24, 32) for x in (1.5, 2.5, 3.5)]


def slabs(dimension, artefact=0.0, power=None, lattice=lambda x: 0.4 / (x + 0.28), error=1e-8):
    def c(x, u):
        return 0.02 / (1 + lattice(x)) + (0.04 + artefact / x) * u**dimension + (0.1 * u**power if power else 0)

    return [Slab(x, size, Estimate(c(x, x / size), {(x, size): np.array([error])})) for x, size in PLACES]


@pytest.mark.parametrize(
    ("dimension", "artefact", "power"), [(1.4, 0, None), (1.4, 0.03, 1), (1.4, 0, 3), (1, 0, 2), (1, 0.03, 3)]
)
def test_the_form_that_made_the_data_is_found(dimension, artefact, power):
    data = slabs(dimension, artefact, power)
    found = slab_fit(data, dimension)
    assert found.chi2 < 1e-3 and found.dof == 9 - bool(artefact) - bool(power)
    assert found["coefficient"].value == pytest.approx(0.02) and found.p_value == pytest.approx(1)


def test_the_unconstrained_form():
    found = fit_variant(slabs(1.4, lattice=lambda x: 0.3 / x - 0.2 / x**2), Variant(False, None, None), 1.4)
    assert (found["coefficient"].value, found.chi2) == pytest.approx((0.02, 0), abs=1e-6)


def test_the_systematic_error_has_the_change_without_curvature():
    data = slabs(1.4, error=1e-4)
    forms = [(artefact, power) for artefact in (False, True) for power in (None, 1, 3)]
    curved, straight = (
        averaged([fit_variant(data, Variant(*form, rho), 1.4) for form in forms])[0] for rho in (0.7, 0)
    )
    assert slab_fit(data, 1.4)["coefficient"].systematic == pytest.approx(
        curved.systematic + abs(straight.value - curved.value)
    )


def test_the_error_is_the_response_to_the_data():
    data = slabs(1.4, error=1e-7)
    moved = [Slab(1.5, 12, data[0].c + Estimate(1e-7)), *data[1:]]
    before, after = (fit_variant(each, Variant(False, None), 1.4)["coefficient"] for each in (data, moved))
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
