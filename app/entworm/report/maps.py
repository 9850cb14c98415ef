"""The replica two-point function as maps in (Δx, Δt)."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib import colormaps, rcParams
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from entworm.derived.points.survey import Row
from entworm.derived.rows import alike, setting
from entworm.report.canvas import Size, new_figure, set_title
from entworm.report.layout import Drawing
from entworm.report.panel import WARNED
from entworm.report.style import SIGNIFICANT, caption, colour_of, ink


def is_seen(row: Row) -> bool:
    return row["C"].value > SIGNIFICANT * row["C"].error


def draw_map(ax: Axes, rows: list[Row], norm: LogNorm) -> QuadMesh:
    first = rows[0]
    (dx, across), (dt, up) = (np.unique([row[name] for row in rows], return_inverse=True) for name in ("dx", "dt"))
    values = np.full((len(dt), len(dx)), np.nan)
    values[up, across] = [row["C"].value if is_seen(row) else np.nan for row in rows]
    ax.patch.set(hatch="////", edgecolor=ink(0.3))  # This shows where the map is empty, in any colour map.
    mesh = ax.pcolormesh(dx, dt, values, norm=norm, cmap=colormaps[rcParams["image.cmap"]], rasterized=True)
    # The lines are the edge of A, and the cuts between the replicas in B.
    edge = first["ell"] - first["x0"] - 0.5
    cuts = np.arange(1, first["replicas"]) * first["nt"] - first["t0"] - 0.5
    ax.vlines(edge, dt[0] - 0.5, dt[-1] + 0.5, color=colour_of(1), lw=1.2)
    ax.hlines(cuts, edge, dx[-1] + 0.5, color=colour_of(1), lw=1.2)
    region = "A" if first["x0"] < first["ell"] else "B"
    ax.set(
        xlabel=r"$\Delta x$",
        ylabel=r"$\Delta t$",
        title=f"$(x_0, t_0) = ({first['x0']:g}, {first['t0']:g})$ in {region}",
    )
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator("auto", integer=True))
    return mesh


def figure(rows: list[Row], size: Size | None = None) -> Figure:
    """Draw a map for each tail, all on one scale of colours."""
    seen = [row["C"].value for row in rows if is_seen(row)]
    tails, norm = alike(rows, (), also=("x0", "t0")), LogNorm(min(seen), max(seen))
    across, down = (len({row[name] for row in rows}) for name in ("x0", "t0"))
    fig = new_figure((2.6 * across + 1.8, 3 * down + 0.4), size)
    axes = fig.subplots(down, across, squeeze=False)
    meshes = [draw_map(ax, tail, norm) for ax, tail in zip(axes.T.flat, tails, strict=True)]
    label = rf"$\langle\phi^-\phi^+\rangle$ (hatched: below {SIGNIFICANT} errors)"
    fig.colorbar(meshes[0], ax=axes, label=label, aspect=15 * down)
    title = caption(setting(rows[0]))
    set_title(fig, f"{title}  ({WARNED})" if rows[0]["C"].warnings else title)
    return fig


def maps(table: list[Row]) -> Iterator[Drawing]:
    return (Drawing(partial(figure, rows), rows) for rows in alike(table, ()) if any(map(is_seen, rows)))
