"""The linear solver, against lsqfit."""

import gvar
import lsqfit
import numpy as np
import pytest

from entworm.derived.fits.linear import linear_fit
from entworm.statistics.covariance import covariance
from entworm.statistics.estimate import Estimate

X = np.arange(2.0, 10.0)
TERMS = {"constant": 1, "slope": X, "log": np.log(X)}


def nested(seed):
    """Each datum is the one before it plus an independent step, as the entropies of nested regions are."""
    steps = np.diff(0.3 + 0.1 * X + 0.5 * np.log(X), prepend=0) + 0.01 * np.random.default_rng(seed).normal(size=len(X))
    return list(np.cumsum([Estimate(step, 0.01) for step in steps]))


@pytest.mark.parametrize("priors", [{}, {"slope": 0.02}])
def test_it_agrees_with_lsqfit_on_correlated_data(priors):
    data = nested(1)
    found = linear_fit(TERMS, data, priors)
    theirs = lsqfit.nonlinear_fit(
        data=gvar.gvar([each.value for each in data], covariance(data)),
        fcn=lambda c: sum(c[name] * term for name, term in TERMS.items()),
        prior={name: gvar.gvar(0, priors.get(name, 1e5)) for name in TERMS},
    )
    assert (found.chi2, found.dof) == (pytest.approx(theirs.chi2, rel=1e-5), len(X) - len(TERMS) + len(priors))
    for name in TERMS:
        total = np.hypot(found[name].error, found[name].systematic)
        enlarged = np.sqrt(found.chi2 / found.dof) if found.is_poor else 1
        assert (found[name].value, total / enlarged) == pytest.approx((theirs.p[name].mean, theirs.p[name].sdev), 1e-5)


def test_a_poor_or_unchecked_fit_warns():
    data = nested(1)
    assert not linear_fit(TERMS, data)["log"].warnings
    for fit in (linear_fit({"log": np.log(X)}, data), linear_fit({"log": np.log(X[:1])}, data[:1])):
        assert [each.code for each in fit["log"].warnings] == ["doubtful_fit"]
