"""The files that results are saved in, read back by us and by other programs."""

import csv
import dataclasses

import h5py
import numpy as np
import pyerrors
import pytest

from entworm.errors import InputError
from entworm.observables import bulk
from entworm.physics.model import Model
from entworm.results.pooling import merge
from entworm.results.results import Results, load_results
from series import POINT, autoregressive, snapshot

AWKWARD = '=1+1, "../ℓ"'


@pytest.fixture
def results(monkeypatch):
    plain = bulk.observables

    def with_an_array(point, sums):
        found = plain(point, sums)
        return found | {"profile": found["n"][:, None, None] * np.arange(1.0, 7).reshape(2, 3)}

    monkeypatch.setattr(bulk, "observables", with_an_array)
    rng, other = np.random.default_rng(1), dataclasses.replace(POINT, model=Model(3, 1.0, 2.0, (0, 0, 0.2)), mu=-0.3)
    series = [autoregressive(rng, size, 20) for size in (30000, 20011)]
    first = merge([snapshot(n, n + rng.normal(size=len(n)), stream=number) for number, n in enumerate(series)])
    second = merge([snapshot(rng.normal(size=9), point=other), snapshot([0.5], stream=1, point=other)])
    empty = merge([snapshot([], point=dataclasses.replace(POINT, nt=3))])
    return Results([("a", first), (AWKWARD, second), ("b", first), ("b", empty)], {"job": "seed: 1", "ranks": 2})


def test_everything_comes_back(results, tmp_path):
    results.save(tmp_path)
    loaded = load_results(tmp_path)
    assert loaded.provenance == results.provenance
    for (scan, result), (loaded_scan, loaded_result) in zip(results.rows, loaded.rows, strict=True):
        assert scan == loaded_scan
        np.testing.assert_equal(dataclasses.asdict(loaded_result), dataclasses.asdict(result))


def test_csv_and_hdf5_hold_the_same_table(results, tmp_path):
    results.save(tmp_path)
    with (tmp_path / "results.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    promised = (
        "scan N kappa lambda space nt mu replicas ell algorithm observable value error tau_int cpu_seconds warning"
    )
    assert set(promised.split()) <= set(rows[0])
    assert len(rows) == 5 + 6 + 5
    assert float(rows[0]["value"]) == results.rows[0][1].estimates["n"].value
    assert [rows[0][name] for name in ("observable", "lambda", "j3", "warning")] == ["n", "inf", "0.0", ""]
    assert [rows[5][name] for name in ("scan", "mu", "j3", "streams")] == ["'" + AWKWARD, "-0.3", "0.2", "2"]
    with h5py.File(tmp_path / "results.h5") as file:
        assert list(file["table/error"]) == [float(row["error"]) for row in rows]
        assert file["table/scan"].asstr()[5] == AWKWARD
        assert file[f"points/{rows[0]['point']}/bins"]["bin.updates"].sum() == 50011


def test_no_results_yet(tmp_path):
    Results([]).save(tmp_path)
    assert load_results(tmp_path).rows == []
    assert (tmp_path / "results.csv").read_text().startswith("scan,kind,N,")


def test_select(results):
    assert results.select(scan="b", nt=2) == results.select(j1=0, N=2, nt=2) == [results.rows[0][1]]
    assert results.select(mu=0.7) == []
    with pytest.raises(InputError, match="no column 'nu'"):
        results.select(nu=0.1)


def test_a_missing_or_damaged_file_says_what_to_do(results, tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        load_results(tmp_path)
    results.save(tmp_path)
    (tmp_path / "results.h5").write_bytes((tmp_path / "results.h5").read_bytes()[:-10])
    with pytest.raises(InputError, match=r"damaged.*entworm gather"):
        load_results(tmp_path)


@pytest.mark.parametrize("name", ["out.json.gz", "out.json"])
def test_pyerrors_loads_the_export_and_finds_our_errors(results, tmp_path, name):
    results.to_pyerrors(tmp_path / name)
    loaded = pyerrors.input.json.load_json(str(tmp_path / name), verbose=False, gz=name.endswith("gz"))
    tags = [np.ravel(each)[0].tag for each in loaded]
    theirs = {(tag["scan"], tag["observable"]): each for tag, each in zip(tags, loaded, strict=True)}
    ours = results.rows[0][1].estimates
    n, difference = theirs["a", "n"], theirs["a", "energy"] - theirs["a", "n"]
    corner, short = theirs["a", "profile"][1, 2], theirs[AWKWARD, "n"]
    for each in (n, difference, corner, short):
        each.gamma_method()
    assert (n.value, len(n.names)) == (ours["n"].value, 2)
    assert n.dvalue == pytest.approx(ours["n"].error, rel=0.15)
    assert difference.dvalue == pytest.approx(1 / np.sqrt(50011), rel=0.15)
    assert (corner.value, corner.dvalue) == pytest.approx((6 * n.value, 6 * n.dvalue))
    assert (short.N, short.tag["warning"]) == (10, "too few bins (10)")
