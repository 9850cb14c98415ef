"""Drawings of the regions on their lattices."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from entworm.derived.survey import Row
from entworm.physics.region import Region
from entworm.report.style import COLOURS, REGIONS, label

LAYERS = {"region": COLOURS[0], "other": COLOURS[1], "base": COLOURS[2]}  # each covers the ones before it
ACROSS, MOST_SKETCHES = 4, 12
MOST_LINES = 48  # on a larger lattice, lines between the sites would hide them


def region_of(space: tuple[int, ...], text: str) -> Region:
    """From its spelling in a table, like 4x4@0:0+2x1@4:0."""
    boxes = [[int(number) for number in re.findall(r"\d+", box)] for box in text.split("+")]
    return Region.of_boxes(space, [{"size": box[: len(space)], "at": box[len(space) :]} for box in boxes])


def layers(row: Row) -> np.ndarray:
    """For each site the number of its uppermost layer, or 0."""
    space = tuple(map(int, row["space"].split("x")))
    numbers = np.zeros(space, int)
    for number, name in enumerate(LAYERS, 1):
        if name in row:
            numbers[region_of(space, row[name]).mask] = number
    return numbers


def draw_flat(ax: Any, numbers: np.ndarray) -> None:
    sites = np.atleast_2d(numbers.T)
    edges = [np.arange(extent + 1) - 0.5 for extent in reversed(sites.shape)]
    colours = ListedColormap(["0.92", *LAYERS.values()])
    lines = {"edgecolors": "white", "lw": min(6 / max(sites.shape), 1)} if max(sites.shape) <= MOST_LINES else {}
    ax.pcolormesh(*edges, sites, cmap=colours, vmin=0, vmax=len(LAYERS), rasterized=not lines, **lines)
    ax.tick_params(direction="out", top=False, right=False)
    if numbers.ndim == 1:
        ax.set(yticks=[], box_aspect=0.12)
    else:
        ax.set(aspect="equal")


def draw_solid(ax: Any, numbers: np.ndarray) -> None:
    """A base may lie inside its region, which is then translucent."""
    for number, (name, colour) in enumerate(LAYERS.items(), 1):
        veil = name == "region" and numbers.max() == len(LAYERS)
        for at, size in Region.of_mask((numbers == number) | (veil & (numbers == len(LAYERS)))).boxes:
            ax.bar3d(*np.subtract(at, 0.5), *size, color=colour, alpha=0.25 if veil else 1, edgecolor="0.2", lw=0.3)
    ax.set(**{f"{axis}lim": (-0.5, extent - 0.5) for axis, extent in zip("xyz", numbers.shape, strict=True)})
    ax.set_box_aspect(numbers.shape, zoom=0.85)
    ax.tick_params(pad=-2, labelsize=8)


def sketch(rows: list[Row]) -> Figure:
    dimensions = rows[0]["space"].count("x") + 1
    across = min(len(rows), ACROSS if dimensions == 2 else ACROSS - 1)
    down = -(-len(rows) // across)
    width, height = {1: (3.0, 1.2), 2: (2.3, 2.5), 3: (3.2, 3.2)}[dimensions]
    fig = Figure((across * width + 0.3, down * height + 0.4), layout="constrained" if dimensions < 3 else None)
    if dimensions == 3:  # the automatic layout shrinks such axes to half their room
        fig.subplots_adjust(0, 0.4 / fig.get_figheight(), 1, 1 - 0.4 / fig.get_figheight(), 0, 0.15)
    for place, row in enumerate(rows, 1):
        ax = fig.add_subplot(down, across, place, **({"projection": "3d"} if dimensions == 3 else {}))
        (draw_solid if dimensions == 3 else draw_flat)(ax, layers(row))
        for name in "xyz"[:dimensions]:
            axis = getattr(ax, f"{name}axis")
            axis.set_major_locator(MaxNLocator(4, integer=True))
            axis.set_label_text(f"${name}$")
            axis.labelpad = -4 if dimensions == 3 else 1
        ax.set_title("\n".join(label(name, row[name]) for name in LAYERS if name in row), fontsize=8)
    used = [name for name in LAYERS if any(name in row for row in rows)]
    patches = [Patch(color=LAYERS[name], label=f"${REGIONS[name]}$: {name}") for name in used]
    fig.legend(handles=patches, loc="outside lower center", ncols=len(used))
    return fig


def sketches(table: list[Row]) -> Iterator[Figure]:
    """Each geometry once, whatever the couplings."""
    geometries = {tuple(row.get(name) for name in ("space", *LAYERS)): row for row in table}
    for crosses in range(3):
        rows = [row for row in geometries.values() if row["space"].count("x") == crosses]
        yield from (sketch(rows[start : start + MOST_SKETCHES]) for start in range(0, len(rows), MOST_SKETCHES))
