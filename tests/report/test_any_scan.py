"""The report opens with what was asked, and says what to doubt."""

import re
from dataclasses import replace

import matplotlib
import numpy as np
import pytest

import entworm
from entworm import InputError, Model, Point, Results, cli
from entworm.causes import DISAGREEMENT, DRIFT, as_warnings
from entworm.derived.sheets import summary
from entworm.derived.topics import TOPICS
from entworm.results.table import print_table
from free_regions import cubes, entropies
from surveys import bulk, exact, exact_values, figures_of, made_up, slab, tables_of

ISING = Point("renyi", Model(1, 0.2), (8, 8), 8, ell=3)
KAPPAS = [0.2, 0.21, 0.22, 0.23]


@pytest.fixture(autouse=True)
def no_pdf(monkeypatch):
    monkeypatch.setattr("entworm.report.figures.UNDATED", {"png": {}})  # to save time


def scan(points, name="dH", called="a", **options):
    return [(called, made_up(point, {name: 1.0 + i, "s_r": 0.1}, 0.01, **options)) for i, point in enumerate(points)]


def in_kappa(**options):
    return scan([replace(ISING, model=Model(1, kappa)) for kappa in KAPPAS], **options)


def drawn(ax):
    return [[list(values) for values in each.lines[0].get_data()] for each in ax.containers]


def page_of(rows, folder):
    Results(rows).save(folder)
    return re.sub(r"base64,\S*", "", entworm.report(folder).read_text(encoding="utf-8"))


@pytest.mark.parametrize(("kind", "main", "more"), [("negativity", "R", "witness"), ("entropy", "H", "asymmetry")])
def test_what_a_key_turns_on_is_drawn_beside_the_main_observable(kind, main, more):
    points = [Point(kind, Model(2, 0.9), (4,), nt, region="1@0", **{more: True}) for nt in (2, 4)]
    measured = [made_up(point, {main: point.nt, more: -point.nt}, 0.01) for point in points]
    first, second = entworm.figure(measured, "scan_nt").axes
    assert (drawn(first), drawn(second)) == ([[[2, 4], [2, 4]]], [[[2, 4], [-2, -4]]])
    assert second.get_ylabel() == more


def test_a_scan_in_kappa_is_one_figure_at_the_top_of_the_page(tmp_path):
    page = page_of(in_kappa(), tmp_path)
    assert [path.name for path in (tmp_path / "figures").iterdir()] == ["scan_kappa.png"]
    assert page.index("figures/scan_kappa.pdf") < page.index('id="warnings"')
    assert drawn(entworm.figure(tmp_path, "scan_kappa").axes[0]) == [[KAPPAS, [1, 2, 3, 4]]]
    assert "Equation of state" in page and "Charge density" not in page  # the Ising model has no charge
    (tmp_path / "figures" / "scan_notes.png").write_text("the user's")
    page_of(scan([ISING, replace(ISING, replicas=3)]), tmp_path)
    assert {path.stem for path in (tmp_path / "figures").glob("scan_*")} == {"scan_replicas", "scan_notes"}


@pytest.mark.parametrize(
    ("name", "points", "observable", "xs"),
    [
        ("j3", [slab(model=Model(4, 1.0, sources=(0, 0, j))) for j in (0, 0.1)], "dH", [0, 0.1]),
        ("lambda", [slab(model=Model(4, 1.0, lam)) for lam in (1, 5, np.inf)], "dH", [0, 1, 2]),
        ("kappa_t", [slab(model=Model(4, 1.0, kappa_t=k)) for k in (0.5, 1.0)], "dH", [0.5, 1]),
        ("nt", [bulk(nt) for nt in (2, 4)], "energy", [2, 4]),
        ("mu", [bulk(2, mu) for mu in (0, 0.2)], "n", [0, 0.2]),
        ("charge", [bulk(charge=charge) for charge in (0, 3)], "mu_next", [0, 3]),
        ("ell", [slab(ell=ell) for ell in (0, 3)], "dH", [0, 3]),
    ],
)
def test_any_parameter_gets_its_figure(name, points, observable, xs):
    [ax] = entworm.figure(Results(scan(points, observable)), f"scan_{name}").axes
    assert drawn(ax) == [[xs, list(range(1, len(xs) + 1))]]


def test_two_parameters_are_each_drawn_with_the_other_in_colours():
    results = Results(scan([slab(nt, mu) for nt in (2, 4) for mu in (0.1, 0.2)], called="$\\frac"))
    assert drawn(entworm.figure(results, "scan_mu").axes[0]) == [[[0.1, 0.2], [1, 2]], [[0.1, 0.2], [3, 4]]]
    assert drawn(entworm.figure(results, "scan_nt").axes[0]) == [[[2, 4], [1, 3]], [[2, 4], [2, 4]]]


