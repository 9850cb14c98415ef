"""How the rows of a table are shared among figures, panels and colours, and how one such figure is put together."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from entworm.derived.description import Plot
from entworm.derived.points.survey import Row
from entworm.derived.rows import alike, number, setting
from entworm.report.canvas import Size, add_legend, new_figure, set_title
from entworm.report.panel import WARNED, draw_panel
from entworm.report.style import COLOURS, SIGNIFICANT, caption, label, literal, palette

MOST_PANELS = 9
PANEL_INCHES = {1: (5.6, 3.6), 2: (3.9, 3.1), 3: (3.2, 2.6)}  # The size of a panel depends on how many stand abreast.


@dataclass(frozen=True, eq=False)
class Drawing:
    """A drawing is one figure that can be drawn on demand. The page chooses among them by what they show.

    Attributes:
        draw: It makes the figure, and may be given a size in inches.
        values: Each number that it shows.
        longest: The number of points on its longest curve.
    """

    draw: Callable[..., Figure]
    rows: list[Row]
    values: frozenset[float] = frozenset()
    longest: float = math.inf


def drawings_of(plot: Plot, table: list[Row]) -> Iterator[Drawing]:
    """Share out a table's rows. Those at a fixed μ and those at a fixed charge get separate figures."""
    table = list(map(plot.relabel, table))
    if plot.x == ("category",):  # Each value of a parameter that is no number gets a place on the axis.
        places = {value: place for place, value in enumerate(dict.fromkeys(row.get(plot.along) for row in table))}
        table = [row | {"category": places[row.get(plot.along)]} for row in table]
    if plot.positive:
        table = [row for row in table if row[plot.positive].value > SIGNIFICANT * row[plot.positive].error > 0]
    if plot.axes[0].traces[0].style != "curve":  # A curve needs its empty rows, which are its gaps.
        table = [row for row in table if plot.drawn & row.keys()]
    if "charge" in plot.free or plot.heading or plot.is_asked:
        yield from _in_one_ensemble(plot, table)
    else:
        yield from _in_one_ensemble(plot, [row for row in table if "charge" not in row])
        yield from _in_one_ensemble(plot.at_fixed_charge(), [row for row in table if "charge" in row])


def _in_one_ensemble(plot: Plot, table: list[Row]) -> Iterator[Drawing]:
    """The figure with the most data comes first."""
    groups = sorted(alike(table, (*plot.varied, *plot.panels)), key=len, reverse=True)
    groups = [rows for rows in groups if any(plot.drawn & row.keys() for row in rows)]
    # A scan in some other parameter would give a figure for each of its points.
    with_curves = [rows for rows in groups if len({number(row.get(_abscissa(plot, rows))) for row in rows}) > 1]
    if len(groups) - len(with_curves) > 1:
        groups = with_curves
    for rows in groups:
        x = _abscissa(plot, rows)
        curves = alike((row for row in rows if math.isfinite(number(row.get(x, math.nan)))), plot.varied, [plot.colour])
        # Stray points of other scans would crowd out the curves that this scan was meant to give.
        fewest = 0 if plot.free or plot.heading or plot.is_asked else min(3, max(map(len, curves), default=0))
        rows = [row for curve in curves if len(curve) >= fewest for row in curve]
        if len({number(row[x]) for row in rows}) < plot.fewest:
            continue
        every_colour = sorted({row.get(plot.colour, 0) for row in rows}, key=_in_order)
        for colours in [every_colour] if plot.is_asked else _shares(every_colour, len(COLOURS)):
            panels = alike((row for row in rows if row.get(plot.colour, 0) in colours), plot.varied, plot.panels)
            panels.sort(key=lambda panel: [_in_order(panel[0].get(name, 0)) for name in plot.panels])
            for page in _shares(panels, MOST_PANELS // len(plot.axes)):
                yield _drawing(plot, x, page, colours)


def _in_order(value: Any) -> tuple:
    """This key sorts numbers before text, and 4x4 before 10x10."""
    if isinstance(value, str):
        return 1, [int(digits) for digits in re.findall(r"\d+", value)], value
    return 0, value


def _abscissa(plot: Plot, rows: list[Row]) -> str:
    return next((each for each in plot.x or (plot.along,) if each in rows[0]), "")


def _shares(values: list, most: int) -> list[list]:
    """Cut a list into parts of nearly equal length, none longer than `most`."""
    size = math.ceil(len(values) / math.ceil(len(values) / most))
    return [values[start : start + size] for start in range(0, len(values), size)]


def _drawing(plot: Plot, x: str, panels: list[list[Row]], colours: list) -> Drawing:
    rows = [row for panel in panels for row in panel]
    values = frozenset(number(row[name]) for row in rows for name in plot.drawn & row.keys())
    data = (row for row in rows if plot.drawn & row.keys() and ("value" in row or not plot.is_asked))
    curves = alike(data, plot.varied, [plot.colour, *plot.panels])
    longest = max((len({number(row[x]) for row in curve}) for curve in curves), default=0)
    return Drawing(partial(_figure, plot, x, panels, colours), rows, values, longest)


def _figure(plot: Plot, x: str, panels: list[list[Row]], colours: list, size: Size | None = None) -> Figure:
    rows = [row for panel in panels for row in panel]
    axes = [axis for axis in plot.axes if any(axis.traces[0].column in row for row in rows)] or plot.axes[:1]
    count = len(panels) * len(axes)
    across = 2 if count == 4 else min(count, 3)
    if len(axes) > 1:
        across = len(axes)
    down, (width, height) = math.ceil(count / across), PANEL_INCHES[across]
    fig = new_figure((across * width, down * height + 0.6), size)
    names = [label(plot.colour, value) if plot.colour else "" for value in colours]
    entries: dict[str, Artist] = {}
    for place, (panel, axis) in enumerate(product(panels, axes), 1):
        ax = fig.add_subplot(down, across, place)
        curves = {}
        for index, value in enumerate(colours):
            shift = plot.dodge * (index - (len(colours) - 1) / 2)
            if curve := [
                row | {x: row[x] + shift if shift else row[x]} for row in panel if row.get(plot.colour, 0) == value
            ]:
                curves[names[index]] = index, curve
        with matplotlib.rc_context({"axes.prop_cycle": cycler(color=palette(len(colours)))}):
            draw_panel(ax, axis, x, curves, plot.log_x)
        if plot.dodge and x != "q":
            ax.set_xticks(sorted({row[x] for row in panel}))
        if x == "category":
            ticks = {row[x]: label(plot.along, row.get(plot.along, "none")) for row in panel}
            ax.set_xticks(list(ticks), list(ticks.values()), rotation=30, ha="right", fontsize="small")
            ax.set_xlabel("")
        titled = [name for name in plot.panels if name in panel[0] and (plot.is_asked or name != "observable")]
        ax.set_title(caption({name: panel[0][name] for name in titled}))
        entries |= {text: handle for handle, text in zip(*ax.get_legend_handles_labels(), strict=True)}
    if entries:  # The colours come first, and the marks of warnings last.
        texts = sorted(entries, key=lambda text: (names.index(text) if text in names else len(names), WARNED in text))
        add_legend(fig, [entries[text] for text in texts], texts, 2 + 2 * across)
    shared = caption(setting(rows[0], (*plot.varied, *plot.panels)))
    set_title(fig, "\n".join([*literal(plot.heading).splitlines(), shared]))
    return fig
