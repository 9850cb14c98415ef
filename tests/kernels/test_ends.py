"""The weight of a link with its ends integrated, against quadrature."""

import math

import numba
import numpy as np
import pytest
from scipy.special import hyp0f1, logsumexp, roots_gegenbauer

from entworm import Model, Point
from entworm.kernels.ends import SATURATED, STIFFEST, integrated_gain, partial_waves
from entworm.kernels.lanes import WIDTH, load, store
from entworm.kernels.wiring import plain_table
from running import run_chain


def log_z(q, size):
    """The logarithm of the mean of exp(h·u) over the sphere."""
    return np.log(hyp0f1(q / 2, np.asarray(size, float) ** 2 / 4))


def cosines(q):
    """Nodes and weights for one component of a unit vector."""
    if q == 1:
        return np.array([-1.0, 1.0]), np.full(2, 0.5)
    nodes, weights = roots_gegenbauer(120, q / 2 - 1)
    return nodes, weights / weights.sum()


def log_link(q, coupling, h, g, cos):
    """The mean over v is known. That over u needs its components along h, and across h in the plane of h and g."""
    (along, weights), (across, others) = cosines(q), cosines(max(q - 1, 1))
    sine = math.sqrt(max(1 - cos**2, 0)) * np.sqrt(1 - along**2)
    towards_g = (along * cos)[:, None] + sine[:, None] * across
    on_v = np.sqrt(np.maximum(coupling**2 + g**2 + 2 * coupling * g * towards_g, 0))
    return logsumexp(h * along[:, None] + log_z(q, on_v), b=np.outer(weights, others))


@numba.njit
def series(q, values, terms):
    out = np.empty(WIDTH)
    store(out, 0, partial_waves(q, load(values, 0), load(values, 1), load(values, 2), load(values, 3), terms))
    return out


@pytest.mark.parametrize("q", [1, 2, 3, 4, 10, 64])
def test_the_series_has_five_digits_of_its_largest_value(q):
    rng = np.random.default_rng(q)
    for largest in (0.3, 2, 6, 30, SATURATED):
        coupling = rng.uniform(0, min(largest / 2, STIFFEST / math.sqrt(q)), WIDTH)
        cos = rng.choice([-1, 1], WIDTH) if q == 1 else np.cos(rng.uniform(0, np.pi, WIDTH) ** 2 / np.pi)
        values = np.array([coupling, *rng.uniform(0, largest, (2, WIDTH)), cos], np.float32)
        found = series(q, values, 1 + int(3 * math.sqrt(largest)))
        for (*sizes, cos), total in zip(values.T.astype(float), found, strict=True):
            exact, aligned = (math.exp(log_link(q, *sizes, c) - log_z(q, sizes).sum()) for c in (cos, 1))
            assert total == pytest.approx(exact, abs=5e-6 * aligned)


@numba.njit
def gains(s, boundary, column):
    out = np.empty(WIDTH)
    store(out, 0, integrated_gain(s, boundary, column, False))
    return out


def expected_gain(point, field, table, last, first):
    """From the field [site, component] of one copy, and its table of neighbours."""
    model, d, q = point.model, point.lattice.d, field.shape[1]
    couplings = np.array([*[model.kappa] * (d - 1), model.time_hopping] * 2)

    def acting_on(x, seam_way):
        others = np.arange(2 * d) != seam_way
        return np.linalg.norm(field[x]) * (couplings[others] @ field[table[x, : 2 * d][others]] + model.sources[-q:])

    def link(x, y):
        h, g = acting_on(x, d - 1), acting_on(y, 2 * d - 1)
        coupling = model.time_hopping * np.linalg.norm(field[x]) * np.linalg.norm(field[y])
        if model.time_hopping > STIFFEST:
            return model.time_hopping * field[x] @ field[y]
        if point.nt == 2:
            return log_z(q, np.linalg.norm(h + model.time_hopping * np.linalg.norm(field[x]) * field[y]))
        sizes = np.linalg.norm(h), np.linalg.norm(g)
        return log_link(q, coupling, *sizes, h @ g / math.prod(sizes))

    return sum(link(x, y) - link(x, z) for x, y, z in zip(last, np.roll(first, -1), first, strict=True))


POINTS = {
    "ising": Point("renyi", Model(1, 0.2, sources=(0.1,), kappa_t=0.5), (4, 3), 3, 0.0, 3, 1),
    "scalar": Point("renyi", Model(1, 0.4, 0.5), (4, 2), 4, 0.0, 2, 0, open=("x",)),
    "spins": Point("renyi", Model(4, 1.2, sources=(0.1, 0, 0.2, 0)), (4, 3), 3, 0.0, 2, 1),
    "ends-touch": Point("renyi", Model(4, 0.5, 0.4, (0, 0.3)), (4, 2), 2, 0.0, 3, 1),
    "stiff": Point("renyi", Model(2, 8.0, kappa_t=20.0), (4,), 3, 0.0, 2, 1),
    "too-stiff": Point("renyi", Model(2, 100.0), (4,), 3, 0.0, 2, 1),
    "hybrid": Point("renyi", Model(4, 1.2, sources=(0.3, 0, 0.2, 0)), (4, 3), 3, 0.5, 3, 1, open=("y",)),
    "one-neutral": Point("renyi", Model(3, 0.6, 0.3, (0, 0, 0.2)), (4,), 4, 0.3, 2, 2),
}


@pytest.mark.parametrize("point", POINTS.values(), ids=POINTS)
def test_the_gain_of_a_column_is_that_of_the_integrals_over_its_ends(point):
    sampler = run_chain(point, 3).sampler
    s, boundary = sampler.variables.system, sampler.boundary
    for column, ends in enumerate(zip(boundary.last, boundary.first, strict=True)):
        for copy, found in enumerate(gains(s, boundary, column)):
            expected = expected_gain(point, s.field[:, :, copy].astype(float), plain_table(s.neighbours, s.ends), *ends)
            assert found == pytest.approx(expected, abs=1e-4 if point.model.kappa > 5 else 2e-5)
