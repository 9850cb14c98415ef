"""One figure of the report, to a size, title and style of the user's."""

import io
import logging
import os
import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from entworm import paths
from entworm.derived.points.survey import Survey
from entworm.derived.questions import figures
from entworm.derived.questions.answers import answers, asked_in, data_of
from entworm.derived.tables import derive, read_tables
from entworm.errors import InputError
from entworm.jobs.mapping import as_block
from entworm.jobs.questions import AskedFigure
from entworm.paths import PathLike
from entworm.physics import bounds
from entworm.report import settings
from entworm.report.canvas import Size, is_crowded, set_title
from entworm.report.figures import Catalogue, catalogue, stem
from entworm.report.layout import Drawing, drawings_of
from entworm.report.page import cell, shared
from entworm.results.results import Source, as_results
from entworm.waiting import waiting

INCHES = bounds.Interval(1, 100)
SCALES = (1.0, 0.8, 0.65, 0.5, 0.4)
SHRINKING: tuple[Any, ...] = (
    *("font.size", "lines.markersize", "axes.labelpad", "axes.titlepad", "axes.linewidth"),
    *(f"{axis}tick.major.{what}" for axis in "xy" for what in ("size", "pad", "width")),
)

logger = logging.getLogger(__name__)


def figure(
    source: Source,
    name: str | None = None,
    size: Sequence[float] | str | None = None,
    title: str | None = None,
    style: Any = None,
    out: PathLike | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    by: str | None = None,
    where: Mapping[str, Any] | None = None,
    scan: str | None = None,
    table: str | None = None,
    log: str | Sequence[str] | None = None,
) -> Figure:
    """Draw a figure of the report by its `name`, or any `y` against any `x`.

    It is a matplotlib `Figure`: change its `axes`, and save it with `savefig`.

    Args:
        source: An output folder, `Results`, or a list of what `measure` returns.
            A folder that has only `tables/` serves too.
        name: As in the report's `figures/`, like `scan_mu` or `dH_mu-2`. A wrong name gets a list of the right ones.
        size: Width and height in inches: `(8, 4.5)` or `"8x4.5"`.
        title: In place of the line of parameters. `""` gives none.
        style: A matplotlib style: its name, its file, a dict of settings, or a list of these.
        out: A file to save it in. The suffix chooses the format.
        x: A parameter, a variable, or an expression of them.
        y: An observable, a column of a table, or an expression of them.
        by: Each value of this gets a colour.
        where: One value or a list of them for some names, like `{"delta": 0.05}`.
        scan: Only this scan's rows are drawn.
        table: The fit or table that has `y`, if several do.
        log: The axes with a logarithmic scale: `"x"`, `"y"` or `["x", "y"]`.
    """
    question = {"x": x, "y": y, "by": by, "where": where, "scan": scan, "table": table, "log": log}
    is_asked = any(value is not None for value in question.values())
    if is_asked and name is not None and x is None and y is None:
        option = next(key for key, value in question.items() if value is not None)
        raise InputError(
            f"`{option}` goes with x and y, not with a name. A job's own fits and figures take it as a key"
        )
    if is_asked == (name is not None):
        raise InputError("give either the name of a figure, or its x and y")
    asked = as_block(AskedFigure, **question) if is_asked else None
    inches = None if size is None else bounds.checked("size", _inches, size)
    outside = settings.current()
    with settings.styled(style), waiting("drawing the figure"):
        drawing = _answer(source, asked) if asked else _named(source, str(name))
        if inches is None and settings.is_set("figure.figsize"):
            inches = tuple(matplotlib.rcParams["figure.figsize"])
        fig: Any = _fitted(drawing, inches, title)
        settings.keep_style(fig, outside)
        fig._repr_png_ = partial(_png, fig)  # A notebook shows it, although pyplot did not make it.
        if out is not None:
            _save(fig, paths.expanded(out))
    return fig


