"""Grids that differ in their last digits are one grid."""

import functools
import math
from dataclasses import replace

import numpy as np
import pytest

import entworm
from entworm.derived.sheets import read_sheet
from entworm.derived.tables import write_tables
from entworm.derived.topics import TOPICS
from entworm.physics.model import Model
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.results.summed import result_of
from entworm.statistics.estimate import Estimate
from entworm.statistics.interpolation import Curve
from exact import gas
from free_regions import study
from launching import SLAB, write_job
from surveys import KAPPAS, MUS, bulk, ideal, made_up, masses, scaling_slabs, slab, survey, tables_of, total


@functools.cache
def campaign():
    """Something for each table that needs no sums by charge."""
    slabs = [slab(nt, mu) for nt in (2, 4, 8) for mu in MUS[:5]] + [slab(ell=ell) for ell in (1, 2, 3)]
    plain = [bulk(nt, mu) for nt in (2, 4) for mu in MUS[1:5]] + [bulk(nt, kappa=k) for nt in (2, 4) for k in KAPPAS]
    ising = Model(1, 0.2216546)
    critical = [Point("renyi", ising, (n, 2 * n), 2 * n, 0.0, 2, ell) for n in (16, 24, 32) for ell in (1, 2, 3)]
    image = made_up(bulk(2, 0.3, space=(4,), replicas=2, ell=2, correlators=True), {})
    image.estimates["two_point_map"] = Estimate(*np.ones((2, 1, 4, 2, 4, 4)))
    return [
        *ideal([*slabs, *plain], 1e-4),
        *ideal([slab(algorithm="worm")], 1e-3),
        *(masses(mu=mu, error=1e-3) for mu in MUS[:3]),
        *(made_up(p, {"dH": 0.02 * p.lattice.perp / (p.ell + 0.5) ** 2}, 1e-3) for p in critical),
        image,
        *study(),
        *scaling_slabs(),
    ]


def nudged(value, rng):
    """As arithmetic leaves it, in double or in single precision."""
    if not math.isfinite(value):
        return value
    return float(np.float32(value)) if rng.random() < 0.3 else value + int(rng.integers(-3, 4)) * math.ulp(value)


def twin(result, rng):
    point, model = result.point, result.point.model
    kappa = (
        model.kappa + math.ulp(model.kappa) * int(rng.integers(-3, 4)) if not model.lam else nudged(model.kappa, rng)
    )
    drifts = model.is_charged and point.charge is None
    mu = nudged(point.mu, rng) or int(rng.integers(-2, 3)) * 2.0**-54
    moved = replace(point, model=replace(model, kappa=kappa), mu=mu * drifts)
    if not point.is_sum:
        return replace(result, point=moved)
    pairs = zip(parts(moved), parts(point), strict=True)
    return result_of(moved, {new: replace(result.parts[old], point=new) for new, old in pairs})


def assert_same(found, expected, errors):
    """Row by row, within so many of the expected errors."""
    for table, rows in expected.items():
        assert len(found[table]) == len(rows), table
        for ours, theirs in zip(found[table], rows, strict=True):
            for name in (name for name in theirs if f"{name}_error" in theirs and theirs[name] is not None):
                if (table, name) == ("collapse", "corrected"):  # drawn with the errors of the data alone
                    continue
                error = theirs[f"{name}_error"]
                room = errors * (error + theirs.get(f"{name}_systematic", 0)) + 1e-6 * abs(theirs[name])
                assert ours[name] == pytest.approx(theirs[name], abs=room, nan_ok=True), (table, name, theirs)
                if table.startswith(("continuum", "critical_point")):  # data and priors trade their errors
                    unchecked = table == "critical_point" and "fit is unchecked" in theirs["warning"]
                    assert total(ours, name) <= 1.1 * total(theirs, name) or unchecked, (table, name, theirs)
                    continue
                # A point's distance from a mean that holds it gets noisier as the other points gain weight.
                most = theirs["dH_error"] if (table, name) == ("dH_ell", "difference") else error
                assert ours[f"{name}_error"] <= 1.1 * most + 1e-12 or math.isnan(most), (table, name, theirs)


@pytest.mark.parametrize("seed", range(3))
def test_no_table_changes_when_points_have_twins(seed):
    rng, expected = np.random.default_rng(seed), tables_of(campaign())
    # The last four list points one by one, and divide by no difference of parameters.
    may_be_empty = {"maxwell_deviation", "von_neumann", "peaks", "asymmetry", "edges", "gluings", "negativity"}
    assert {topic.table for topic in TOPICS if not expected[topic.table]} <= may_be_empty
    twins = [twin(result, rng) for result in campaign() for _ in range(rng.integers(3))]
    found = tables_of([*campaign(), *twins])
    assert len(found.pop("checks")) == len(expected.pop("checks"))
    assert_same(found, expected, errors=1)


