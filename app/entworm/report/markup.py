"""Pieces of HTML. All text that comes from a job or its results is escaped here or by the caller."""

import base64
import re
from collections.abc import Callable
from html import escape
from pathlib import Path

from entworm.derived.points.survey import Row
from entworm.derived.sheets import columns, setting
from entworm.statistics.estimate import with_error


def grid(lines: list[dict[str, str]]) -> str:
    """A table of ready HTML cells, without its empty columns."""
    names = [name for name in columns(lines) if any(line.get(name) for line in lines)]
    head = "".join(f"<th>{escape(name)}</th>" for name in names)
    body = "\n".join("<tr>" + "".join(f"<td>{line.get(name, '')}</td>" for name in names) + "</tr>" for line in lines)
    return f'<div class="wide"><table><tr>{head}</tr>\n{body}</table></div>'


def cell(row: Row, name: str) -> str:
    value = row[name]
    if isinstance(value, str):
        return f'<p class="warning">{escape(value)}</p>' if name == "warning" else escape(value)
    if f"{name}_error" not in row:
        return f"{value:.4g}"
    systematic = row.get(f"{name}_systematic")
    return with_error(value, row[f"{name}_error"]) + (f" [{systematic:.1e}]" if systematic else "")


def sheet(rows: list[Row], causes: Callable[[Row], str] | None = None) -> str:
    """A derived table, with the parameters that all rows share above it. `causes` gives HTML for a row's warnings."""
    shared = {name: value for name, value in setting(rows[0]).items() if all(row.get(name) == value for row in rows)}
    lines = [
        {name: cell(row, name) for name in row if name not in shared and not name.endswith(("_error", "_systematic"))}
        for row in rows
    ]
    if causes:
        lines = [
            {name: text for name, text in line.items() if not name.endswith("warning")} | {"warning": causes(row)}
            for line, row in zip(lines, rows, strict=True)
        ]
    return note(", ".join(f"{name} {cell(shared, name)}" for name in shared)) + grid(lines)


def prose(words: str) -> str:
    """With `this` set as code."""
    return re.sub("`(.*?)`", r"<code>\1</code>", escape(words))


def note(words: str) -> str:
    return f'<p class="note">{escape(words)}</p>'


def folded(summary: str, body: str, is_open: bool = False) -> str:
    return f"<details{' open' * is_open}><summary>{escape(summary)}</summary>\n{body}</details>"


def picture(path: Path, title: str) -> str:
    data = base64.b64encode(path.read_bytes()).decode()
    image = f'<img srcset="data:image/png;base64,{data} 1.5x" alt="{escape(title)}">'
    return f"<figure>{image}<figcaption>figures/{path.stem}.pdf</figcaption></figure>"
