"""Figures at a journal's size, in the user's style, and where fonts or TeX are missing."""

import io
import warnings

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import entworm
from entworm import InputError, Model, Point, cli
from entworm.report.settings import styled
from entworm.report.sketches import sketches
from entworm.results.results import Results
from surveys import made_up

MODEL = Model(4, 1.2, sources=(0, 0, 0.2))
GLUED = {"space": "5x4", "open": "x", "glue": "[1 3 2] on 1x1@3:0; [2 1 3] on 2x1@0:0"}


def results(curves=7, scan="a"):
    points = [Point("renyi", MODEL, (36, 12), nt, mu, ell=17) for nt in range(5, 5 + curves) for mu in (0, 0.2, 0.4)]
    values = [{"dH": (1 + each.mu**2) / each.nt, "dmu_dH": 2 * each.mu / each.nt} for each in points]
    return Results([(scan, made_up(*each, 1e-3, warning="drifts")) for each in zip(points, values, strict=True)])


def pixels(fig):
    fig.savefig(buffer := io.BytesIO(), format="png")
    buffer.seek(0)
    return matplotlib.image.imread(buffer)[..., :3]


@pytest.mark.parametrize(("name", "curves"), [("curves", 7), ("mu_integral", 1), ("mu_integral", 4)])
def test_nothing_is_cut_off_in_a_journals_column(name, curves):
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "constrained_layout")
        fig = entworm.figure(results(curves), name, size="3.4x2.6")
        picture = pixels(fig)
    assert picture.shape[:2] == (390, 510) and picture[:, [0, -1]].min() == picture[[0, -1]].min() == 1
    assert min(ax.get_position().height for ax in fig.axes) > 0.2


def test_the_users_settings_go_before_ours():
    with matplotlib.rc_context({"font.size": 13, "savefig.dpi": 50, "figure.figsize": (6, 4)}):
        fig = entworm.figure(results(2), "dH_mu")
    assert fig.axes[0].xaxis.label.get_fontsize() == 13 and pixels(fig).shape[:2] == (200, 300)
    with matplotlib.rc_context({"savefig.dpi": 30}):
        assert pixels(fig).shape[:2] == (120, 180)
    assert pixels(entworm.figure(results(2), "dH_mu", "6x4", style={"figure.dpi": 40})).shape[:2] == (160, 240)


def test_a_later_savefig_keeps_the_styles_font():
    fig = entworm.figure(results(2), "dH_mu", style={"font.family": "serif", "font.serif": ["STIXGeneral"]})
    fig.savefig(buffer := io.BytesIO(), format="pdf")
    assert b"STIXGeneral" in buffer.getvalue() and b"DejaVuSerif" not in buffer.getvalue()


@pytest.mark.parametrize("dark", ["dark_background", {"axes.facecolor": "k", "text.color": "w"}])
@pytest.mark.parametrize("curves", [7, 12])
def test_nothing_is_black_on_black(dark, curves):
    with matplotlib.style.context(dark):
        fig = entworm.figure(results(curves), x="mu", y="dH", by="nt")
        with styled():
            [edges] = [each.draw() for each in sketches([GLUED])]
    colours = [to_rgb(line.get_color()) for line in (*fig.axes[0].lines, *edges.axes[0].lines)]
    assert len(set(colours)) >= curves and np.mean(colours, axis=1).min() > 0.25


def test_a_grey_style_leaves_no_colour():
    with styled("grayscale"):
        [glued] = [each.draw() for each in sketches([GLUED])]
    for fig in (glued, entworm.figure(results(), "curves", style="grayscale")):
        assert np.ptp(pixels(fig), axis=-1).max() == 0
    assert len({patch.get_facecolor() for patch in glued.legends[0].get_patches()} - {(0, 0, 0, 1)}) == 2


def test_missing_letters_get_one_line(tmp_path, caplog):
    with warnings.catch_warnings(record=True) as raw:
        entworm.figure(results(1, "熱い"), "scan_mu", out=tmp_path / "a.png")
    assert not any("Glyph" in str(each.message) for each in raw)
    assert [each.getMessage().count("lacks 熱い") for each in caplog.records] == [1]


def test_without_tex_there_is_one_line_and_no_file(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    results(1).save(tmp_path)
    assert cli.main(["figure", str(tmp_path), "dH_mu", "--out", str(tmp_path / "a.pgf")]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1 and not (tmp_path / "a.pgf").exists()
    with matplotlib.rc_context({"text.usetex": True}):
        for draw in (lambda: entworm.figure(tmp_path, "dH_mu"), lambda: entworm.report(tmp_path)):
            with pytest.raises(InputError, match=r"^[^\n]*need a working TeX[^\n]*$"):
                draw()
