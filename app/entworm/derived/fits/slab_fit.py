"""The limit κ_r of the c-function in d = 3, from slabs of width x = ℓ + ½ on similar lattices of size L.

    c = κ / [1 + a/(x + ρ|a|)] + (b + b′/x) u^Δ + b″ u^p,    u = x/L

The first term is the approach on an infinite lattice, with the free field's ρ. The others are the torus, which the slab
feels through the energy, of dimension Δ, and next through the stress tensor or the product of two replicas' fields. The
fits with and without b′ and b″ are averaged with Akaike's weights (Jay and Neil, Phys. Rev. D 103, 114502).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.optimize import least_squares
from scipy.special import chdtrc, softmax

from entworm.causes import DOUBTFUL_FIT
from entworm.statistics.estimate import Estimate, combine

CURVATURE = 0.7  # ρ, from the exact c of the free field on an infinite lattice at ℓ = 1, 2 and 3
MOST_TERMS = 6
LEAST_P = 0.01
CONTRADICTS = 3  # errors


@dataclass(frozen=True)
class Slab:
    width: float
    size: float
    c: Estimate


@dataclass(frozen=True)
class Form:
    artefact: bool  # has b′
    power: float | None  # p
    curvature: float | None = CURVATURE  # None: a/x + e/x² takes the place of the fraction, with e fitted

    @property
    def terms(self) -> int:
        return 3 + self.artefact + (self.power is not None) + (self.curvature is None)


@dataclass(frozen=True)
class Fit:
    form: Form
    kappa: Estimate
    chi2: float
    infinite: np.ndarray  # the first term, for each slab
    torus: np.ndarray  # the others


@dataclass(frozen=True)
class SlabFit:
    kappa: Estimate  # the average
    unconstrained: Estimate  # of the best fit, with the term in 1/x² set free
    best: Fit
    dof: int
    p_value: float


def fit(slabs: Sequence[Slab], form: Form, dimension: float) -> Fit:
    x, u = np.transpose([(slab.width, slab.width / slab.size) for slab in slabs])
    c, errors = np.transpose([(slab.c.value, slab.c.error) for slab in slabs])
    torus = np.transpose([u**dimension, *[u**dimension / x] * form.artefact, *([u**form.power] if form.power else [])])

    def parts(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        kappa, a = numbers[:2]
        lattice = a / x + numbers[-1] / x**2 if form.curvature is None else a / (x + form.curvature * abs(a))
        return kappa / (1 + lattice), torus @ numbers[2 : 2 + torus.shape[1]]

    start = np.eye(form.terms)[0] * np.median(c)
    found = least_squares(lambda numbers: (sum(parts(numbers)) - c) / errors, start, jac="3-point", x_scale="jac")
    response = np.linalg.pinv(found.jac)[0] / errors
    kappa = replace(combine(response, (slab.c for slab in slabs)), value=float(found.x[0]))
    return Fit(form, kappa, float(2 * found.cost), *parts(found.x))


def averaged(fits: Sequence[Fit], points: int) -> tuple[Estimate, Fit]:
    """With the scatter of the fits as its systematic error; and the fit that weighs most."""
    # If no form fits, the errors are too small for the forms, and so are taken to be larger.
    scale = max(min(each.chi2 / (points - each.form.terms) for each in fits), 1.0)
    weights = softmax([-each.chi2 / scale / 2 - each.form.terms for each in fits])
    mean = combine(weights, (each.kappa for each in fits))
    # The weights follow the noise too, so the error is the mean of the fits' own and not that of their mean.
    error = math.sqrt(scale * weights @ [each.kappa.error**2 for each in fits])
    scatter = math.sqrt(weights @ [(each.kappa.value - mean.value) ** 2 for each in fits])
    return replace(error / mean.error * mean, value=mean.value).with_systematic(scatter), fits[weights.argmax()]


def slab_fit(slabs: Sequence[Slab], dimension: float) -> SlabFit:
    """Of more than MOST_TERMS independent slabs. `dimension` is Δ."""
    forms = [Form(*each) for each in product((False, True), (None, 1.0 if dimension > 1 else 2.0, 3.0))]
    (kappa, best), (straight, _) = (
        averaged([fit(slabs, replace(form, curvature=rho), dimension) for form in forms], len(slabs))
        for rho in (CURVATURE, 0.0)
    )
    unconstrained = fit(slabs, replace(best.form, curvature=None), dimension).kappa
    dof = len(slabs) - best.form.terms
    p_value, apart = float(chdtrc(dof, best.chi2)), abs(unconstrained.value - kappa.value)
    doubts = [
        DOUBTFUL_FIT(f"fit is poor: χ² = {best.chi2:.3g} for {dof} degrees of freedom") if p_value < LEAST_P else "",
        DOUBTFUL_FIT("the data contradict the free field's term in 1/ℓ²")
        if apart > CONTRADICTS * math.hypot(unconstrained.error, kappa.error)
        else "",
    ]
    kappa = kappa.with_systematic(straight.value - kappa.value).with_warning(*doubts)
    return SlabFit(kappa, unconstrained, best, dof, p_value)
