"""A job with gluings and open edges, from its run to its report."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import entworm
from entworm.derived.sheets import read_sheet
from entworm.report import report
from entworm.report.sketches import layers, sketches
from exact import gluings
from surveys import only

GLUE = [{"region": "2@0", "order": [2, 1, 3]}, {"region": "1@2", "order": [1, 3, 2]}]


@pytest.mark.parametrize("space", ["5", "5x4", "5x4x3"])
def test_a_drawing_has_each_order_and_each_edge(space):
    more = space.count("x")
    glue = f"[1 3 2] on 1{'x1' * more}@3{':0' * more}; [2 1 3] on 2{'x1' * more}@0{':0' * more}"
    row = {"space": space, "open": "x", "glue": glue}
    assert list(layers(row, [(1, 3, 2), (2, 1, 3)]).reshape(5, -1)[:, 0]) == [2, 2, 0, 1, 0]
    [figure] = [each.draw() for each in sketches([row])]
    places = [line.get_data_3d()[0] if more == 2 else line.get_xdata() for line in figure.axes[0].lines]
    assert [set(each) for each in places] == [{-0.5}, {4.5}]
    assert [text.get_text() for text in figure.legends[0].texts] == ["[1, 3, 2]", "[2, 1, 3]", "open edge"]


def test_from_the_job_to_the_report(tmp_path, monkeypatch):
    monkeypatch.setattr("entworm.report.figures.UNDATED", {"png": {}})  # to save time
    common = {"space": [3], "nt": 3, "mu": 0.3, "open": ["x"], "stop": {"updates": 600}, "thermalise": 100}
    scans = {
        "halves": {"kind": "negativity", "region": "1@0", "witness": True, "mu": [0.2, 0.3]},
        "swaps": {"kind": "gluing", "glue": GLUE, "streams": 2},
        "ends": {"kind": "entropy", "region": "1@0", "other": "1@2", "asymmetry": True, "model": {"j1": 0.2}},
        "slab": {"kind": "renyi", "ell": 1},
    }
    model = {"N": 2, "kappa": 0.35, "kappa_t": 0.5, "lambda": 0}
    entworm.run({"model": model, "scans": {name: common | scan for name, scan in scans.items()}}, tmp_path)
    page, results = report(tmp_path).read_text(encoding="utf-8"), entworm.load_results(tmp_path)
    tables = {path.stem: read_sheet(path) for path in (tmp_path / "tables").iterdir()}

    [swaps] = results.select(glue=GLUE, open=["x"], kappa_t=0.5)
    [halves], [ends] = results.select(scan="halves", mu=0.3), results.select(asymmetry=True)
    for table, result, name in (("gluings", swaps, "G"), ("negativity", halves, "R"), ("asymmetry", ends, "asymmetry")):
        row = only(tables[table], mu=0.3, kappa_t=0.5, open="x")
        assert abs(row[name] - gluings.observables(result.point)[name]) < 4 * row[f"{name}_error"] < 0.05
    between = only(tables["curves"], scan="halves", mu=0.25)
    exact = gluings.observables(replace(halves.point, mu=0.25))
    assert all(abs(between[name] - exact[name]) < 4 * between[f"{name}_error"] < 0.1 for name in ("R", "witness"))

    # Across the edge there is no link, and no short way.
    assert only(tables["negativity"], mu=0.3)["contact"] == only(tables["regions"])["area"] == 1
    assert only(tables["mutual_information"])["distance"] == 2
    assert "c_function" not in tables and "points with open or kappa_t are left out" in page
    assert {"gluings", "negativity_regions", "edges", "regions"} <= {each.stem for each in tmp_path.glob("figures/*")}
    with (tmp_path / "results.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if row["observable"] == "G")
    assert (row["glue"], row["open"], float(row["kappa_t"])) == ("[1 3 2] on 1@2; [2 1 3] on 2@0", "x", 0.5)
    assert np.isfinite(float(row["tau_int"]))
