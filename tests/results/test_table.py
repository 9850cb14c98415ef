import dataclasses

from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.results.point_result import PointResult
from entworm.results.results import Results, load_results
from entworm.results.table import table
from entworm.statistics.estimate import Estimate

POINT = Point("renyi", Model(4, 1.2, sources=(0, 0, 0.2)), (36, 12), 5, 0.3, replicas=2, ell=17)


def test_a_scan_shows_what_varies_and_what_to_doubt():
    rows = [
        PointResult(POINT, {"dH": Estimate(0.31264, 0.0024), "n_ell": Estimate(0.0112, 0.00031)}),
        PointResult(
            dataclasses.replace(POINT, mu=0.6),
            {"dH": Estimate(0.595, 0.014), "n_ell": Estimate(0.2, 0.01, warning="drifts")},
        ),
        PointResult(dataclasses.replace(POINT, mu=0.7), notes=["skipped"]),
    ]
    assert table(Results([("[b]slab", row) for row in rows])).splitlines() == [
        "[b]slab: kind renyi, N 4, kappa 1.2, lambda inf, j3 0.2, space 36x12, nt 5, replicas 2, ell 17",
        "  mu   dH          n_ell",
        "  0.3  0.3126(24)  0.01120(31)",
        "  0.6  0.595(14)   0.200(10)!",
        "  0.7  -           -",
        "  ! mu 0.6: n_ell: drifts",
        "  mu 0.7: skipped",
    ]


def test_many_observables_wrap():
    text = table(Results([("wide", PointResult(POINT, {f"mass_{i}": Estimate(0.49, 0.002) for i in range(20)}))]))
    assert text.count("0.4900(20)") == 20
    assert max(map(len, text.splitlines())) <= 100


def test_minor_observables_and_exact_zeros_are_left_to_the_file():
    found = {"dH": Estimate(0.1, 0.01), "n_ell": Estimate(0.0, 0.0), "acceptance": Estimate(0.5, 0.1, warning="drifts")}
    results = Results([("a", PointResult(dataclasses.replace(POINT, mu=0.0), found))])
    assert [line.split() for line in table(results).splitlines()[1:]] == [["mu", "dH"], ["0", "0.100(10)"]]
    assert [record["observable"] for record in results.records()] == list(found)


def test_results_know_what_each_scan_varied_after_loading(tmp_path):
    points = [dataclasses.replace(POINT, nt=nt, model=Model(4, 1.2, sources={3: j})) for nt in (2, 4) for j in (0, 1)]
    Results([*(("grid", PointResult(point)) for point in points), ("one", PointResult(POINT))]).save(tmp_path)
    assert {name: scan.varied for name, scan in load_results(tmp_path).scans.items()} == {
        "grid": ["j3", "nt"],
        "one": [],
    }
