"""Results made of exact values, with or without noise, for testing what is derived from them."""

import functools
import math
from dataclasses import replace

import numpy as np

from entworm.derived.survey import Survey
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.results.point_result import PointResult
from entworm.statistics.estimate import Estimate
from exact import free

MODEL, SPACE = Model(4, 0.27, 0.0), (10, 3)
M0 = math.acosh(1 / MODEL.kappa - 2)
MUS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
KAPPAS = (0.05, 0.1, 0.14, 0.18, 0.21, 0.24, 0.27)


def slab(nt=2, mu=0.0, **changes):
    return replace(Point("renyi", MODEL, SPACE, nt, mu, replicas=2, ell=4), **changes)


def bulk(nt=2, mu=0.0, kappa=MODEL.kappa, **changes):
    return replace(Point("fixed", replace(MODEL, kappa=kappa), SPACE, nt, mu), **changes)


def made_up(point, values, error=1e-9, rng=None, warning=""):
    """Independent estimates of `values`, scattered by their error if there is a generator."""
    source = rng or np.random.default_rng(int(point.key, 16))
    estimates = {}
    for name, value in values.items():
        scattered = value + (error * rng.normal() if rng else 0)
        estimates[name] = Estimate(scattered, error, 0.5, warning, scattered + error * source.normal(size=400) / 20)
    return PointResult(point, estimates, cpu_seconds=1.0)


@functools.cache
def exact_values(point):
    if point.kind == "renyi":
        return free.renyi(point)
    masses = {"mass_minus": M0 - point.mu, "mass_plus": M0 + point.mu, "mass_3": M0}
    return free.fixed(point) | (masses if point.correlators else {})


def exact(points, **noise):
    return [made_up(point, exact_values(point), **noise) for point in points]


def survey(results):
    return Survey(("test", result) for result in results)


def only(rows, **wanted):
    (row,) = [row for row in rows if wanted.items() <= row.items()]
    return row
