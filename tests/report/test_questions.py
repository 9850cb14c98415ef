"""The fits and figures that a job names, or that a user asks for afterwards."""

import math
import re
from dataclasses import replace

import gvar
import lsqfit
import numpy as np
import pytest

import entworm
from entworm import InputError, Model, Point, Results, cli
from entworm.derived.sheets import read_sheet
from entworm.results.summed import result_of
from exact import gluings
from running import simulate_point
from surveys import made_up

HALVES = {
    "for": {"L": [4, 6, 8, 10], "h": [2.5, 3.0], "delta": [0.125, 0.1, 0.05]},
    "kind": "renyi",
    "model": {"N": 1, "kappa": "delta", "kappa_t": "-log(tanh(h*delta))/2"},
    "space": ["L", "L"],
    "nt": "L/delta",
    "ell": "L/2",
    "stop": {"updates": 1},
}
AREA_LAW = ["L", "log(L)", 1, "L*delta**2"]


def law(L, h, delta, **_):
    return 0.1 * h * L + 0.5 * math.log(L) + 0.2 + 3 * L * delta**2


def results_of(scans, function=law, **questions):
    """Make up the results of a job, with dH a function of the variables and of nt, mu and nx."""
    job = entworm.load_job({"model": {"N": 2, "kappa": 0.9}, "scans": scans, **questions})
    rows = []
    for task in job.tasks:
        known = dict(task.labels) | {"nt": task.point.nt, "mu": task.point.mu, "nx": task.point.space[0]}
        value = function(**known)
        rows.append((task.scan, made_up(task.point, {"dH": value, "s_r": value / task.point.lattice.perp}, 1e-3)))
    return Results(rows, {"job": job.text}, [task.labels for task in job.tasks])


def drawn(ax):
    return [[list(values) for values in each.lines[0].get_data()] for each in ax.containers]


def test_there_is_one_fit_for_each_combination_on_which_no_term_depends():
    results = results_of({"a": HALVES})
    steps = entworm.fit(results, "dH", [1, "delta**2"])
    assert [(row["L"], row["h"]) for row in steps] == [(L, h) for L in (4, 6, 8, 10) for h in (2.5, 3)]
    assert [row["c0"].value for row in steps] == pytest.approx([law(row["L"], row["h"], 0) for row in steps])
    # A term may reach a variable through a parameter.
    for terms in (AREA_LAW, ["nx", "log(2*ell)", 1, "nx*kappa**2"]):
        first, second = entworm.fit(results, "dH", terms, scan="a", then={"slope": "c0/h"})
        assert list(second) == ["h", "c0", "c1", "c2", "c3", "slope", "chi2", "dof", "p_value", "warning"]
        assert [second[name].value for name in ("c0", "c1", "c2", "c3", "slope")] == pytest.approx(
            [0.3, 0.5, 0.2, 3, 0.1]
        )
        assert (first["h"], first["dof"], first["warning"]) == (2.5, 8, "")


def test_keys_given_as_lists_count_like_variables_even_if_their_entries_depend_on_those():
    scan = {
        "for": {"L": [4, 6, 8]},
        "kind": "renyi",
        "space": "L",
        "nt": ["L", "2*L"],
        "mu": [0.1, 0.2],
        "ell": 1,
        "stop": {"updates": 1},
    }
    results = results_of({"a": scan}, lambda nt, mu, **_: mu * nt)
    found = entworm.fit(results, "dH", ["L"])
    assert {(row["nt_entry"], row["mu"]): row["c0"].value for row in found} == pytest.approx(
        {(n, mu): n * mu for n in (1, 2) for mu in (0.1, 0.2)}
    )
    # With half of the rows missing, different μ must still not meet in one fit.
    kept = [i for i, (_, each) in enumerate(results.rows) if (each.point.mu == 0.1) == (each.point.space == (4,))]
    partial = Results([results.rows[i] for i in kept], {}, [results.labels[i] for i in kept])
    assert [row["c0"].value for row in entworm.fit(partial, "dH", ["nt"])] == pytest.approx([0.1, 0.2])
    sizes = {"kind": "renyi", "space": [[4, 4], [6, 6], [8, 8]], "nt": [2, 3], "ell": 1, "stop": {"updates": 1}}
    found = entworm.fit(results_of({"a": sizes}, lambda nx, nt, **_: nx / nt), "dH", ["nx"], where={"nt": 3})
    assert [(row["nt"], row["c0"].value) for row in found] == [(3, pytest.approx(1 / 3))]


