"""One set of axes, drawn from rows of estimates."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib import rcParams, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from entworm.derived.description import Axis, Trace
from entworm.derived.points.survey import Row
from entworm.derived.rows import column_named, number
from entworm.derived.sheets import with_estimates
from entworm.derived.thermal.scales import LIMIT
from entworm.report.style import MARKERS, colour_of, fill, ink, name_of
from entworm.statistics.estimate import Estimate

WARNED = "has a warning"
FEW_DECADES = 2  # On a shorter logarithmic axis, powers of ten would be too few labels.
GREY = 0.55  # An entry of the legend has this share of ink if it holds for every curve.


class Values(NamedTuple):
    """These arrays hold one column of some rows. An empty cell is nan."""

    value: np.ndarray
    error: np.ndarray
    total_error: np.ndarray
    is_warned: np.ndarray

    @classmethod
    def of(cls, rows: list[Row], column: str) -> "Values":
        cells = [row.get(column, np.nan) for row in rows]
        estimates = [cell if isinstance(cell, Estimate) else Estimate(cell) for cell in cells]
        value, error, systematic = np.transpose([(each.value, each.error, each.systematic) for each in estimates])
        return cls(value, error, np.hypot(error, systematic), np.array([bool(each.warnings) for each in estimates]))


def draw_panel(ax: Axes, axis: Axis, x: str, curves: dict[str, tuple[int, list[Row]]], log_x: bool = False) -> None:
    """`curves` maps each entry of the legend to its colour and rows. If it has no name, each trace gets a colour."""
    for name, (colour, rows) in curves.items():
        for index, trace in enumerate(axis.traces):
            label = name if name and index == 0 else fill(trace.label, rows[0])
            draw_trace(ax, rows, x, trace, colour if name else index, label)
    rows = [row for _, rows in curves.values() for row in rows]
    values = Values.of(rows, axis.traces[0].column).value
    if axis.log and (values > 0).any() and not (values <= 0).any():
        ax.set_yscale("log")
        if np.ptp(np.log10(ax.get_ylim())) < FEW_DECADES:
            _plain_ticks(ax.yaxis)
    if log_x or column_named(x).is_log:
        ax.set_xscale("log")
        _plain_ticks(ax.xaxis)
    elif column_named(x).is_whole or all(isinstance(row[x], int) for row in rows):
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    if "witness" in (axis.traces[0].column, rows[0].get("observable")):  # Only its sign matters.
        ax.axhline(0, color=ink(GREY), lw=0.6, zorder=0)
    shade_beyond_limit(ax, rows[0], x)
    mixed = {"replicas": "r"} if len({row.get("replicas") for row in rows}) > 1 else {}
    ax.set(xlabel=name_of(x), ylabel=fill(axis.label, rows[0] | mixed))


def _mark(points: float) -> float:
    """Scale the size of a mark as the style scales matplotlib's own."""
    return points * rcParams["lines.markersize"] / rcParamsDefault["lines.markersize"]


def _plain_ticks(axis: XAxis | YAxis) -> None:
    """Label a logarithmic axis with plain numbers. They are evenly spaced if it is short."""
    low, high = axis.get_view_interval()
    locator = (
        MaxNLocator("auto", steps=[1, 2, 5, 10])
        if high < 8 * low
        else LogLocator(subs=(1, 2, 5) if high < 1e3 * low else (1,))
    )
    axis.set(major_locator=locator, minor_formatter=NullFormatter())
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))


