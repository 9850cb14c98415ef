"""Derived tables as CSV files. An estimate x becomes the columns x, x_error and, if it has one, x_systematic."""

import csv
from collections.abc import Collection, Sequence
from itertools import groupby
from pathlib import Path

from entworm import storage
from entworm.causes import as_warnings
from entworm.derived.points.survey import Row
from entworm.derived.rows import column_named, columns
from entworm.results.columns import csv_text
from entworm.statistics.estimate import Estimate

TEXT = ("scan", "check", "regime", "warning")
MOST_WARNINGS = 3


def has_own_warnings(column: str) -> bool:
    """A fitted curve, a point beside a curve and a second opinion have their warnings in x_warning, not the row's."""
    return column in ("fit", "unconstrained") or column.endswith("_point")


def flatten(row: Row) -> Row:
    """Turn the estimates of a row into numbers, and its warnings into text."""
    flat: Row = {}
    warnings = list(as_warnings(row.get("warning")))
    for name, cell in row.items():
        if not isinstance(cell, Estimate):
            flat[name] = cell
            continue
        flat[name] = cell.value
        if name != "fit":
            flat[f"{name}_error"] = cell.error
        if cell.systematic:
            flat[f"{name}_systematic"] = cell.systematic
        if not has_own_warnings(name):
            warnings += cell.warnings
        elif cell.warnings:
            flat[f"{name}_warning"] = summary(cell.warnings)
    return flat | {"warning": summary(warnings)}


def with_estimates(flat: Row) -> Row:
    """Undo `flatten` as far as can be: the correlations are lost, and each estimate gets the warnings of its row."""
    row = {name: cell for name, cell in flat.items() if not name.endswith(("_error", "_systematic", "_warning"))}
    for name, cell in row.items():
        if f"{name}_error" in flat or f"{name}_warning" in flat:
            warning = flat.get(f"{name}_warning" if has_own_warnings(name) else "warning", "")
            estimate = Estimate(cell, flat.get(f"{name}_error", 0.0), warning=warning)
            row[name] = estimate.with_systematic(flat.get(f"{name}_systematic", 0.0))
    return row


def summary(warnings: Collection[str]) -> str:
    """Write a table's cell. Every reason appears, and further estimates that have the same reasons are only counted."""
    found = sorted(as_warnings(*warnings), key=lambda warning: (bool(warning.origin), warning.origin or warning))
    lines = []
    for origin, group in groupby(found, lambda warning: warning.origin):
        texts = [warning.text for warning in group]
        lines += [(f"{origin}: ", "; ".join(texts))] if origin else [("", text) for text in texts]
    shown: list[str] = []
    seen = set()
    for prefix, reasons in lines:
        if len(shown) < MOST_WARNINGS or reasons not in seen:
            shown.append(prefix + reasons)
            seen.add(reasons)
    if len(shown) < len(lines):
        shown.append(f"and {len(lines) - len(shown)} more")
    return " | ".join(shown)


def sheet_text(rows: list[Row], always: Sequence[str] = ()) -> bytes:
    """Write rows as CSV, with ten digits. The columns `always` are there even if no row has them."""
    flat = [
        {name: float(f"{x:.10g}") if isinstance(x, float) else x for name, x in flatten(row).items()} for row in rows
    ]
    names = columns([*flat, always])
    before = names[: names.index(always[0])] if always else []
    return csv_text(flat, dict.fromkeys([*before, *always, *names])).encode()


def write_sheet(path: Path, rows: list[Row]) -> None:
    storage.replace(path, sheet_text(rows))


def read_sheet(path: Path) -> list[Row]:
    """Read a table as numbers and text. Empty cells are left out of their rows, and an absent table has no rows."""
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return [{name: _cell(name, text) for name, text in row.items() if text} for row in csv.DictReader(file)]


def _cell(column: str, text: str) -> str | float:
    if column in TEXT or column_named(column).label:
        return text
    try:
        return float(text)
    except ValueError:
        return text
