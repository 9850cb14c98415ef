"""Results made of exact values, with or without noise, for testing what is derived from them."""

import functools
import math
from dataclasses import replace

import numpy as np
from scipy.linalg import hadamard

from entworm.derived.points.survey import Survey
from entworm.derived.sheets import flatten, with_estimates
from entworm.derived.tables import derive
from entworm.derived.topics import PLOTS
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.report.layout import drawings_of
from entworm.results.point_result import PointResult
from entworm.statistics.estimate import Estimate
from exact import free, gas

MODEL, SPACE = Model(4, 0.27, 0.0), (10, 3)
M0 = math.acosh(1 / MODEL.kappa - 2)
MUS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
KAPPAS = (0.05, 0.1, 0.14, 0.18, 0.21, 0.24, 0.27)
PATTERNS = hadamard(16)[1:] / math.sqrt(15)  # jackknife samples that are exactly uncorrelated


def slab(nt=2, mu=0.0, **changes):
    return replace(Point("renyi", MODEL, SPACE, nt, mu, replicas=2, ell=4), **changes)


def bulk(nt=2, mu=0.0, kappa=MODEL.kappa, **changes):
    return replace(Point("fixed", replace(MODEL, kappa=kappa), SPACE, nt, mu), **changes)


def made_up(point, values, error=1e-9, rng=None, warning=""):
    """Independent estimates of `values`, scattered if there is a generator. `error` may be one for each name."""
    errors = error if isinstance(error, dict) else dict.fromkeys(values, error)
    estimates = {}
    for (name, value), pattern in zip(values.items(), PATTERNS, strict=False):
        scattered = value + (errors[name] * rng.normal() if rng else 0)
        estimates[name] = Estimate(scattered, errors[name], 0.5, warning, scattered + errors[name] * pattern)
    return PointResult(point, estimates, cpu_seconds=1.0)


@functools.cache
def exact_values(point):
    if point.replicas > 1:
        return free.renyi(point)
    masses = {"mass_minus": M0 - point.mu, "mass_plus": M0 + point.mu, "mass_3": M0}
    return free.fixed(point) | (masses if point.correlators else {})


def exact(points, **noise):
    return [made_up(point, exact_values(point), **noise) for point in points]


def ideal(points, error=1e-9):
    """Like `exact`, from the faster solvers, for any free model."""
    return [made_up(point, gas.slab(point) if point.replicas > 1 else gas.plain(point), error) for point in points]


def masses(m0=M0, mu=0.0, model=MODEL, space=(16, 16), nt=16, error=1e-9, warning="", **neutral):
    point = Point("fixed", model, space, nt, mu, correlators=True)
    return made_up(point, {"mass_minus": m0 - mu, "mass_plus": m0 + mu, **neutral}, error, warning=warning)


def scaling_slabs():
    """For the continuum limit at μ/T = 0 and 1, with its plain lattices, and for a collapse."""
    for nt in (3, 4, 6):
        space, rng = (12 * nt + 2,), np.random.default_rng(nt)
        for x, mu in ((0, 1 / nt), *((x, 0.0) for x in (-1, 0, 1))):
            point = Point("renyi", Model(2, 0.5 + 0.1 * x / nt), space if mu else (12 * nt + 1,), nt, mu, 2, 6 * nt)
            yield made_up(point, {"dH": (1 + x / 3 + nt**-2) / nt, "dmu_dH": 0.2 * bool(mu)}, 1e-3, rng)
        for times, n in ((1, 0.3), (2, 0.2)):
            yield made_up(Point("fixed", Model(2, 0.5), space, times * nt, 1 / nt), {"n": n / nt}, 1e-4, rng)


def survey(results):
    return Survey(("test", result) for result in results)


def tables(rows):
    """What the CSV files would hold, from (scan, result) pairs."""
    return {name: [flatten(row) for row in table] for name, table in derive(Survey(rows)).items()}


def tables_of(results):
    return tables(("test", result) for result in results)


def figures_of(name, rows):
    """The figures of one name, from rows as a CSV file has them."""
    (plot,) = [plot for plot in PLOTS if plot.name == name]
    return [drawing.draw() for drawing in drawings_of(plot, list(map(with_estimates, rows)))]


def only(rows, **wanted):
    (row,) = [row for row in rows if wanted.items() <= row.items()]
    return row


def total(row, name):
    return math.hypot(row[f"{name}_error"], row.get(f"{name}_systematic", 0))