@pytest.mark.long
def test_runs_on_a_computed_and_a_typed_grid_give_the_tables_of_one_grid(tmp_path):
    """With the sums by charge. The pooled data are twice as many, so they differ from either by 0.7 of its error."""

    def tables(name, *grids):
        scans = {"slab": SLAB, "plain": {"kind": "fixed", "space": [4], "nt": [3, 6], "stop": SLAB["stop"]}}
        job = {f"{key}{n}": scan | {"mu": mus} for key, scan in scans.items() for n, mus in enumerate(grids)}
        write_tables(entworm.run(write_job(tmp_path, **job), tmp_path / "out"), tmp_path / name)
        return {path.stem: read_sheet(path) for path in (tmp_path / name).iterdir() if path.stem != "checks"}

    typed = [0.1, 0.2, 0.3, 0.4]
    one, both = tables("one", typed), tables("both", typed, [math.nextafter(mu, 1) for mu in typed])
    assert one.keys() == both.keys() >= {"curves", "maxwell_deviation", "mu_integral"}
    for table, name in (("curves", "dH"), ("dH_mu", "dH"), ("mu_integral", "integrated"), ("maxwell", "difference")):
        pairs = [(a, b) for a, b in zip(one[table], both[table], strict=True) if name in a]
        assert all(abs(a[name] - b[name]) < 4 * 0.71 * a[f"{name}_error"] for a, b in pairs)
        assert 0.6 < np.mean([b[f"{name}_error"] / a[f"{name}_error"] for a, b in pairs]) < 0.85


def test_twins_are_pooled_by_their_errors_unless_one_is_in_doubt():
    def pooled(warning):
        results = [
            made_up(slab(2, 0.3), {"dH": 1.0}, 0.3),
            made_up(slab(2, 0.1 + 0.2), {"dH": 2.0}, 0.4, None, warning),
        ]
        [(point, found)] = survey(results).best.items()
        return point.mu, found["dH"].value, found["dH"].error, len(found["dH"].warnings)

    assert pooled("") == pytest.approx((0.3, 1.36, 0.24, 0))
    assert pooled("drifts") == pytest.approx((0.3, 1.0, 0.3, 0))


@pytest.mark.parametrize(
    "models",
    [
        [Model(2, 1.0, 0.3, (0.1 + 0.2, 0)), Model(2, 1.0, 0.1 + 0.2, (0.3, 1e-17))],
        [Model(2, 0.3, 0.0), Model(2, 0.3, 1e-17)],
    ],
)
def test_every_coupling_has_twins(models):
    assert len(survey(made_up(bulk(model=model), {"energy": 1.0}) for model in models).best) == 1


@pytest.mark.parametrize(
    "models", [[Model(2, 1.0), Model(2, 1.0, sources=(1e-9,))], [Model(1, 0.3333332, 0), Model(1, 0.3333333, 0)]]
)
def test_a_tiny_source_and_a_free_fields_mass_are_no_rounding(models):
    assert len(survey(made_up(bulk(model=model), {"energy": 1.0}) for model in models).best) == 2


def test_a_slab_finds_its_plain_lattices_across_the_last_digit():
    def maxwell(mu):
        points = {slab(2, 0.3): gas.slab, bulk(2, mu): gas.plain, bulk(4, 0.3): gas.plain}
        return tables_of(made_up(point, solve(point)) for point, solve in points.items())["maxwell"]

    assert maxwell(0.1 + 0.2)[0]["thermal"] == pytest.approx(maxwell(0.3)[0]["thermal"])


@pytest.mark.parametrize("extra", [0.333, 0.3334, 0.9999, 1.0001])
def test_a_node_that_is_typed_to_a_few_digits_does_not_spoil_a_curve(extra):
    def results(nodes):
        curve = Curve({x: Estimate(x**3, {x: np.array([1e-3])}) for x in nodes})
        return curve.integral(0, 0.99), curve.derivative(0.5), curve.derivative(1 / 3)

    grid = [0, 1 / 3, 2 / 3, 1]
    for ours, theirs in zip(results([*grid, extra]), results(grid), strict=True):
        assert (ours.value, ours.error) == (pytest.approx(theirs.value), pytest.approx(theirs.error, rel=0.01))
