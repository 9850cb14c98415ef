"""The limit κ_r of the c-function in d = 3, from slabs of width x = ℓ + ½ on similar lattices of size L.

    c = κ (1 + a/x^ω + e/x²)^±1 + (b + b′/x) u^Δ + b″ u^p,    u = x/L

The first term is the approach on an infinite lattice. A few widths cannot tell its forms apart, so their scatter is
most of the systematic error. The others are the torus, which the slab feels through the energy, of dimension Δ, and
next through the stress tensor or the product of two replicas' fields. All variants of the fit are averaged with
Akaike's weights (Jay and Neil, Phys. Rev. D 103, 114502).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.optimize import least_squares
from scipy.special import softmax

from entworm.causes import DOUBTFUL_FIT
from entworm.derived.fits.continuum_fit import OMEGA
from entworm.derived.fits.result import Fit
from entworm.statistics.estimate import Estimate, combine

DOUBTFUL_SLABS = DOUBTFUL_FIT.advising("A slab coefficient in doubt", "Add wider slabs on larger lattices.")
MOST_TERMS = 6


@dataclass(frozen=True)
class Slab:
    """The c-function has this value for a slab of this width, on a lattice of this size."""

    width: float
    size: float
    c: Estimate


@dataclass(frozen=True)
class Variant:
    """A variant of the fit has the term b′ or not, the term b″ with the power p or not, an ω and a sign."""

    has_artefact: bool
    power: float | None
    omega: float
    sign: int


def slab_fit(slabs: Sequence[Slab], dimension: float) -> Fit:
    """Fit more than MOST_TERMS independent slabs, with Δ = `dimension`.

    `coefficient` is κ, averaged over the variants. All else is that of the variant that weighs most. Its corrections
    are the terms of the torus.
    """
    # Only an interacting model has the slow correction to scaling. For the free field u^Δ is the term with p = 1.
    powers, omegas = ((None, 1.0, 3.0), (1.0, OMEGA)) if dimension > 1 else ((None, 2.0, 3.0), (1.0,))
    variants = [Variant(*choice) for choice in product((False, True), powers, omegas, (-1, 1))]
    fits = [fit_variant(slabs, variant, dimension) for variant in variants]
    kappa, best = averaged(fits)
    # The average has allowed for a large χ² already, so no error is enlarged here.
    return replace(fits[best], coefficients={"coefficient": kappa}).with_verdict({}, DOUBTFUL_SLABS)


def fit_variant(slabs: Sequence[Slab], variant: Variant, dimension: float) -> Fit:
    x, u = np.transpose([(slab.width, slab.width / slab.size) for slab in slabs])
    c, errors = np.transpose([(slab.c.value, slab.c.error) for slab in slabs])
    torus = [u**dimension]
    if variant.has_artefact:
        torus.append(u**dimension / x)
    if variant.power:
        torus.append(u**variant.power)
    count = 3 + len(torus)

    def on_torus(parameters: np.ndarray) -> np.ndarray:
        return parameters[3:] @ np.array(torus)

    def function(parameters: np.ndarray) -> np.ndarray:
        kappa, a, e = parameters[:3]
        return kappa * (1 + a / x**variant.omega + e / x**2) ** variant.sign + on_torus(parameters)

    start = np.eye(count)[0] * np.median(c)
    found = least_squares(lambda parameters: (function(parameters) - c) / errors, start, jac="3-point", x_scale="jac")
    response = np.linalg.pinv(found.jac)[0] / errors  # It holds the derivative of κ by each datum.
    kappa = replace(combine(response, (slab.c for slab in slabs)), value=float(found.x[0]))
    return Fit({"coefficient": kappa}, float(2 * found.cost), len(slabs) - count, function(found.x), on_torus(found.x))


def averaged(fits: Sequence[Fit]) -> tuple[Estimate, int]:
    """Give the mean of κ, with the fits' scatter as its systematic error, and the index of the fit that weighs most."""
    # If no variant fits, the errors are too small for these forms, and so are taken to be larger.
    scale = max(min(fit.chi2 / fit.dof for fit in fits), 1.0)
    weights = softmax([fit.dof - fit.chi2 / scale / 2 for fit in fits])
    kappas = [fit["coefficient"] for fit in fits]
    mean = combine(weights, kappas)
    # The weights follow the noise too, so the error is the mean of the fits' own and not that of their mean.
    error = math.sqrt(scale * weights @ [kappa.error**2 for kappa in kappas])
    scatter = math.sqrt(weights @ [(kappa.value - mean.value) ** 2 for kappa in kappas])
    return replace(error / mean.error * mean, value=mean.value).with_systematic(scatter), int(weights.argmax())