def _fitted(drawing: Drawing, size: Size | None, title: str | None) -> Figure:
    """Shrink the letters, with the marks, until the panels have room. A user's own size of letters stays."""
    usual = {key: matplotlib.rcParams[key] for key in SHRINKING}
    for scale in SCALES if size and not settings.is_set("font.size") else SCALES[:1]:
        matplotlib.rcParams.update({key: scale * value for key, value in usual.items()})
        fig = drawing.draw(size)
        try:
            if title is not None:
                set_title(fig, title, fontsize="large")
            if not is_crowded(fig):  # This also makes the ticks, which must take the style too.
                break
        except ValueError as error:
            raise InputError(f"the figure cannot be drawn; check the $…$ in its title: {error}") from None
    return fig


def _inches(size: Any) -> tuple[float, float]:
    if isinstance(size, str) and re.fullmatch(r"\d+(\.\d*)?\s*[xX×]\s*\d+(\.\d*)?", size):
        size = [float(word) for word in re.split("[xX×]", size)]
    if not bounds.is_list(size) or len(size) != 2:
        raise ValueError("takes a width and a height in inches, like 8x4.5")
    return INCHES(size[0]), INCHES(size[1])


def _catalogue(source: Any) -> Catalogue:
    """The tables are made anew if the results are there, since those of an earlier report may be out of date."""
    if isinstance(source, str | os.PathLike):
        folder = paths.expanded(source)
        if (folder / "tables").is_dir() and not (folder / "results.h5").exists():
            return catalogue(read_tables(folder / "tables"))
    results = as_results(source)
    survey = Survey(results.rows, results.labels)
    tables = derive(survey)
    return catalogue(tables, answers(asked_in(results), survey, tables))


def _named(source: Source, wanted: str) -> Drawing:
    found = {name: drawings for (_, name), drawings in _catalogue(source).items() if drawings}
    wanted = re.sub(r"\.(pdf|png)$", "", wanted)
    for name, drawings in found.items():
        for index, drawing in enumerate(drawings):
            if wanted in (stem(name, index), f"{name}-{index + 1}"):
                if len(drawings) > 1:
                    _say_which(
                        drawing,
                        f"{stem(name, index)}, one of {name} to {name}-{len(drawings)}",
                        "--x and --y keep their meaning when the job grows",
                    )
                return drawing
    known = [f"{name} (to {name}-{len(its)})" if len(its) > 1 else name for name, its in found.items()]
    raise InputError(f"these results give no figure {wanted!r}; they give {', '.join(known) or 'none yet'}")


def _answer(source: Source, asked: AskedFigure) -> Drawing:
    results = as_results(source)
    survey = Survey(results.rows, results.labels)
    entries, label = data_of(asked, asked_in(results), survey.scans, lambda: derive(survey))
    if not entries:
        raise InputError(f"these results give no {asked.y} yet; the report says what its table needs")
    figures.check(asked, entries)
    first, *further = drawings_of(*figures.plot("asked", asked, entries, label))
    if further:
        _say_which(first, f"the first of {len(further) + 1} pages of panels", "--where chooses others")
    return first


def _say_which(drawing: Drawing, which: str, advice: str) -> None:
    kinds = {row["kind"] for row in drawing.rows if "kind" in row}
    shown = [*kinds, *(f"{name} {cell(value)}" for name, value in shared(drawing.rows).items())]
    logger.warning("entworm: this is %s, with %s. %s.", which, ", ".join(shown), advice)


def _png(fig: Figure) -> bytes:
    fig.savefig(buffer := io.BytesIO(), format="png", dpi=100)
    return buffer.getvalue()


def _save(fig: Figure, path: Path) -> None:
    if path.suffix[1:].lower() not in fig.canvas.get_supported_filetypes():
        raise InputError(f"{path}: the suffix chooses the format; end the name in .pdf, .png or .svg")
    fig.savefig(io.BytesIO(), format=path.suffix[1:].lower())  # A failure must not spoil an earlier file.
    paths.make_folder(path.parent, str(path.parent))
    fig.savefig(path)