@pytest.mark.parametrize(
    ("name", "geometries", "xs"),
    [
        ("size", [{"region": {"at": [0, 0], "side": side}} for side in (2, 3)], [2, 3]),
        ("radius", [{"region": {"center": [0, 0], "radius": r}} for r in (1, 2)], np.sqrt(np.divide([5, 13], np.pi))),
        ("distance", [{"region": "1x1@0:0", "other": f"1x1@{x}:0"} for x in (2, 5)], [2, 3]),
        ("region", [{"region": f"1x1@{x}:0"} for x in (2, 5)], [0, 1]),
    ],
)
def test_a_region_is_drawn_against_a_length(name, geometries, xs):
    points = [Point("entropy", ISING.model, (8, 8), 4, **geometry) for geometry in geometries]
    [[found, _]] = drawn(entworm.figure(Results(scan(points, "I" if points[0].other else "H")), f"scan_{name}").axes[0])
    assert found == pytest.approx(xs)


def test_irregular_regions_of_different_scans_are_different_series():
    row = {"space": "8x8", "shape": "irregular", "H": 0.1}
    rows = [row | {"scan": scan, "size": size} for scan in ("ring", "cross") for size in (2, 3)]
    [figure] = figures_of("entropy_size", rows)
    assert len(drawn(figure.axes[0])) == 2


DISAGREE = DISAGREEMENT("independent copies disagree")


def test_warnings_are_grouped_ranked_and_advised_on(tmp_path, capsys):
    rows = [("a", made_up(bulk(2, mu / 100), {"n": 0.1, "winding2": 0.0}, 0.01)) for mu in range(1, 25)]
    for _, result in rows:
        result.estimates["winding2"] = result.estimates["winding2"].warned("never changed, so its error is unknown")
    rows[5][1].estimates["n"] = rows[5][1].estimates["n"].warned("drifts", DISAGREE)
    print_table(Results(rows))
    page = page_of(rows, tmp_path)
    assert "1 of the 24 main results has a warning" in page
    for text in (capsys.readouterr().out, page[page.index('id="warnings"') : page.index('id="missing"')]):
        assert text.count("never changed") == 1 and "all 24 points: winding2" in text and "--drop" in text
        assert text.index(f"mu 0.06: n: {DISAGREE}") < text.index("mu 0.06: n: drifts") < text.index("never changed")
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(re.findall(r'id="([^"]*)"', page))


def test_no_reason_is_cut_from_a_row():
    reasons = ["a", "b", "c", "d", DRIFT("drifts", "dH at κ=1 nt=2"), DISAGREEMENT("streams disagree", "n at κ=1 nt=3")]
    assert summary([*reasons, DRIFT("drifts", "n at κ=1 nt=4")]).split(" | ") == [*reasons, "and 1 more"]


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("the windings round time hardly moved (run longer) in 2 of 5 parts", ["stuck"]),
        ("the zero mode may have been stuck in these chains of an earlier release", ["old_chains"]),
        ("its error is above 30%, and may be too small; drifts; something new", ["too_short", "drift", "other"]),
    ],
)
def test_the_text_of_an_old_file_finds_its_causes(text, codes):
    assert [warning.code for warning in as_warnings(text)] == codes


def test_a_fit_with_a_warning_is_marked_and_its_points_are_not():
    results = Results([("a", result) for result in entropies(cubes(0.5, (16,), 4, (2, 3, 4, 5)), 1e-4)])
    legend = [text.get_text() for text in entworm.figure(results, "entropy_size").legends[0].texts]
    assert legend == ["intervals", "fit has a warning"]


def test_a_band_with_a_warning_is_marked():
    rows = [{"space": "8", "nt": 2, "mu": mu, "integrated": 1 + mu, "integrated_error": 0.1} for mu in (0.0, 1.0, 2.0)]
    rows[1]["warning"] = "drifts"
    [figure] = figures_of("mu_integral", rows)
    hollow = [line for line in figure.axes[0].lines if line.get_markerfacecolor() == (1, 1, 1, 1)]
    assert [list(line.get_ydata()) for line in hollow] == [[2], []]  # and the legend's


def test_curves_have_their_points():
    results = Results(scan([slab(2, mu) for mu in (0.1, 0.2)]))
    assert drawn(entworm.figure(results, "curves").axes[0]) == [[[0.1, 0.2], [1, 2]]]


