import itertools
import shutil
from html.parser import HTMLParser

import numpy as np
import pytest

from entworm import Model, Point
from entworm.derived.sheets import read_sheet, write_sheet
from entworm.derived.tables import write_tables
from entworm.derived.topics import PLOTS, TOPICS, two_point
from entworm.errors import InputError
from entworm.report import report
from entworm.report.figures import draw_figures
from entworm.results.point_result import PointResult
from entworm.results.results import Results
from entworm.statistics.estimate import Estimate
from exact import free
from free_regions import study
from running import simulate_point
from surveys import KAPPAS, MODEL, bulk, exact, figures_of, made_up, only, scaling_slabs, slab, survey

ODD_NAME = "=<script>$\\frac 007"
REPLICATED = bulk(2, 0.3, space=(6,), replicas=2, ell=2, correlators=True)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data + "\n"


def propagator():
    return np.linalg.inv(free.matrix(free.hops((6,), 2, 2, 2), MODEL.kappa, 0.3).toarray()).reshape(6, 4, 6, 4)


def exact_map():
    values = np.array([[np.roll(propagator()[x, t], (-x, -t), (0, 1)) for t in range(2)] for x in range(6)])[None]
    return PointResult(REPLICATED, {"two_point_map": Estimate(values, 1e-5 + 0 * values)})


def critical_slabs():
    for size, ell in itertools.product((16, 24, 32), (1, 2, 3)):
        c = 0.017 + 0.04 * ((ell + 0.5) / size) ** 1.41
        point = Point("renyi", Model(1, 0.2216546), (size, size), size, replicas=2, ell=ell)
        yield made_up(point, {"dH": c * size / (ell + 0.5) ** 2}, 1e-4, np.random.default_rng([size, ell]))


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    """Those of a study that has something for every topic."""
    mus = (0.0, 0.2, 0.4, 0.6)
    points = [*(slab(2, mu) for mu in mus), *(slab(nt) for nt in (3, 4, 6, 8)), *(slab(ell=ell) for ell in (1, 2, 3))]
    points += [bulk(nt, mu) for nt in (2, 4) for mu in mus[1:]] + [bulk(nt, 0, k) for nt in (2, 4) for k in KAPPAS]
    points += [slab(algorithm="worm"), *(bulk(8, mu, correlators=True) for mu in mus[:2])]
    rows = [("007", result) for result in [*exact(points, error=1e-3, rng=np.random.default_rng(1)), exact_map()]]
    rows += [("007", result) for result in (*study(), *critical_slabs(), *scaling_slabs())]
    rows += [("007", simulate_point(Point("renyi", Model(2, 1.0), (2,), 4, mu, 2, 1), 1000)) for mu in (0.3, 0.5)]
    directory = tmp_path_factory.mktemp("tables")
    write_tables(Results(rows), directory)
    return directory


MADE = {topic.table for topic in TOPICS} - {"asymmetry", "edges", "gluings", "negativity"}  # see test_gluings_page
MADE.remove("von_neumann")  # see test_equation_of_state


