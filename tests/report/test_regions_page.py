"""The report of a job with every kind of point, and its drawings of regions."""

import numpy as np
import pytest

import entworm
from entworm.derived.sheets import read_sheet
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.physics.region import Region
from entworm.report import report
from entworm.report.sketches import layers, sketches
from entworm.results.point_result import PointResult
from entworm.results.results import Results
from entworm.results.summed import result_of
from exact import cuts
from free_regions import box, cubes, entropies
from surveys import figures_of, made_up, only


@pytest.mark.parametrize("space", [(7,), (7, 5), (7, 5, 4)])
def test_a_drawing_has_the_sites_of_its_regions(space):
    d = len(space)
    region, base = (Region.of_boxes(space, box(*[side] * d, at=[-1] * d)) for side in (3, 1))
    row = {"space": "x".join(map(str, space)), "region": str(region), "base": str(base)}
    assert np.array_equal(layers(row), region.mask + 2 * base.mask)
    [drawing] = sketches([row | {"nt": 2}, row | {"nt": 4}])
    [ax] = drawing.draw().axes
    if d < 3:
        assert np.array_equal(ax.collections[0].get_array(), np.atleast_2d(layers(row).T))
    else:
        assert len(ax.collections) == len(region.boxes) + len(base.boxes)


def test_a_charge_takes_the_place_of_mu_in_a_figure():
    rows = [{"space": "8", "nt": nt, name: 1, "dH": 0.1} for name in ("mu", "charge") for nt in (2, 4)]
    drawn = figures_of("dH_nt", rows)
    assert [figure.legends[0].texts[0].get_text() for figure in drawn] == [r"$\mu = 1$", "$Q = 1$"]


def test_the_report_of_a_real_run(tmp_path, monkeypatch):
    monkeypatch.setattr("entworm.report.figures.UNDATED", {"png": {}})  # to save time
    common = {"space": [6], "nt": 3, "stop": {"updates": 3000}, "thermalise": 100}
    scans = {
        "sectors": {"kind": "entropy", "mu": 0.2, "region": {"at": [0], "side": [1, 2, 3]}, "resolve": True},
        "canonical": {"kind": "fixed", "charge": 1},
    }
    job = {"seed": 1, "model": {"N": 2, "kappa": 0.4, "lambda": 0}}
    results = entworm.run(job | {"scans": {name: scan | common for name, scan in scans.items()}}, tmp_path)
    page = report(tmp_path).read_text(encoding="utf-8")
    rows = read_sheet(tmp_path / "tables" / "regions.csv")
    for result in results.select(scan="sectors"):
        row, measured = only(rows, region=str(result.point.region)), result.estimates["H"]
        assert (row["H"], row["H_error"]) == pytest.approx((measured.value, measured.error))
        assert abs(row["H"] - cuts.entropy(result.point, result.point.region)) < 4 * row["H_error"] < 0.06
    assert "sectors: its 9 parts" in page and "leg from nothing to 1@0" in page
    assert page.count("visits against columns moved to A") == 3
    assert {"regions", "entropy_size", "charge_sectors", "chemical_potential"} <= {
        path.stem for path in (tmp_path / "figures").iterdir()
    }


def test_the_report_of_unfinished_ising_points(tmp_path):
    small, large = cubes(0.5, (8,), 4, (1, 3))
    [done] = entropies([small], 0.01)
    slab = Point("renyi", Model(1, 0.2), (8,), 4, replicas=2, ell=2)
    found = [done, result_of(large, done.parts), PointResult(cubes(0.5, (8,), 6, [2])[0])]
    found += [made_up(slab, {"dH": np.nan}), made_up(Point("fixed", slab.model, (8,), 4), {"energy": 0.1})]
    Results([(f"scan {result.point.kind}", result) for result in found]).save(tmp_path)
    page = report(tmp_path).read_text(encoding="utf-8")
    assert "scan entropy: its 5 parts" in page and "no measurements yet" in page
    assert ["H" in row for row in read_sheet(tmp_path / "tables" / "regions.csv")] == [True, False, False]
