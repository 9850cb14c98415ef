"""The mass fits, on made-up correlators whose noise is correlated in time like a worm's."""

import numpy as np
import pytest

from entworm.observables import masses
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.statistics.jackknife import jackknife_error, leave_one_out

M0, BINS = 0.5, 64


def analyse(mu=0.2, nt=16, noise=0.02, seed=0, excited=0.0, disconnected=0.0, ripple=0.0, bins=BINS):
    point = Point("fixed", Model(3, 1.0, sources=(0, 0, 0.3 * bool(disconnected))), (2,), nt, mu, correlators=True)
    t, rng = np.arange(nt), np.random.default_rng(seed)

    def decay(shift):
        states = (1, M0), (excited, 3 * M0)
        return sum(size * (np.exp(-(m - shift) * t) + np.exp(-(m + shift) * (nt - t))) for size, m in states)

    exact = np.array([decay(mu), decay(-mu), decay(0) + disconnected]) * (1 + ripple * (-1) ** t)
    walk = rng.normal(size=(bins, 3, nt)).cumsum(axis=-1)
    walk += rng.normal(size=(bins, 1, 1)) - walk[..., -1:] * t / nt
    sums = {"two_point": (exact * (1 + noise * walk))[:, :, None], "count": np.ones((bins, 1))}
    sums = {name: leave_one_out(values) for name, values in sums.items()}
    return masses.observables(point, sums), masses.warnings(point, sums)


def pull(rows, exact):
    return (rows[0] - exact) / jackknife_error(rows[1:])


@pytest.mark.parametrize("mu", [0.0, 0.2, -0.3])
def test_charged_masses_split_by_mu(mu):
    found, warnings = analyse(mu)
    for name, exact in {"minus": M0 - mu, "plus": M0 + mu, "3": M0}.items():
        assert abs(pull(found[f"mass_{name}"], exact)) < 4 and jackknife_error(found[f"mass_{name}"][1:]) < 0.01
        assert found[f"xi_{name}"] == pytest.approx(1 / found[f"mass_{name}"])
    assert warnings == {}


@pytest.mark.long
def test_errors_and_quality_are_calibrated():
    fits = [analyse(seed=seed, disconnected=0.3)[0] for seed in range(60)]
    for name, exact in {"minus": M0 - 0.2, "plus": M0 + 0.2, "3": M0}.items():
        pulls = [pull(found[f"mass_{name}"], exact) for found in fits]
        assert abs(np.mean(pulls)) < 0.45 and 0.7 < np.std(pulls) < 1.3
        assert 0.6 < np.mean([found[f"chi2_{name}"][0] for found in fits]) < 1.4


def test_an_excited_state_is_fitted_around():
    found, warnings = analyse(nt=32, excited=1.0)
    for name, exact in {"minus": M0 - 0.2, "3": M0}.items():
        assert abs(pull(found[f"mass_{name}"], exact)) < 4 and jackknife_error(found[f"mass_{name}"][1:]) < 0.01
    assert warnings == {}


@pytest.mark.parametrize(
    ("case", "name", "code"),
    [
        ({"disconnected": 300.0}, "mass_3", "no_mass"),
        ({"mu": 0.48}, "mass_minus", "no_mass"),
        ({"mu": 0.48}, "xi_plus", "no_mass"),
        ({"ripple": 0.05}, "mass_minus", "no_mass"),
        ({"nt": 4}, "mass_minus", "no_mass"),
        ({"bins": 4}, "mass_3", "too_short"),
        ({"bins": 1}, "mass_3", "too_short"),
    ],
)
def test_a_mass_that_cannot_be_trusted_carries_a_warning(case, name, code):
    assert analyse(**case)[1][name].code == code


def test_each_way_in_which_a_fit_fails_has_its_own_text():
    texts = {analyse(**case)[1]["mass_minus"] for case in ({"mu": 0.48}, {"ripple": 0.05}, {"nt": 4})}
    assert len(texts | {analyse(disconnected=300.0)[1]["mass_3"]}) == 4