def test_mixed_derivatives_that_differ_have_a_warning():
    mus = (0.0, 0.2, 0.4, 0.6)
    good = exact([slab(2, mu) for mu in mus], error=1e-3)
    assert not any(row["warning"] for row in tables_of(good)["mixed_derivative"])
    fallen = made_up(slab(2, 0.6), {"dH": 0.0, "dmu_dH": good[-1].estimates["dmu_dH"].value}, 1e-3)
    found = tables_of([*good[:-1], fallen])
    for table in ("mixed_derivative", "mu_integral"):
        assert ["μ=0.4 to 0.6" in row["warning"] for row in found[table]][-2:] == [False, True]


def test_a_check_says_whether_it_passes(tmp_path):
    results = exact([slab(nt, mu) for nt in (2, 4) for mu in (0.0, 0.2, 0.4)], error=1e-3)
    results[-1] = made_up(results[-1].point, exact_values(results[-1].point) | {"dH": 0.5}, 1e-3)
    page = page_of([("a", result) for result in results], tmp_path)
    assert re.findall(r'class="(\w+)">\s*<strong>[\w ]*</strong> at nt (\d)', page) == [
        ("passes", "2"),
        ("warning", "4"),
    ]


def shown(page):
    return re.findall(r"<figcaption>figures/(.*?).pdf", page)


def test_the_page_shows_no_figure_twice_and_none_of_two_points_but_all_are_written(tmp_path):
    page = page_of(scan([slab(nt, mu) for nt in (2, 4) for mu in (0.1, 0.2, 0.3)]), tmp_path)
    left_out = {"scan_nt", "dH_nt", "dH_mu"}
    assert "<code>" in page and "&lt;code" not in page
    assert shown(page)[0] == "scan_mu" and left_out.isdisjoint(shown(page)) and 'id="dH_mu"' not in page
    assert left_out < {path.stem for path in (tmp_path / "figures").iterdir()}


def test_a_figure_that_joins_several_scans_is_new_and_is_shown(tmp_path):
    rows = [(f"at {mu}", made_up(slab(2, mu), {"dH": mu}, 0.01)) for mu in (0.1, 0.2, 0.3)]
    assert "dH_mu" in shown(page_of(rows, tmp_path))


@pytest.mark.parametrize(("nt", "is_shown"), [(4, False), (64, True)])
def test_a_table_whose_assumptions_are_plainly_broken_is_written_and_only_named(nt, is_shown, tmp_path):
    page = page_of(scan([replace(ISING, space=(16, 16), nt=nt, ell=ell) for ell in (1, 2, 3)]), tmp_path)
    closed = page[page.index('<details id="missing">') :]
    assert (tmp_path / "tables" / "c_function.csv").exists()
    assert ('id="c_function"' in page) == is_shown != ("c_function.csv" in closed)


def test_what_is_missing_suits_the_model():
    sourced = slab(model=Model(2, 1.0, sources=(0.1,)))
    impossible = {topic.table for topic in TOPICS if not topic.suits(sourced)}
    assert {"charge_sectors", "slab_limit"} <= impossible and not {"maxwell", "asymmetry"} & impossible
    assert not any(topic.suits(slab()) for topic in TOPICS if topic.table == "asymmetry")  # It is 0 with no source.


def test_a_figure_takes_a_size_a_title_and_a_style(tmp_path):
    Results(in_kappa()).save(tmp_path)
    before = dict(matplotlib.rcParams)
    style = ["ggplot", {"font.size": 20}]
    figure = entworm.figure(tmp_path, "scan_kappa", size=(8, 4.5), title="Talk", style=style)
    assert list(figure.get_size_inches()) == [8, 4.5] and figure.get_suptitle() == "Talk"
    assert figure.axes[0].lines[0].get_color() == "#E24A33"
    assert figure.axes[0].get_xticklabels()[-1].get_fontsize() == 20
    assert dict(matplotlib.rcParams) == before and figure._repr_png_().startswith(b"\x89PNG")
    out = tmp_path / "talk" / "a.png"
    assert cli.main(["figure", str(tmp_path), "scan_kappa", "--size", "4x3", "--out", str(out)]) == 0
    assert matplotlib.image.imread(out).shape[:2] == (450, 600)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"name": "scan_mu"}, "they give scan_kappa$"),
        ({"name": "scan_kappa-2"}, "they give scan_kappa$"),
        ({"size": "big"}, "size: takes a width and a height"),
        ({"size": (800, 600)}, "size: 800 is outside"),
        ({"style": "ggplt"}, "did you mean ggplot"),
        ({"title": r"$\nothing$"}, "title"),
        ({"out": "figure.doc"}, "suffix"),
    ],
)
def test_a_figure_that_cannot_be_drawn_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        entworm.figure(Results(in_kappa()), **{"name": "scan_kappa"} | options)
