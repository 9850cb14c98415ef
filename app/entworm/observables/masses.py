"""Masses and correlation lengths from the zero-momentum correlators of a plain lattice."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from entworm.causes import NO_MASS, TOO_SHORT
from entworm.observables.correlators import time_slices
from entworm.physics.channels import MINUS, PLUS, sourced
from entworm.physics.point import Point
from entworm.statistics.bins import Arrays
from entworm.statistics.exponentials import Fit, Form, error, fit

FEWEST_SAMPLES = 8
SMALLEST_P = 0.01
SIGNIFICANT = 4  # standard errors by which a mass and its amplitude must exceed zero


@dataclass(frozen=True)
class Mass:
    samples: np.ndarray
    quality: np.ndarray
    warning: str


def _plateau(form: Form, data: np.ndarray) -> tuple[Fit, bool]:
    """Drop short times until a fit is good and agrees with the one before. Returns it and whether that happened."""
    start, previous = 1, fit(form, data, 1)
    while form.fits_from(start + 1):
        start += 1
        current = fit(form, data, start)
        change = current.masses - previous.masses
        if min(previous.p_value, current.p_value) > SMALLEST_P and (abs(change[0]) <= 2.5 * error(change)).all():
            return current, True
        previous = current
    return previous, start == 1 and previous.p_value > SMALLEST_P


def _doubt(form: Form, found: Fit, settled: bool, which: int) -> str:
    if not all(x[0, which] > SIGNIFICANT * error(x)[which] for x in (found.masses, found.amplitudes)):
        return NO_MASS("the data do not determine this mass")
    if found.masses[0].min() * form.period < 1:
        return NO_MASS("this channel has a correlation length beyond the time extent")
    return "" if settled else NO_MASS("no range of times gives a good and stable fit")


def _channel(form: Form, data: np.ndarray) -> list[Mass]:
    if not form.fits_from(1):
        reason = NO_MASS("nt is too short to fit this mass")
    elif len(data) <= FEWEST_SAMPLES or not (data[0] > 0).all() or not np.isfinite(data).all():
        reason = TOO_SHORT("too few data to fit this mass")
    else:
        found, settled = _plateau(form, data)
        return [Mass(m, found.quality, _doubt(form, found, settled, i)) for i, m in enumerate(found.masses.T)]
    unknown = np.full(len(data), np.nan)
    return [Mass(unknown, unknown, reason)] * form.masses


def _masses(point: Point, sums: Arrays) -> Iterator[tuple[str, Mass]]:
    if point.replicas > 1:
        return
    slices, fields = time_slices(point, sums), sourced(point.model)
    mirrored = np.roll(slices[..., ::-1], 1, axis=-1)
    # A source leaves a disconnected part. Fitted as a constant, it shares the noise of the normalisation.
    form = Form(point.nt, 2 if point.mu else 1, PLUS in fields)
    charged = slices[:, PLUS] + mirrored[:, MINUS]
    with np.errstate(all="ignore"):
        found = _channel(form, charged if point.mu else charged + slices[:, MINUS] + mirrored[:, PLUS])
        neutral = {
            str(field + 1): _channel(Form(point.nt, 1, field in fields), slices[:, field] + mirrored[:, field])[0]
            for field in range(2, point.model.N)
        }
    yield from {"minus": found[0], "plus": found[-1], **neutral}.items()


@np.errstate(divide="ignore")
def observables(point: Point, sums: Arrays) -> Arrays:
    values = {}
    for name, mass in _masses(point, sums):
        values[f"mass_{name}"], values[f"xi_{name}"] = mass.samples, 1 / mass.samples
        values[f"chi2_{name}"] = mass.quality
    return values


def warnings(point: Point, sums: Arrays) -> dict[str, str]:
    doubts = {name: mass.warning for name, mass in _masses(point, sums) if mass.warning}
    return {f"{kind}_{name}": text for name, text in doubts.items() for kind in ("mass", "xi")}
