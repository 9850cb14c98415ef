"""One set of axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from entworm.derived.description import Axis, Trace
from entworm.derived.points.survey import Row
from entworm.derived.thermal.scales import LIMIT
from entworm.report.style import MARKERS, colour_of, fill, symbol

DOUBTFUL = "has a warning"
GREY = "0.45"  # of a legend's entry that holds for every colour
WHOLE = ("nt", "ell", "ell_mid", "replicas", "q", "charge", "area", "size", "distance")  # ticks at whole numbers


def column(rows: list[Row], name: str, default: float = 0.0) -> np.ndarray:
    return np.array([row.get(name, default) for row in rows])


def is_doubtful(row: Row, name: str) -> bool:
    return f"{name}_warning" in row or ("warning" in row and not name.endswith("_point"))


def draw_trace(ax: Axes, rows: list[Row], x: str, trace: Trace, index: int, label: str) -> None:
    """Thin bars and dark bands are statistical errors; pale ones include the systematic error, in quadrature."""
    if trace.style == "curve":
        return draw_curve(ax, sorted(rows, key=lambda row: row[x]), x, trace, index, label)
    rows = sorted((row for row in rows if np.isfinite(row.get(trace.column, np.nan))), key=lambda row: row[x])
    if not rows:
        return
    xs, ys, errors = column(rows, x), column(rows, trace.column), column(rows, f"{trace.column}_error")
    total = np.hypot(errors, column(rows, f"{trace.column}_systematic"))
    colour, doubtful = colour_of(index), np.array([is_doubtful(row, trace.column) for row in rows])
    if trace.style == "line":
        dashes, alpha = (":", 0.6) if doubtful.any() else ("--", 1)
        ax.plot(xs, ys, dashes if len(rows) > 1 else "_", color=colour, lw=1, alpha=alpha)
        ax.plot([], [], dashes, color=GREY, lw=1, label=f"{label} {DOUBTFUL}" if doubtful.any() else label)
    elif trace.style == "band" and len(rows) > 1:
        ax.fill_between(xs, ys - total, ys + total, color=colour, alpha=0.15, lw=0)
        ax.fill_between(xs, ys - errors, ys + errors, color=colour, alpha=0.35, lw=0, label=label)
        ax.plot(xs, ys, color=colour, lw=0.7)
        draw_hollow(ax, xs[doubtful], ys[doubtful], marker=MARKERS[index], color=colour, ms=3, ls="")
    else:
        if (total > errors).any():
            ax.vlines(xs, ys - total, ys + total, color=colour, alpha=0.25, lw=4)
        slight = trace.column.endswith("_point")  # must not hide the curve
        marker: dict[str, Any] = {"marker": MARKERS[index], "color": colour, "ms": 2.5 if slight else 4, "ls": ""}
        sideways = column(rows, f"{x}_error") if any(f"{x}_error" in row for row in rows) else None
        caps = 2 if errors.any() and not slight else 0
        ax.errorbar(xs, ys, errors, sideways, elinewidth=0.6 if slight else 1, capsize=caps, label=label, **marker)
        draw_hollow(ax, xs[doubtful], ys[doubtful], **marker)


def draw_hollow(ax: Axes, xs: np.ndarray, ys: np.ndarray, **marker: Any) -> None:
    if len(xs):
        ax.plot(xs, ys, mfc=ax.get_facecolor(), zorder=3, **marker)
        ax.plot([], [], "o", color=GREY, mfc=ax.get_facecolor(), ms=4, label=DOUBTFUL)


def draw_curve(ax: Axes, rows: list[Row], x: str, trace: Trace, index: int, label: str) -> None:
    """Dotted and pale where it has a warning. A value with a gap on both sides is a point."""
    xs, ys, errors = column(rows, x), column(rows, trace.column, np.nan), column(rows, f"{trace.column}_error")
    known, colour = np.isfinite(ys), colour_of(index)
    trusted = known & np.array(["warning" not in row for row in rows])
    ax.fill_between(xs, ys - errors, ys + errors, color=colour, alpha=0.15, lw=0)
    ax.fill_between(xs, ys - errors, ys + errors, trusted.tolist(), color=colour, alpha=0.3, lw=0)
    ax.plot(xs, ys, ":", color=colour, lw=0.9)
    ax.plot(xs, np.where(trusted, ys, np.nan), color=colour, lw=0.9, label=label)
    if (known & ~trusted).any():
        ax.plot([], [], ":", color=GREY, label=f"curve {DOUBTFUL}")
    beside = np.pad(known, 1)
    alone = [row for row, is_alone in zip(rows, known & ~beside[:-2] & ~beside[2:], strict=True) if is_alone]
    own = f"{trace.column}_point"
    draw_trace(ax, [row for row in alone if own not in row], x, Trace(trace.column), index, "")
    draw_trace(ax, rows, x, Trace(own), index, "")


def shade_beyond_limit(ax: Axes, row: Row, x: str) -> None:
    if "mu_limit" not in row or x not in ("xi_over_ell", "mu", "mu_over_m0"):
        return
    edge = LIMIT if x == "xi_over_ell" else row["mu_limit"] / (row["m0"] if x == "mu_over_m0" else 1)
    left, right = ax.get_xlim()
    spans = [(edge, right)] if x == "xi_over_ell" else [(edge, right), (left, -edge)]
    for start, end in spans:
        if start < end:
            ax.axvspan(start, end, color="0.92", lw=0, zorder=0, label=rf"$\xi_\mathrm{{max}}/\ell > {LIMIT}$")
    ax.set_xlim(left, right)


def draw_panel(ax: Axes, axis: Axis, x: str, curves: dict[str, tuple[int, list[Row]]]) -> None:
    """`curves` maps each legend entry to its colour and rows. A lone curve has no name, and colours its traces."""
    for name, (index, rows) in curves.items():
        for number, trace in enumerate(axis.traces):
            label = name if name and not number else fill(trace.label, rows[0])
            draw_trace(ax, rows, x, trace, index if name else number, label)
    rows = [row for _, rows in curves.values() for row in rows]
    values = column(rows, axis.traces[0].column, np.nan)
    if axis.log and (values > 0).any() and not (values <= 0).any():
        ax.set_yscale("log")
    if x == "xi_over_ell":
        ax.set_xscale("log")
        ax.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    elif x in WHOLE:
        ax.xaxis.set_major_locator(MaxNLocator(7, integer=True))
    if "witness" in (axis.traces[0].column, rows[0].get("observable")):  # only its sign matters
        ax.axhline(0, color=GREY, lw=0.6, zorder=0)
    shade_beyond_limit(ax, rows[0], x)
    mixed = {"replicas": "r"} if len({row.get("replicas") for row in rows}) > 1 else {}
    ax.set(xlabel=f"${symbol(x)}$", ylabel=fill(axis.label, rows[0] | mixed))