def draw_trace(ax: Axes, rows: list[Row], x: str, trace: Trace, index: int, label: str) -> None:
    """Draw one column against `x`, in the colour and with the marker of this index. The rows may be `read_sheet`'s.

    Thin bars and dark bands are statistical errors. Pale ones include the systematic error, in quadrature.
    """
    rows = sorted(map(with_estimates, rows), key=lambda row: number(row[x]))
    if trace.style == "curve":
        return draw_curve(ax, rows, x, trace.column, index, label)
    if not (rows := [row for row in rows if np.isfinite(number(row.get(trace.column, np.nan)))]):
        return
    across, (ys, errors, total, warned) = Values.of(rows, x), Values.of(rows, trace.column)
    xs, colour = across.value, colour_of(index)
    if trace.style == "line":
        dashes, alpha = (":", 0.6) if warned.any() else ("--", 1)
        ax.plot(xs, ys, dashes if len(rows) > 1 else "_", color=colour, lw=1, alpha=alpha)
        ax.plot([], [], dashes, color=ink(GREY), lw=1, label=f"{label} {WARNED}" if warned.any() else label)
    elif trace.style == "band" and len(rows) > 1:
        ax.fill_between(xs, ys - total, ys + total, color=colour, alpha=0.15, lw=0)
        ax.fill_between(xs, ys - errors, ys + errors, color=colour, alpha=0.35, lw=0, label=label)
        ax.plot(xs, ys, color=colour, lw=0.7)
        draw_hollow(ax, xs[warned], ys[warned], marker=MARKERS[index % len(MARKERS)], color=colour, ms=_mark(3), ls="")
    else:
        if (total > errors).any():
            ax.vlines(xs, ys - total, ys + total, color=colour, alpha=0.25, lw=_mark(4))
        slight = trace.column.endswith("_point")  # The points on a curve must not hide it.
        marker: dict[str, Any] = {
            "marker": MARKERS[index % len(MARKERS)],
            "color": colour,
            "ms": _mark(2.5 if slight else 4),
            "ls": "",
        }
        sideways = across.error if across.error.any() else None
        caps = _mark(2) if errors.any() and not slight else 0
        ax.errorbar(xs, ys, errors, sideways, elinewidth=0.6 if slight else 1, capsize=caps, label=label, **marker)
        draw_hollow(ax, xs[warned], ys[warned], **marker)


def draw_hollow(ax: Axes, xs: np.ndarray, ys: np.ndarray, **marker: Any) -> None:
    if len(xs):
        ax.plot(xs, ys, mfc=ax.get_facecolor(), zorder=3, **marker)
        ax.plot([], [], "o", color=ink(GREY), mfc=ax.get_facecolor(), ms=_mark(4), label=WARNED)


def draw_curve(ax: Axes, rows: list[Row], x: str, column: str, index: int, label: str) -> None:
    """A curve is dotted and pale where it has a warning. A value with a gap on both sides is drawn as a point."""
    xs, (ys, errors, _, warned) = Values.of(rows, x).value, Values.of(rows, column)
    known, colour = np.isfinite(ys), colour_of(index)
    trusted = known & ~warned
    ax.fill_between(xs, ys - errors, ys + errors, color=colour, alpha=0.15, lw=0)
    ax.fill_between(xs, ys - errors, ys + errors, trusted.tolist(), color=colour, alpha=0.3, lw=0)
    ax.plot(xs, ys, ":", color=colour, lw=0.9)
    ax.plot(xs, np.where(trusted, ys, np.nan), color=colour, lw=0.9, label=label)
    if (known & warned).any():
        ax.plot([], [], ":", color=ink(GREY), label=f"curve {WARNED}")
    beside = np.pad(known, 1)
    alone = [row for row, is_alone in zip(rows, known & ~beside[:-2] & ~beside[2:], strict=True) if is_alone]
    draw_trace(ax, [row for row in alone if f"{column}_point" not in row], x, Trace(column), index, "")
    draw_trace(ax, rows, x, Trace(f"{column}_point"), index, "")


def shade_beyond_limit(ax: Axes, row: Row, x: str) -> None:
    """Shade the range of `x` in which the correlation length is too large for the slab."""
    if "mu_limit" not in row or x not in ("xi_over_ell", "mu", "mu_over_m0"):
        return
    left, right = ax.get_xlim()
    if x == "xi_over_ell":
        spans = [(LIMIT, right)]
    else:
        edge = row["mu_limit"] if x == "mu" else row["mu_limit"] / number(row["m0"])
        spans = [(edge, right), (left, -edge)]
    for start, end in spans:
        if start < end:
            ax.axvspan(start, end, color=ink(0.1), lw=0, zorder=0, label=rf"$\xi_\mathrm{{max}}/\ell > {LIMIT}$")
    ax.set_xlim(left, right)
