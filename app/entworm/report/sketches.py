"""Drawings of the regions, the gluings and the open edges on their lattices."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.colors import ListedColormap, to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from entworm.derived.points.survey import Row
from entworm.physics import gluing
from entworm.physics.region import Region
from entworm.report.canvas import Size, add_legend, new_figure
from entworm.report.layout import Drawing
from entworm.report.style import ink, label, palette, symbol

LAYERS = ("region", "other", "base")  # Each covers the ones before it.
GEOMETRY = ("space", "open", "ell", "glue", *LAYERS)
EDGE_WIDTH = 2.5
ACROSS, MOST_SKETCHES = 4, 12
MOST_LINES = 48  # On a larger lattice, lines between the sites would hide them.


def layers(row: Row, orders: list[gluing.Order] | None = None) -> np.ndarray:
    """Give each site the number of its uppermost layer, or 0. In a gluing it gets that of its order among these."""
    space = tuple(map(int, row["space"].split("x")))
    numbers = Region.slab(space, int(row.get("ell", 0))).mask.astype(int)
    if "contact" in row and "other" not in row:  # This is a negativity between a region and all the rest.
        numbers[...] = 2
    for number, name in enumerate(LAYERS, 1):
        if name in row:
            numbers[Region.of(space, row[name]).mask] = number
    for text, order in pieces(row):
        numbers[Region.of(space, text).mask] = (orders or []).index(order) + 1
    return numbers


def pieces(row: Row) -> list[tuple[str, gluing.Order]]:
    return gluing.spelled(row["glue"]) if "glue" in row else []


def draw_edges(ax: Any, shape: tuple[int, ...], open: str) -> None:
    """Draw each open edge as a line, or in three dimensions as the outline of its face."""
    ends = [(-0.5, extent - 0.5) for extent in (*shape, 1)[: max(len(shape), 2)]]
    for axis in ("xyz".index(word) for word in open.split("+")):
        for end in ends[axis]:
            corners = [[end if other == axis else sides[0] for other, sides in enumerate(ends)]]
            for other in [other for other in range(len(ends)) if other != axis] * 2:
                corners.append([sum(ends[i]) - x if i == other else x for i, x in enumerate(corners[-1])])
            ax.plot(
                *np.transpose(corners), color=ink(), lw=EDGE_WIDTH, clip_on=False, zorder=5, scalex=False, scaley=False
            )


def draw_flat(ax: Any, numbers: np.ndarray, colours: list[Any]) -> None:
    sites = np.atleast_2d(numbers.T)
    edges = [np.arange(extent + 1) - 0.5 for extent in reversed(sites.shape)]
    shades = ListedColormap([ink(0.1), *colours])
    lines = {"edgecolors": ink(0), "lw": min(6 / max(sites.shape), 1)} if max(sites.shape) <= MOST_LINES else {}
    ax.pcolormesh(*edges, sites, cmap=shades, vmin=0, vmax=len(colours), rasterized=not lines, **lines)
    ax.tick_params(direction="out", top=False, right=False)
    if numbers.ndim == 1:
        ax.set(yticks=[], box_aspect=0.12)
    else:
        ax.set(aspect="equal")


def draw_solid(ax: Any, numbers: np.ndarray, colours: list[Any], has_base: bool = False) -> None:
    """A base may lie inside its region, which is then translucent."""
    for number, colour in enumerate(colours, 1):
        veil = number == 1 and has_base
        for at, size in Region.of_mask((numbers == number) | (veil & (numbers == len(LAYERS)))).boxes:
            ax.bar3d(*np.subtract(at, 0.5), *size, color=colour, alpha=0.25 if veil else 1, edgecolor=ink(0.8), lw=0.3)
    ax.set(**{f"{axis}lim": (-0.5, extent - 0.5) for axis, extent in zip("xyz", numbers.shape, strict=True)})
    ax.set_box_aspect(numbers.shape, zoom=0.85)
    ax.tick_params(pad=-2, labelsize="small")
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_pane_color(ink(0.05))


def sketch(rows: list[Row], size: Size | None = None) -> Figure:
    dimensions = rows[0]["space"].count("x") + 1
    orders = sorted({order for row in rows for _, order in pieces(row)})
    colours = palette(max(len(orders), len(LAYERS)))
    if ink() in map(to_hex, colours):  # That is the colour of the open edges.
        colours = [each for each in palette(max(len(orders), len(LAYERS)) + 1) if to_hex(each) != ink()]
    across = min(len(rows), ACROSS if dimensions == 2 else ACROSS - 1)
    down = math.ceil(len(rows) / across)
    width, height = {1: (3.0, 1.2), 2: (2.3, 2.5), 3: (3.2, 3.2)}[dimensions]
    fig = new_figure((across * width + 0.3, down * height + 0.4), size, "constrained" if dimensions < 3 else "none")
    if dimensions == 3:  # The automatic layout would shrink such axes to half their room.
        margin = min(3 * rcParams["font.size"] / 72 / fig.get_figheight(), 0.3)
        fig.subplots_adjust(0, margin, 1, 1 - margin, 0, 0.15)
    for place, row in enumerate(rows, 1):
        ax = fig.add_subplot(down, across, place, **({"projection": "3d"} if dimensions == 3 else {}))
        numbers = layers(row, orders)
        if dimensions == 3:
            draw_solid(ax, numbers, colours, "base" in row)
        else:
            draw_flat(ax, numbers, colours)
        if "open" in row:
            draw_edges(ax, numbers.shape, row["open"])
        for name in "xyz"[:dimensions]:
            axis = getattr(ax, f"{name}axis")
            axis.set_major_locator(MaxNLocator(4, integer=True))
            axis.set_label_text(f"${name}$")
            axis.labelpad = -4 if dimensions == 3 else 1
        ax.set_title("\n".join(label(name, row[name]) for name in ("ell", *LAYERS) if name in row), fontsize="small")
    if handles := legend(rows, orders, colours):
        add_legend(fig, handles, [each.get_label() for each in handles], across + 1)
    return fig


def legend(rows: list[Row], orders: list[gluing.Order], colours: list[Any]) -> list[Any]:
    given = {name for row in rows for name in row}
    if "ell" in given:
        given.add("region")
    if "contact" in given:
        given.add("other")
    handles: list[Any] = [
        Patch(color=colours[i], label=f"${symbol(name)}$: {name}") for i, name in enumerate(LAYERS) if name in given
    ]
    handles += [Patch(color=colours[i], label=str(list(order))) for i, order in enumerate(orders)]
    if "open" in given:
        handles.append(Line2D([], [], color=ink(), lw=EDGE_WIDTH, label="open edge"))
    return handles


def sketches(table: list[Row]) -> Iterator[Drawing]:
    """Draw each geometry once, whatever the couplings. A figure has lattices of one dimension."""
    geometries = {tuple(row.get(name) for name in GEOMETRY): row for row in table}
    for dimensions in (1, 2, 3):
        rows = [row for row in geometries.values() if row["space"].count("x") + 1 == dimensions]
        for start in range(0, len(rows), MOST_SKETCHES):
            some = rows[start : start + MOST_SKETCHES]
            yield Drawing(partial(sketch, some), some)
