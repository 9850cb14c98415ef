"""Masses and correlation lengths from the zero-momentum correlators of a plain lattice."""

from dataclasses import dataclass

import numpy as np

from entworm.causes import NO_MASS, TOO_SHORT
from entworm.observables.correlators import time_slices
from entworm.physics.channels import MINUS, PLUS, sourced
from entworm.physics.point import Point
from entworm.statistics.bins import Arrays
from entworm.statistics.exponentials import ExponentialAnsatz, ExponentialFit, fit
from entworm.statistics.jackknife import jackknife_error

FEWEST_SAMPLES = 8
SMALLEST_P = 0.01
SIGNIFICANT = 4  # standard errors by which a mass and its amplitude must exceed zero
STABLE = 2.5  # errors by which a mass may change when the fit starts one time slice later


@dataclass(frozen=True)
class Mass:
    rows: np.ndarray
    quality: np.ndarray  # χ² over its expected value
    warning: str


def _plateau(ansatz: ExponentialAnsatz, data: np.ndarray) -> tuple[ExponentialFit, bool]:
    """Drop short times until a fit is good and agrees with the one before. Give it, and whether that happened."""
    start, previous = 1, fit(ansatz, data, 1)
    while ansatz.fits_from(start + 1):
        start += 1
        current = fit(ansatz, data, start)
        change = current.masses - previous.masses
        is_good = min(previous.p_value, current.p_value) > SMALLEST_P
        if is_good and (abs(change[0]) <= STABLE * jackknife_error(change[1:])).all():
            return current, True
        previous = current
    return previous, start == 1 and previous.p_value > SMALLEST_P  # A lone range is judged by its p-value.


def _warning(ansatz: ExponentialAnsatz, found: ExponentialFit, settled: bool, which: int) -> str:
    if not all(x[0, which] > SIGNIFICANT * jackknife_error(x[1:])[which] for x in (found.masses, found.amplitudes)):
        return NO_MASS("the data do not determine this mass")
    if found.masses[0].min() * ansatz.period < 1:
        return NO_MASS("this channel has a correlation length beyond the time extent")
    return "" if settled else NO_MASS("no range of times gives a good and stable fit")


def _fitted_masses(ansatz: ExponentialAnsatz, data: np.ndarray) -> list[Mass]:
    if not ansatz.fits_from(1):
        reason = NO_MASS("nt is too short to fit this mass")
    elif len(data) <= FEWEST_SAMPLES or not (data[0] > 0).all() or not np.isfinite(data).all():
        reason = TOO_SHORT("too few data to fit this mass")
    else:
        found, settled = _plateau(ansatz, data)
        return [Mass(m, found.quality, _warning(ansatz, found, settled, i)) for i, m in enumerate(found.masses.T)]
    unknown = np.full(len(data), np.nan)
    return [Mass(unknown, unknown, reason)] * ansatz.masses


@np.errstate(all="ignore")
def _masses(point: Point, sums: Arrays) -> dict[str, Mass]:
    """Fit the mass of each field. ⟨φ⁻(0) φ⁺(t)⟩ decays forwards with m⁻ = m - μ, and backwards with m⁺ = m + μ."""
    if point.replicas > 1:
        return {}
    slices, with_source = time_slices(point, sums), sourced(point.model)
    mirrored = np.roll(slices[..., ::-1], 1, axis=-1)
    charged = slices[:, PLUS] + mirrored[:, MINUS]
    if not point.mu:  # One mass is fitted to both. With a charged source, it is then that of the lighter component.
        charged = charged + slices[:, MINUS] + mirrored[:, PLUS]
    # A source leaves a disconnected piece. Fitted as a constant, it shares the noise of the normalisation.
    found = _fitted_masses(ExponentialAnsatz(point.nt, 2 if point.mu else 1, constant=PLUS in with_source), charged)
    masses = {"minus": found[0], "plus": found[-1]}
    for field in range(2, point.model.N):
        ansatz = ExponentialAnsatz(point.nt, 1, constant=field in with_source)
        (masses[str(field + 1)],) = _fitted_masses(ansatz, slices[:, field] + mirrored[:, field])
    return masses


@np.errstate(divide="ignore")
def observables(point: Point, sums: Arrays) -> Arrays:
    values = {}
    for name, mass in _masses(point, sums).items():
        values[f"mass_{name}"], values[f"xi_{name}"] = mass.rows, 1 / mass.rows
        values[f"chi2_{name}"] = mass.quality
    return values


def warnings(point: Point, sums: Arrays) -> dict[str, str]:
    masses = _masses(point, sums).items()
    return {f"{kind}_{name}": mass.warning for name, mass in masses if mass.warning for kind in ("mass", "xi")}
