"""Random jobs of the free model, as exact values plus noise: each derived value is right, or its row says why not."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from entworm.physics.model import Model
from entworm.physics.point import Point
from exact import gas
from surveys import made_up, tables

NOT_DERIVED = ("dH_nt", "dH_mu", "algorithms", "c_function", "checks", "curves", "peaks", "maxwell_deviation")
THERMAL = ("dH_ell", "maxwell", "entropy_density", "direct", "equation_of_state")


def grid(rng, top, count):
    """Up to `top`, even or not."""
    steps = np.ones(count) if rng.random() < 0.4 else rng.uniform(0.1, 1, count) ** 2
    return [float(x) for x in top * (np.cumsum(steps) / np.cumsum(steps)[-1])]


def job(rng):
    """Its scans by name."""
    d, n, r = (int(rng.choice(options)) for options in ([2, 3, 3, 4], [2, 3, 4], [2, 2, 3, 4]))
    m0, sources = rng.uniform(0.15, 1.3), [(), (), (0.2,), (0, 0, 0.3)[:n]][rng.integers(4)]
    model = Model(n, 1 / (math.cosh(m0) + d - 1), 0.0, sources)
    space = (int(rng.integers(6, 25)), *map(int, rng.integers(2, 7 if d == 3 else 4, d - 2)))
    ell = int(rng.integers(space[0]) if rng.random() < 0.5 else space[0] // 2 - rng.integers(1, 3))
    nts = sorted(map(int, rng.choice([2, 3, 4, 5, 6, 8], rng.integers(1, 5), replace=False)))
    mus = [0.0, *grid(rng, rng.choice([-1, 1]) * m0 * rng.uniform(0.2, 0.97), rng.integers(2, 6))]
    mus += [-mus[1]] * (rng.random() < 0.3)
    nt, mu = nts[0], mus[rng.integers(len(mus))]
    slab, plain = Point("renyi", model, space, nt, mu, r, ell), Point("fixed", model, space, nt)
    other = space if rng.random() < 0.6 else (int(rng.integers(3, 13)),) * (d - 1)
    extent = min(math.ceil(rng.uniform(4.5, 8) / m0), 20 if d == 4 else 60)  # the correlators must fit their bins
    large = replace(plain, space=(extent,) * (d - 1), nt=extent, correlators=True)
    kappas = grid(rng, model.kappa, rng.integers(3, 16))
    optional = {
        "density": [replace(plain, space=other, nt=t, mu=x) for t in (nt, r * nt) for x in mus],
        "path": [replace(plain, model=replace(model, kappa=k), nt=t) for t in (nt, r * nt) for k in kappas],
        "width": [replace(slab, ell=x) for x in range(rng.integers(3), rng.integers(4, space[0]))],
        "masses": [replace(large, mu=x) for x in (0.0, *mus[1 : rng.choice([1, 9])])],
    }
    return {
        "mu": [replace(slab, mu=x) for x in mus],
        "nt": [replace(slab, nt=t * r**k) for t in nts for k in range(rng.integers(2, 4))],
        **{name: points for name, points in optional.items() if rng.random() < 0.6},
    }


def measured(rng, scans):
    """(scan, result): the errors are all of one size, or each in proportion to its value."""
    share, relative = 10 ** rng.uniform(-3.5, -1.3), rng.random() < 0.5
    size, results = abs(gas.slab(scans["mu"][0])["s_r"]), {}
    for point in dict.fromkeys(point for points in scans.values() for point in points):
        values = gas.slab(point) if point.replicas > 1 else gas.plain(point)
        units = {name: point.lattice.perp if "dH" in name else 1 for name in values}
        errors = {name: units[name] * (1e-9 + share * size * (not relative)) for name in values}
        errors = {name: errors[name] + share * abs(value) * relative for name, value in values.items()}
        errors |= {name: 0.004 * values[name] for name in values if name.startswith("mass")}
        results[point] = made_up(point, values, errors, rng)
    return [(name, results[point]) for name, points in scans.items() for point in points]


def truth(table, row, model):
    """The row's derived columns, in the limit of wide regions."""
    space, nt, mu, r = tuple(map(int, row["space"].split("x"))), row["nt"], row["mu"], row.get("replicas", 2)
    d, perp, m0 = len(space) + 1, math.prod(space[1:]), gas.mass(model, len(space) + 1)
    if table in ("mass_source", "spectrum"):
        mass = m0 + {"mass_minus": -mu, "mass_plus": mu}.get(row.get("observable"), 0)
        return {"m0": m0, "xi0": 1 / m0, "mass": mass, "xi": 1 / mass, "expected": mass}
    if table in ("mixed_derivative", "mu_integral"):
        ends = mu, row.get("mu_next", mu)
        here, there = (gas.slab(Point("renyi", model, space, nt, x, r, row["ell"]))["dH"] for x in ends)
        slope = (there - here) / (ends[1] - mu or 1)
        return {"integrated": here, "from_dH": slope, "from_n": slope, "difference": 0}
    if not row["kappa"]:
        return {"direct": 0}
    ideal = gas.state(replace(model, kappa=row["kappa"]), space, nt, mu, r)
    ideal |= {f"{name}_scaled": nt ** (d - 1) * ideal[name] for name in ("s", "s_r", "n")}
    ideal |= {f"{name}_scaled": nt**d * ideal[name] for name in ("p", "epsilon")}
    ideal |= dict.fromkeys(("entanglement", "thermal"), ideal["dmu_s_r"])
    ideal |= {"s_r_over_n": ideal["s_r"] / ideal["n"]} if ideal["n"] else {}
    return ideal | {"plateau": perp * ideal["s_r"], "direct": ideal["s_r"], "m0": m0, "difference": 0}


