"""Figures, drawn from the derived tables and nothing else."""

import io
import math
import re
from collections.abc import Collection, Iterator
from itertools import chain, product
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from entworm import storage
from entworm.derived.description import Plot
from entworm.derived.points.shapes import IRREGULAR
from entworm.derived.points.survey import Row
from entworm.derived.sheets import alike, read_sheet, setting
from entworm.derived.topics import PLOTS, TOPICS
from entworm.report import asked
from entworm.report.maps import map_figures
from entworm.report.panel import DOUBTFUL, draw_panel
from entworm.report.sketches import sketches
from entworm.report.style import COLOURS, RC, SIGNIFICANT, caption, label, literal

SKETCHED = {topic.table: topic.sketch for topic in TOPICS if topic.sketch}
FIGURES = {"two_point", *SKETCHED.values(), *(plot.name for plot in PLOTS)}
MOST_PANELS = 9
UNDATED = {"pdf": {"CreationDate": None}, "png": {}}  # the same tables give the same files


def shares(values: list, most: int) -> list[list]:
    """Consecutive parts of nearly equal length, none longer than `most`."""
    size = math.ceil(len(values) / math.ceil(len(values) / most))
    return [values[start : start + size] for start in range(0, len(values), size)]


def figure(plot: Plot, x: str, panels: list[list[Row]], colours: list) -> Figure:
    rows = [row for panel in panels for row in panel]
    axes = [axis for axis in plot.axes if any(axis.traces[0].column in row for row in rows)] or plot.axes[:1]
    count = len(panels) * len(axes)
    across = len(axes) if len(axes) > 1 else 2 if count == 4 else min(count, 3)
    down = math.ceil(count / across)
    width, height = {1: (5.6, 3.6), 2: (3.9, 3.1), 3: (3.2, 2.6)}[across]
    fig = Figure((across * width, down * height + 0.6), layout="constrained")
    entries: dict[str, Artist] = {}
    for place, (panel, axis) in enumerate(product(panels, axes), 1):
        ax = fig.add_subplot(down, across, place)
        curves = {}
        for index, value in enumerate(colours):
            shift = plot.dodge * (index - (len(colours) - 1) / 2)
            if curve := [row | {x: row[x] + shift} for row in panel if row.get(plot.colour) == value]:
                curves[label(plot.colour, value) if plot.colour else ""] = index, curve
        draw_panel(ax, axis, x, curves)
        if plot.dodge and x != "q":
            ax.set_xticks(sorted({row[x] for row in panel}))
        if x == "category":
            names = {row[x]: label(plot.along, row.get(plot.along, "none")) for row in panel}
            ax.set_xticks(list(names), list(names.values()), rotation=30, ha="right", fontsize="small")
            ax.set_xlabel("")
        ax.set_title(
            caption({name: panel[0][name] for name in plot.panels if name in panel[0].keys() - {"observable"}})
        )
        entries |= {text: handle for handle, text in zip(*ax.get_legend_handles_labels(), strict=True)}
    named = [label(plot.colour, value) for value in colours if plot.colour]
    texts = sorted(entries, key=lambda text: (named.index(text) if text in named else len(named), DOUBTFUL in text))
    if texts:
        per_line = len(shares(texts, 2 + 2 * across)[0])
        fig.legend([entries[text] for text in texts], texts, loc="outside lower center", ncols=per_line)
    shared = caption(setting(rows[0], (*plot.varied, *plot.panels)))
    fig.suptitle(f"{literal(plot.heading)}\n{shared}" if plot.heading else shared)
    return fig


def figures(plot: Plot, table: list[Row]) -> Iterator[Figure]:
    if plot.colour == "shape":  # irregular regions have nothing in common but their scan
        table = [row | {"shape": f"{IRREGULAR}: {row['scan']}"} if row["shape"] == IRREGULAR else row for row in table]
    if "charge" in plot.free or plot.heading:
        yield from figures_in_one_ensemble(plot, table)
    else:
        yield from figures_in_one_ensemble(plot, [row for row in table if "charge" not in row])
        yield from figures_in_one_ensemble(plot.at_fixed_charge(), [row for row in table if "charge" in row])


def abscissa(plot: Plot, rows: list[Row]) -> str:
    return next((each for each in plot.x or (plot.along,) if each in rows[0]), "")


