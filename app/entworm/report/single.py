"""One figure of the report, to a size, title and style of the user's."""

import io
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.figure import Figure

from entworm import paths
from entworm.derived.points.survey import Survey
from entworm.derived.tables import Tables, derive, read_tables
from entworm.errors import InputError
from entworm.paths import PathLike
from entworm.physics import bounds
from entworm.report.figures import catalogue, stem
from entworm.report.style import RC
from entworm.results.point_result import PointResult
from entworm.results.results import Results, load_results
from entworm.waiting import waiting

Source = PathLike | Results | PointResult | Sequence[PointResult]
INCHES = bounds.Interval(1, 100)


def figure(
    source: Source,
    name: str,
    size: Sequence[float] | str | None = None,
    title: str | None = None,
    style: Any = None,
    out: PathLike | None = None,
) -> Figure:
    """Draw one figure of the report. It is a matplotlib `Figure`: change its `axes`, and save it with `savefig`.

    Args:
        source: An output folder, `Results`, or a list of what `measure` returns.
            A folder that has only `tables/` serves too.
        name: As in the report's `figures/`, like `scan_mu` or `dH_mu-2`. A wrong name gets a list of the right ones.
        size: Width and height in inches: `(8, 4.5)` or `"8x4.5"`.
        title: In place of the line of parameters. `""` gives none.
        style: A matplotlib style: its name, its file, a dict of settings, or a list of these.
        out: A file to save it in. The suffix chooses the format.
    """
    inches = None if size is None else bounds.checked("size", _inches, size)
    with matplotlib.rc_context(RC), waiting("drawing the figure"):
        _use(style)
        fig = _named(_tables(source), name)
        if inches:
            fig.set_size_inches(*inches)
        if title is not None:
            fig.suptitle(title, fontsize="large").set_visible(bool(title))
        try:
            fig.draw_without_rendering()  # Ticks are made late, and must take the style too.
        except ValueError as error:
            raise InputError(f"the figure cannot be drawn; check the $…$ in its title: {error}") from None
        _keep_style(fig)
        if out is not None:
            _save(fig, paths.expanded(out))
    return fig


def _inches(size: Any) -> tuple[float, float]:
    if isinstance(size, str) and re.fullmatch(r"\d+(\.\d*)?\s*[xX×]\s*\d+(\.\d*)?", size):
        size = [float(word) for word in re.split("[xX×]", size)]
    if not bounds.is_list(size) or len(size) != 2:
        raise ValueError("takes a width and a height in inches, like 8x4.5")
    return INCHES(size[0]), INCHES(size[1])


def _use(style: Any) -> None:
    try:
        matplotlib.style.use([] if style is None else style)
    except (OSError, KeyError, ValueError, TypeError) as error:
        known = [name for name in matplotlib.style.available if not name.startswith("_")]
        cause = f"{style!r} is no style and no file; {bounds.suggestion(str(style), known)}"
        raise bounds.Refusal("style", cause if isinstance(error, OSError) else str(error)) from None


def _tables(source: Any) -> Tables:
    """The tables are made anew if the results are there, since those of an earlier report may be out of date."""
    source = [source] if isinstance(source, PointResult) else source
    if isinstance(source, list | tuple) and all(isinstance(each, PointResult) for each in source):
        source = Results([("measured", each) for each in source])
    if not isinstance(source, Results):
        folder = paths.expanded(source)
        if (folder / "tables").is_dir() and not (folder / "results.h5").exists():
            return read_tables(folder / "tables")
        source = load_results(folder)
    return derive(Survey(source.rows))


def _named(tables: Tables, wanted: str) -> Figure:
    found = {name: drawings for (_, name), drawings in catalogue(tables).items() if drawings}
    for name, drawings in found.items():
        for index, drawing in enumerate(drawings):
            if re.sub(r"\.(pdf|png)$", "", wanted) in (stem(name, index), f"{name}-{index + 1}"):
                return drawing.draw()
    known = [f"{name} (to {name}-{len(its)})" if len(its) > 1 else name for name, its in found.items()]
    raise InputError(f"these results give no figure {wanted!r}; they give {', '.join(known) or 'none yet'}")


def _keep_style(fig: Any) -> None:
    """Let a later `savefig` use the style, and let a notebook show the figure although pyplot did not make it."""
    settings: Any = {key: value for key, value in matplotlib.rcParams.items() if key.startswith(("savefig.", "pdf."))}
    fig.savefig = partial(_savefig, fig, settings)
    fig._repr_png_ = partial(_png, fig)


def _savefig(fig: Figure, settings: Any, *arguments: Any, **options: Any) -> None:
    with matplotlib.rc_context(settings):
        Figure.savefig(fig, *arguments, **options)


def _png(fig: Figure) -> bytes:
    fig.savefig(buffer := io.BytesIO(), format="png", dpi=100)
    return buffer.getvalue()


def _save(fig: Figure, path: Path) -> None:
    if path.suffix[1:].lower() not in fig.canvas.get_supported_filetypes():
        raise InputError(f"{path}: the suffix chooses the format; end the name in .pdf, .png or .svg")
    paths.make_folder(path.parent, str(path.parent))
    fig.savefig(path)