def sweep(seeds):
    wrong, count = [], Counter()
    for seed in seeds:
        rng = np.random.default_rng(seed)
        scans = job(rng)
        model = scans["mu"][0].model
        for table, rows in tables(measured(rng, scans)).items():
            for row in rows if table not in NOT_DERIVED else ():
                exact = {name: value for name, value in truth(table, row, model).items() if f"{name}_error" in row}
                misses = {name: abs(row[name] - value) - 1e-12 for name, value in exact.items()}
                count["rows"] += bool(misses)
                for name, miss in misses.items() if not row["warning"] else ():
                    count["values without a warning"] += 1
                    if not miss <= 5 * row[f"{name}_error"] + row.get(f"{name}_systematic", 0):
                        wrong.append(f"job {seed}, {table}: {name} should be {exact[name]} in {row}")
                scanned = any((point.nt, point.mu) == (row["nt"], row["mu"]) for point in scans.get("width", ()))
                by_plateau = scanned and table != "equation_of_state"  # which needs a scan at each temperature
                checkable = table not in THERMAL or row.get("regime") != "unchecked" or by_plateau
                if misses and checkable and all(miss <= row[f"{name}_error"] for name, miss in misses.items()):
                    for group in ("all", table):
                        count[f"{group}: right"] += 1
                        count[f"{group}: right, and no warning"] += not row["warning"]
    return wrong, count


@pytest.mark.parametrize("jobs", [12, pytest.param(400, marks=pytest.mark.long)])
def test_no_wrong_value_is_silent_and_few_right_ones_are_warned(jobs):
    wrong, count = sweep(range(jobs))
    print(*(f"{name}: {number}" for name, number in sorted(count.items())), sep="\n")
    assert not wrong, "\n".join(wrong)
    assert count["values without a warning"] > 50 * jobs
    assert count["all: right, and no warning"] >= 0.8 * count["all: right"] > 5 * jobs


@pytest.mark.parametrize("seed", range(3))
def test_adding_a_scan_never_removes_a_row(seed):
    rng = np.random.default_rng(seed)
    scans = job(rng)
    rows = measured(rng, scans)
    names = ("kappa", "space", "nt", "mu", "replicas", "ell", "plain_space", "observable")

    def places(rows):
        found = tables(rows).items()
        return {(table, *map(row.get, names)) for table, rows in found if table != "checks" for row in rows}

    whole = places(rows)
    for scan in scans:
        assert set() < places([row for row in rows if row[0] != scan]) <= whole
