"""A figure's size, and legends and titles that stay within it."""

import math
import re
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.text import Text

Size = tuple[float, float]
USUAL_FONT = 10.0  # The natural sizes of figures are made for so many points.
MARGIN = 0.98  # A line of text may take this share of its room.
LEAST_AXES = 7  # A panel is crowded if a side has room for fewer lines of text than this.


def new_figure(natural: Size, size: Size | None, layout: Any = "constrained") -> Figure:
    """Without a `size`, a figure grows with its letters."""
    scale = max(matplotlib.rcParams["font.size"] / USUAL_FONT, 1)
    return Figure(size or (scale * natural[0], scale * natural[1]), layout=layout)


def add_legend(fig: Figure, handles: Sequence[Any], texts: Sequence[str], most_columns: int) -> None:
    """Put the legend below the panels, in as few lines as the figure's width allows."""
    for columns in sorted({math.ceil(len(texts) / lines) for lines in range(1, len(texts) + 1)}, reverse=True):
        if columns <= most_columns:
            legend = fig.legend(handles, texts, loc="outside lower center", ncols=columns)
            if legend.get_window_extent().width <= fig.bbox.width:
                return
            if columns > 1:
                legend.remove()
    for text in legend.texts:
        wrap(text, 0.8 * fig.bbox.width)


def wrap(text: Text, pixels: float) -> None:
    """Break the lines that are longer than this, but never within a formula."""

    def fits(line: str) -> bool:
        text.set_text(line)
        box = text.get_window_extent()
        return (box.height if text.get_rotation() == 90 else box.width) <= MARGIN * pixels

    lines: list[str] = []
    for line in text.get_text().splitlines():
        words = [line] if fits(line) else re.findall(r"(?:\\.|\$(?:\\.|[^$\\])*\$|\([-\d, ]+\)|\S)+\s*", line)
        lines.append(words[0])
        for word in words[1:]:
            if fits((lines[-1] + word).rstrip()):
                lines[-1] += word
            else:
                lines.append(word)
    text.set_text("\n".join(map(str.rstrip, lines)))


def set_title(fig: Figure, title: str, **font: Any) -> None:
    text = fig.suptitle(title, visible=bool(title), **font)
    wrap(text, fig.bbox.width)


def is_crowded(fig: Figure) -> bool:
    """Lay the figure out, and tell whether its letters leave the panels too little room, or reach over its edge."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "constrained_layout not applied")
        fig.draw_without_rendering()
        for ax in fig.axes:
            wrap(ax.title, 1.05 * ax.bbox.width)
            wrap(ax.yaxis.label, 1.3 * ax.bbox.height)
        fig.draw_without_rendering()
    line = matplotlib.rcParams["font.size"] * fig.dpi / 72
    panels = [ax for ax in fig.axes if ax.get_box_aspect() is None or ax.name == "3d"]
    (left, bottom), (right, top) = fig.get_tightbbox().get_points() / fig.get_size_inches()
    is_over = min(left, bottom) < -0.005 or max(right, top) > 1.005
    return is_over or any(min(ax.bbox.size) < LEAST_AXES * line for ax in panels if ax.get_label() != "<colorbar>")
