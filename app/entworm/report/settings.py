"""matplotlib's settings while a figure is drawn or saved. The user's own go before ours."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.figure import Figure

from entworm.errors import InputError
from entworm.physics import bounds
from entworm.report.style import RC

log = logging.getLogger(__name__)


def is_set(key: Any) -> bool:
    """Tell whether a setting differs from matplotlib's default."""
    return matplotlib.rcParams[key] != matplotlib.rcParamsDefault[key]


@contextmanager
def styled(style: Any = None) -> Iterator[None]:
    """Draw in this style, on top of the user's rcParams. Missing letters and a missing TeX each get one line."""
    ours = {key: value for key, value in RC.items() if not is_set(key)}
    with matplotlib.rc_context(ours), _one_line_for_glyphs(), _lean_fonts():
        _use(style)
        if is_set("figure.dpi") and matplotlib.rcParams["savefig.dpi"] == ours.get("savefig.dpi"):
            matplotlib.rcParams["savefig.dpi"] = "figure"
        try:
            yield
        except (RuntimeError, FileNotFoundError, ValueError) as error:
            if isinstance(error, InputError) or not re.search(r"(?i)(latex|dvipng|kpsewhich|pgf\.)", str(error)):
                raise
            cause = str(error).strip().splitlines()[0]
            raise InputError(
                f"text.usetex and .pgf files need a working TeX, or else leave them out: {cause}"
            ) from None


def keep_style(fig: Any, outside: dict[Any, Any]) -> None:
    """Let a later `savefig` use the present settings. `outside` has those from before the figure was styled."""
    fig.savefig = partial(_savefig, fig, current(), outside)


def current() -> dict[Any, Any]:
    return {key: matplotlib.rcParams[key] for key in matplotlib.rcParams if not key.startswith(("backend", "interac"))}


def _savefig(fig: Figure, kept: dict[Any, Any], outside: dict[Any, Any], *arguments: Any, **options: Any) -> None:
    """A setting that the user has made since then counts too."""
    since = {key for key, value in current().items() if value != outside[key] and is_set(key)}
    with matplotlib.rc_context({key: kept[key] for key in kept.keys() - since}), _one_line_for_glyphs():
        Figure.savefig(fig, *arguments, **options)


def _use(style: Any) -> None:
    try:
        matplotlib.style.use([] if style is None else style)
    except (OSError, KeyError, ValueError, TypeError) as error:
        known = [name for name in matplotlib.style.available if not name.startswith("_")]
        cause = f"{style!r} is no style and no file; {bounds.suggestion(str(style), known)}"
        raise bounds.Refusal("style", cause if isinstance(error, OSError) else str(error)) from None


@contextmanager
def _lean_fonts() -> Iterator[None]:
    """Leave a font's rules for placing letters out of a PDF. They are never used there, and take half of its time."""
    from fontTools.subset import Options

    usual = getattr(Options, "_drop_tables_default", [])
    Options._drop_tables_default = [*usual, "GSUB", "GPOS", "GDEF", "MATH"]
    try:
        yield
    finally:
        Options._drop_tables_default = usual


_told: set[str] = set()  # the missing letters that have had their line


@contextmanager
def _one_line_for_glyphs() -> Iterator[None]:
    """matplotlib warns of each missing letter, and logs those that stand beside a formula."""
    missing: dict[str, None] = {}

    def is_other(message: str) -> bool:
        if found := re.match(r"Glyph (\d+) .*missing from", message):
            missing[chr(int(found[1]))] = None
        elif found := re.search(r"does not have a glyph for .*\[U\+(\w+)\]", message):
            missing[chr(int(found[1], 16))] = None
        return not found

    def keeps(record: logging.LogRecord) -> bool:
        return is_other(record.getMessage())

    formulas = logging.getLogger("matplotlib.mathtext")
    with warnings.catch_warnings():
        show = warnings.showwarning
        warnings.filterwarnings("always", "Glyph")
        warnings.showwarning = lambda message, *rest: show(message, *rest) if is_other(str(message)) else None
        formulas.addFilter(keeps)
        try:
            yield
        finally:
            formulas.removeFilter(keeps)
    if new := "".join(letter for letter in missing if letter not in _told):
        _told.update(new)
        log.warning("entworm: the figures' font lacks %s; set font.family in a style or in matplotlibrc", new[:20])