def test_over_joins_what_no_term_has_and_keeps_apart_what_one_has():
    results = results_of({"a": HALVES}, lambda L, h, **_: h + 1 / L**h)
    plateaus = entworm.fit(results, "dH - L**-h", [1], over=["L", "delta"])
    assert [(row["h"], row["c0"].value, row["dof"]) for row in plateaus] == [
        (h, pytest.approx(h), 11) for h in (2.5, 3)
    ]
    apart = entworm.fit(results, "dH", [1, "L**-h"], where={"delta": 0.1}, over="L")
    assert [row["c0"].value for row in apart] == pytest.approx([2.5, 3])


@pytest.mark.parametrize(("ends", "sizes"), [({"from": 6}, 3), ({"to": 8}, 3), ({"from": 5, "to": 8}, 2)])
def test_a_range_in_where_has_its_ends(ends, sizes):
    [row] = entworm.fit(results_of({"a": HALVES}), "dH", ["L"], where={"L": ends, "h": 3, "delta": {"to": 0.05}})
    assert row["dof"] == sizes - 1


def test_a_fit_is_drawn_on_the_axes_that_it_names_and_is_printed(tmp_path, capsys):
    line = {"observable": "log(dH)", "terms": [1, "log(L)"], "where": {"h": 3, "delta": 0.1}}
    questions = {"fits": {"power": line | {"x": "log(L)"}, "scaled": line | {"log": "x"}, "all": FITS["no-step"]}}
    results_of({"a": HALVES}, lambda L, **_: 2 * L**0.25, **questions).save(tmp_path)
    [ax] = entworm.figure(tmp_path, "fit_power").axes
    x, y = max((each.get_data() for each in ax.lines), key=lambda data: len(data[0]))
    assert [x[0], x[-1]] == pytest.approx(np.log([4, 10])) and y == pytest.approx(math.log(2) + np.divide(x, 4))
    [ax] = entworm.figure(tmp_path, "fit_scaled").axes
    assert ax.get_xscale() == "log" and sum(4 <= tick <= 10 for tick in ax.get_xticks()) >= 3

    entworm.report(tmp_path)
    assert re.search(r"The fit power\n.*c1.*\n.* 0\.250", capsys.readouterr().out)
    entworm.check({"scans": {"a": HALVES}, **questions})
    printed = capsys.readouterr().out
    assert "power: 1 fit of 4 points\n" in printed and "all: 8 fits of 3 points, one for each L and h" in printed


def test_a_fit_of_fits_says_which_warnings_it_inherits(tmp_path):
    fits = {"poor": {"observable": "dH", "terms": ["L"]}, "next": {"table": "poor", "observable": "c0", "terms": ["h"]}}
    results_of({"a": HALVES}, fits=fits).save(tmp_path)
    entworm.report(tmp_path)
    [first, *_] = read_sheet(tmp_path / "tables" / "fit_next.csv")
    assert "in the earlier fit (with h = 2.5, delta = 0.125): fit is poor" in first["warning"]


def test_the_channels_of_a_table_stay_apart():
    scan = {"kind": "fixed", "space": [8], "nt": 16, "mu": [0.0, 0.1], "correlators": True, "stop": {"updates": 1}}
    asked = {"figures": {"f": {"x": "mu", "y": "mass", "where": {"observable": "mass_plus"}}}}
    job = entworm.load_job({"model": {"N": 2, "kappa": 0.5}, "scans": {"a": scan}, **asked})
    masses = [{"mass_minus": 0.5 - task.point.mu, "mass_plus": 0.5 + task.point.mu} for task in job.tasks]
    results = [made_up(task.point, its, 1e-3) for task, its in zip(job.tasks, masses, strict=True)]
    [ax] = entworm.figure(results, x="mu", y="mass").axes
    assert sorted(y for _, y in drawn(ax)) == [[0.5, 0.4], [0.5, 0.6]]