def figures_in_one_ensemble(plot: Plot, table: list[Row]) -> Iterator[Figure]:
    """The figure with the most data comes first."""
    if name := plot.positive:
        table = [row for row in table if row[name] > SIGNIFICANT * row[f"{name}_error"] > 0]
    drawn = {trace.column for axis in plot.axes for trace in axis.traces}
    if plot.axes[0].traces[0].style != "curve":
        table = [row for row in table if drawn & row.keys()]
    groups = sorted(alike(table, (*plot.varied, *plot.panels)), key=len, reverse=True)
    groups = [rows for rows in groups if any(drawn & row.keys() for row in rows)]
    # A scan in some other parameter would give a figure for each of its points.
    whole = [rows for rows in groups if len({row.get(abscissa(plot, rows)) for row in rows}) > 1]
    for rows in whole if len(groups) - len(whole) > 1 else groups:
        x = abscissa(plot, rows)
        curves = alike((row for row in rows if np.isfinite(row.get(x, np.nan))), plot.varied, [plot.colour])
        # Stray points of other scans would crowd out the curves that this scan was meant to give.
        fewest = 0 if plot.free or plot.heading else min(3, max(map(len, curves), default=0))
        rows = [row for curve in curves if len(curve) >= fewest for row in curve]
        if len({row[x] for row in rows}) < plot.fewest:
            continue
        for colours in shares(sorted({row.get(plot.colour, 0) for row in rows}), len(COLOURS)):
            panels = alike((row for row in rows if row.get(plot.colour, 0) in colours), plot.varied, plot.panels)
            panels.sort(key=lambda panel: [panel[0].get(name, 0) for name in plot.panels])
            for page in shares(panels, MOST_PANELS // len(plot.axes)):
                yield figure(plot, x, page, colours if plot.colour else [None])


def drawings(tables: Path) -> Iterator[tuple[str, str, Iterator[Figure]]]:
    """For each name of a figure: its table, the name, and the figures, which are drawn only on demand."""
    scans: dict[str, list[Iterator[Figure]]] = {}
    for plot, rows in asked.plots(read_sheet(tables / "scans.csv")):
        scans.setdefault(plot.name, []).append(figures(plot, rows))
    yield from (("scans", name, chain(*drawn)) for name, drawn in scans.items())
    yield "two_point", "two_point", map_figures(read_sheet(tables / "two_point.csv"))
    yield from ((table, name, sketches(read_sheet(tables / f"{table}.csv"))) for table, name in SKETCHED.items())
    yield from ((plot.table, plot.name, figures(plot, read_sheet(tables / f"{plot.table}.csv"))) for plot in PLOTS)


def name_of(path: Path) -> str:
    match = re.fullmatch(r"(\w+)(-\d+)?\.(pdf|png)", path.name)
    return match[1] if match else ""


def is_figure(path: Path, names: Collection[str] | None = None) -> bool:
    """Whether it is one of these, or by default one that a report writes."""
    name = name_of(path)
    return name in FIGURES or bool(asked.NAME.fullmatch(name)) if names is None else name in names


def save(name: str, drawn: Iterator[Figure], directory: Path) -> list[Path]:
    """As name.pdf and name.png, then name-2 and so on, in place of any earlier ones. Returns the PNG files."""
    files = {}
    for number, fig in enumerate(drawn, 1):
        stem = name if number == 1 else f"{name}-{number}"
        for suffix, metadata in UNDATED.items():
            fig.savefig(buffer := io.BytesIO(), format=suffix, metadata=metadata)
            files[directory / f"{stem}.{suffix}"] = buffer.getvalue()
            fig.set_layout_engine("none")  # laying out is most of the work, and once is enough
    storage.replace_all(files)
    for old in directory.iterdir():
        if is_figure(old, [name]) and old not in files:
            old.unlink()
    return [path for path in files if path.suffix == ".png"]


def draw_figures(tables: Path, directory: Path) -> dict[str, list[Path]]:
    """Draw all that the CSV files in `tables` allow into `directory`, and return each table's PNG files."""
    directory.mkdir(parents=True, exist_ok=True)
    files: dict[str, list[Path]] = {"scans": []}
    with matplotlib.rc_context(RC):
        for table, name, drawn in drawings(tables):
            files.setdefault(table, []).extend(save(name, drawn, directory))
    for old in directory.iterdir():
        if asked.NAME.fullmatch(name_of(old)) and old.with_suffix(".png") not in files["scans"]:
            old.unlink()
    return files