def test_every_figure_is_made(tables, tmp_path):
    shutil.copytree(tables, tmp_path / "tables", ignore=shutil.ignore_patterns("scans.csv"))  # see test_any_scan
    draw_figures(tmp_path / "tables", tmp_path)
    for name in ("two_point", "regions", *(plot.name for plot in PLOTS if plot.table in MADE)):
        assert (tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_every_table_is_made(tables):
    assert {path.stem for path in tables.iterdir()} == {"checks", *MADE}
    checks = read_sheet(tables / "checks.csv")
    assert {row["check"] for row in checks} == {topic.table for topic in TOPICS if topic.checked_over} & MADE
    assert min(row["p_value"] for row in checks if row["check"] != "charge_sectors") > 1e-4  # that is no identity
    assert {row["scan"] for row in read_sheet(tables / "dH_mu.csv")} == {"007"}


def test_figures_depend_on_their_table_alone(tables, tmp_path):
    shutil.copy(tables / "dH_mu.csv", tmp_path)

    def drawn():
        draw_figures(tmp_path, tmp_path / "figures")
        return {path.name: path.read_bytes() for path in (tmp_path / "figures").iterdir()}

    first = drawn()
    assert set(first) == {f"dH_mu{model}.{suffix}" for model in ("", "-2") for suffix in ("pdf", "png")}
    assert drawn() == first
    (tmp_path / "dH_mu.csv").unlink()
    assert not drawn()


def test_the_spectrum_leaves_out_masses_that_are_not_determined(tmp_path):
    masses = [(0.5, 0.01), (0.4, 0.01), (0.3, 6.0), (0.04, 0.0), (np.nan, np.nan)]
    rows = [
        {"space": "6", "mu": i / 10, "observable": "mass_minus", "mass": mass, "mass_error": error}
        for i, (mass, error) in enumerate(masses)
    ]
    write_sheet(tmp_path / "spectrum.csv", rows)
    [figure] = figures_of("spectrum", read_sheet(tmp_path / "spectrum.csv"))
    assert list(figure.axes[0].lines[0].get_ydata()) == [0.5, 0.4]


def test_an_exact_line_of_one_point_can_be_seen():
    row = {"space": "6", "plain_space": "6", "replicas": 2, "ell": 2, "deviation": 0.5, "free_deviation": 0.25}
    rows = [row | {"mu": mu, "xi_over_ell": mu} for mu in (0.1, 0.2, 0.3)]
    [figure] = figures_of("maxwell_deviation", rows)
    exact_lines = [line for line in figure.axes[0].lines if list(line.get_ydata()) == [0.25]]
    assert len(exact_lines) == 3 and all(line.get_marker() == "_" for line in exact_lines)


def test_maps_hold_the_propagator_from_each_tail():
    rows, expected = list(two_point.maps(survey([exact_map()]))), propagator()
    assert {row["x0"] for row in rows} == {1, 2, 4}
    for row in rows:
        assert row["C"].value == expected[row["x0"], row["t0"], row["x0"] + row["dx"], row["t0"] + row["dt"]]


def test_warnings_reach_the_derived_tables_and_stale_tables_go(tmp_path):
    doubtful = made_up(slab(2, 0.4), {"dH": 0.7, "dmu_dH": 0.5}, 0.01, warning="drifts")
    write_tables(Results([("a", one) for one in [*exact([slab(), slab(2, 0.2)]), doubtful]]), tmp_path)
    assert "warning" not in only(read_sheet(tmp_path / "mu_integral.csv"), mu=0.0)
    assert "μ=0.4 ℓ=4: drifts" in only(read_sheet(tmp_path / "mu_integral.csv"), mu=0.2)["warning"]
    assert "drifts" in only(read_sheet(tmp_path / "checks.csv"))["warning"]
    write_tables(Results([]), tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_page_of_a_partial_job(tmp_path):
    ran = [simulate_point(slab(2, 0.2), 1000), simulate_point(slab(2, 0.4), 3), simulate_point(bulk(), 500)]
    Results([(ODD_NAME, result) for result in [*ran, PointResult(slab(2, 0.6))]], {"job": "<b>"}).save(tmp_path)
    page = Page(report(tmp_path))
    tags = [tag for tag, _ in page.tags]
    assert not {"script", "link", "b"} & set(tags)
    links = [value for _, given in page.tags for name, value in given.items() if name in ("src", "srcset", "href")]
    assert all(link.startswith(("#", "data:")) for link in links)
    assert "table" in tags and (tmp_path / "figures" / "scan_mu.png").exists()
    charts = [given["aria-label"] for tag, given in page.tags if tag == "svg"]
    assert charts[:2] == ["visits against columns moved to A", "error against bin length (log)"]
    assert f"{ODD_NAME}: " in page.text
    assert ran[1].estimates["dH"].warning in page.text
    assert next(topic.needs for topic in TOPICS if topic.table == "equation_of_state") in page.text
    assert "nt = 2 and 4 (κ = 0.27) at μ = 0.2" in page.text
    assert only(read_sheet(tmp_path / "tables" / "dH_mu.csv"), mu=0.2)["scan"] == f"'{ODD_NAME}"


def test_a_job_without_data_gets_a_page_and_a_folder_without_results_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"results\.h5"):
        report(tmp_path)
    assert not list(tmp_path.iterdir())
    Results([("a", PointResult(slab()))]).save(tmp_path)
    page = Page(report(tmp_path))
    assert all(topic.needs in page.text for topic in TOPICS if topic.table != "asymmetry")  # It needs a source.