def test_a_fit_that_the_data_cannot_fix_or_do_not_follow_says_so():
    results = results_of({"a": HALVES})
    for row in entworm.fit(results, "dH", ["L", "2*L", 1]):
        assert math.isnan(row["c0"].value) and "cannot fix" in row["warning"]
    assert all(
        row["c0"].warnings[0].code == "doubtful_terms" and not row["c0"].systematic
        for row in entworm.fit(results, "dH", ["L"])
    )
    results.rows[0][1].estimates.clear()
    assert "leaves out 1 of its 12" in entworm.fit(results, "dH", AREA_LAW)[0]["warning"]


NESTED = [Point("entropy", Model(1, 0.35), (8,), 4, region=f"{side}@0") for side in (1, 2, 3, 4)]


def nested(seed):
    legs = simulate_point(NESTED[-1], 300, seed=seed).parts
    return [result_of(point, legs) for point in NESTED]


def test_fits_of_nested_regions_agree_with_lsqfit():
    results = nested(0)
    (ours,), data = entworm.fit(results, "H", [1, "log(side)"]), [each.estimates["H"] for each in results]
    assert entworm.covariance(data)[2, 3] > 0.7 * data[2].error * data[3].error
    theirs = lsqfit.nonlinear_fit(
        data=gvar.gvar([each.value for each in data], entworm.covariance(data)),
        fcn=lambda c: c[0] + c[1] * np.log([1, 2, 3, 4]),
        p0=[1.0, 1.0],
    )
    assert [ours["c0"].value, ours["c1"].value, ours["chi2"], ours["dof"]] == pytest.approx(
        [*theirs.pmean, theirs.chi2, theirs.dof], 1e-5
    )
    assert entworm.covariance([ours["c0"], ours["c1"]]) == pytest.approx(theirs.cov, 1e-5)


def test_over_100_seeds_the_coefficients_have_pulls_of_unit_width():
    """The exact entropies less their two highest powers lie on a straight line."""
    *line, square, cube = np.polynomial.polynomial.polyfit(
        [1, 2, 3, 4], [gluings.observables(p)["H"] for p in NESTED], 3
    )
    straight = f"H - ({square:.12g})*side**2 - ({cube:.12g})*side**3"
    rows = [entworm.fit(nested(seed), straight, [1, "side"])[0] for seed in range(100)]
    for name, exact in zip(("c0", "c1"), line, strict=True):
        pulls = [(row[name].value - exact) / row[name].error for row in rows]
        print(name, np.mean(pulls), np.std(pulls))
        assert 0.8 < np.std(pulls) < 1.2 and abs(np.mean(pulls)) < 0.4 and max(row[name].error for row in rows) < 0.01
    assert np.mean([row["chi2"] for row in rows]) == pytest.approx(2, abs=0.7)


def test_a_region_and_its_translation_count_once():
    results = nested(0)
    moved = result_of(replace(NESTED[1], region="2@3"), results[-1].parts)
    (once,), (twice,) = (entworm.fit(each, "H", [1, "side"]) for each in (results, [*results, moved]))
    assert (twice["c1"].error, twice["chi2"], twice["dof"]) == pytest.approx((once["c1"].error, once["chi2"], 2))


FITS = {
    "no-step": {"scan": "a", "observable": "dH", "terms": [1, "delta**2"]},
    "area-law": {"table": "no-step", "observable": "c0", "terms": ["L", "log(L)", 1]},
}
FIGURES = {
    "entropy": {"scan": "a", "x": "h", "y": "dH", "by": "L", "where": {"delta": 0.05}},
    "limit": {"table": "no-step", "x": "1/L", "y": "c0/L", "log": "x"},
}


def test_the_report_opens_with_the_job_s_figures_and_follows_a_change_of_them(tmp_path):
    results_of({"a": HALVES}, fits=FITS, figures=FIGURES).save(tmp_path)
    shown = re.findall(r"figures/([\w-]+).pdf</figcaption>", entworm.report(tmp_path).read_text(encoding="utf-8"))
    assert shown[:4] == ["entropy", "limit", "fit_no-step", "fit_area-law"]
    header = (tmp_path / "tables" / "fit_no-step.csv").read_text().splitlines()[0]
    assert header == "L,h,c0,c0_error,c1,c1_error,chi2,dof,p_value,warning"
    assert [row["c1"] for row in read_sheet(tmp_path / "tables" / "fit_area-law.csv")] == pytest.approx([0.5, 0.5])
    assert {"scan_L.png", "scan_h.png", "scan_delta.png"} <= {path.name for path in (tmp_path / "figures").iterdir()}
    curve = entworm.figure(tmp_path, "fit_no-step").axes[0].lines
    assert any(
        line.get_xdata()[0] == 0 and line.get_ydata()[0] == pytest.approx(law(4, 2.5, 0))
        for line in curve
        if len(line.get_xdata())
    )

    (tmp_path / "figures" / "mine.pdf").touch()
    results_of({"a": HALVES | {"for": HALVES["for"] | {"L": 4, "h": 3}}}, figures={"other": FIGURES["entropy"]}).save(
        tmp_path
    )
    entworm.report(tmp_path)
    left = {path.stem for path in tmp_path.glob("*/*")}
    assert {"other", "mine"} <= left and not {"entropy", "fit_no-step", "scan_L"} & left


def test_a_figure_that_is_asked_for_afterwards_keeps_its_meaning_when_the_job_grows(tmp_path):
    small, grown = (
        results_of({"a": HALVES | {"for": HALVES["for"] | {"L": ls}}}) for ls in ([4], [2 * n for n in range(2, 12)])
    )
    figures = [entworm.figure(each, x="h", y="dH", by="L", where={"delta": 0.05}) for each in (small, grown)]
    assert (
        drawn(figures[0].axes[0])[0] == drawn(figures[1].axes[0])[0] == [[2.5, 3], [law(4, h, 0.05) for h in (2.5, 3)]]
    )
    assert len({each.lines[0].get_color() for each in figures[1].axes[0].containers}) == 10
    # What is not chosen is drawn apart.
    assert [ax.get_title() for ax in entworm.figure(small, x="h", y="dH", by="L").axes] == [
        rf"$\delta  = {x}$" for x in (0.05, 0.1, 0.125)
    ]
    grown.save(tmp_path)
    assert (
        cli.main(f"figure {tmp_path} --x h --y dH --by L --where delta=0.05 L=4,6 --out {tmp_path}/a.pdf".split()) == 0
    )


def test_a_column_of_a_table_is_drawn_against_a_variable():
    scan = {
        "for": {"M": [2, 3, 4]},
        "kind": "renyi",
        "space": ["4*M", "M"],
        "nt": "M",
        "ell": "2*M",
        "stop": {"updates": 1},
    }
    figure = entworm.figure(results_of({"a": scan}, lambda M, **_: 0.5 / M), x="M", y="s_r_scaled")
    assert drawn(figure.axes[0]) == [[[2, 3, 4], pytest.approx([0.5] * 3)]]


def test_rows_that_lack_a_note_on_their_origin_get_no_panel_of_their_own():
    slabs = {"kind": "renyi", "space": [8], "nt": 2, "ell": 4, "mu": [0.0, 0.1, 0.2], "stop": {"updates": 1}}
    results = results_of({"a": slabs}, lambda mu, **_: 0.5 + mu)
    plain = [("n", made_up(Point("fixed", Model(2, 0.9), (8,), 2, mu), {"n": mu}, 1e-3)) for mu in (0.1, 0.2)]
    assert (
        len(
            entworm.figure(
                Results([*results.rows, *plain]), x="mu", y="s_r_scaled", by="nt", table="entropy_density"
            ).axes
        )
        == 1
    )


def test_a_released_name_with_siblings_says_which_one_it_drew(caplog):
    scans = {
        str(n): {"kind": "renyi", "space": [n], "nt": 2, "mu": [0.1, 0.2], "ell": 1, "stop": {"updates": 1}}
        for n in (4, 6)
    }
    entworm.figure(results_of(scans, lambda mu, **_: mu), "scan_mu-2")
    assert "scan_mu-2" in caplog.text and "space 6" in caplog.text


def test_names_stay_text(tmp_path):
    scan = {
        "for": {"x_": [2, 3, 4], "a_b_c": [1, 2]},
        "kind": "renyi",
        "space": [4],
        "nt": "x_*a_b_c",
        "ell": 1,
        "stop": {"updates": 1},
    }
    questions = {
        "fits": {"1": {"observable": "-dH", "terms": ["-1", "x_**-2"]}},
        "figures": {"f": {"x": "x_**(1/2)", "y": "dH", "by": "scan"}},
    }
    results_of({r"<i>$\oops$": scan}, lambda nt, **_: 1 / nt, **questions).save(tmp_path)
    assert "<i>" not in entworm.report(tmp_path).read_text(encoding="utf-8")
    assert {"fit_1.pdf", "f.pdf", "scan_x_.pdf"} <= {path.name for path in (tmp_path / "figures").iterdir()}


@pytest.mark.parametrize(
    ("kind", "changes", "words"),
    [
        ("fits", {"scan": "b"}, "fits.q.scan: there is no scan"),
        ("fits", {"observable": "H"}, "fits.q.observable: H is not known.*dH"),
        ("fits", {"observable": "L"}, "no observable"),
        (
            "fits",
            {"terms": [1, "delta", "delta**2", "delta**3"]},
            r"4 terms need as many points, but the fit has 3 \(with L = 4, h = 2.5\)",
        ),
        ("fits", {"terms": [1, "delat"]}, "did you mean delta"),
        ("fits", {"terms": [1, "1/(L - 6)"]}, r"fits.q.terms: .*divides by zero \(with L = 6"),
        ("fits", {"terms": ["side"]}, "side is not known"),
        ("fits", {"terms": ["lambda"]}, "finite"),
        ("fits", {"terms": []}, "takes a list"),
        ("fits", {"where": {"L": 5}}, "choose from 4, 6, 8, 10"),
        ("fits", {"where": {"L": [4, 6, 80]}}, "no row has L = 80"),
        ("fits", {"where": {"L": {"from": 11}}}, "no row has L in that range"),
        ("fits", {"where": {"L": ">4"}}, "no inequality; write {from"),
        ("fits", {"where": {"L": 4, "nx": 6}}, "together"),
        ("fits", {"terms": [1, "log(s_r)"]}, "s_r has an error"),
        ("fits", {"terms": [1, "L**c2"]}, "linear"),
        ("fits", {"observable": "mass_minus"}, "correlators: true"),
        ("fits", {"over": "l"}, "fits.q.over: l is not known"),
        ("fits", {"x": "space"}, "fits.q.x: space is not a finite number"),
        ("fits", {"then": {"a": "c0/c2"}}, "then.a: c2 is no known number"),
        ("fits", {"table": "q"}, "stands before"),
        ("figures", {"y": "nonsense"}, "figures.q.y: nonsense is not known"),
        ("figures", {"x": "l"}, "figures.q.x: l is not known"),
        ("figures", {"by": "H"}, "figures.q.by"),
        ("figures", {"y": "difference"}, "name one"),
        ("figures", {"table": "nothing"}, "no table"),
        ("figures", {"colour": "L"}, "unknown key"),
    ],
)
def test_a_question_without_an_answer_is_refused_before_any_work(kind, changes, words, tmp_path):
    question = {"fits": FITS["no-step"], "figures": FIGURES["entropy"]}[kind]
    with pytest.raises(InputError, match=words):
        entworm.run({"scans": {"a": HALVES}, kind: {"q": question | changes}}, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["../x", "<b>", "curves", "scan_mu", "fit_a", "Entropy", "entropy-2"])
def test_a_figure_s_name_must_suit_a_file_of_its_own(name):
    with pytest.raises(InputError, match="figures"):
        entworm.load_job({"scans": {"a": HALVES}, "figures": dict.fromkeys(["entropy", name], FIGURES["entropy"])})
