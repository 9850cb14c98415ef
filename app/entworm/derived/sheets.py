"""Derived tables as CSV files."""

import csv
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import groupby
from pathlib import Path

from entworm import storage
from entworm.causes import WarningText, as_warnings
from entworm.derived.points.survey import Row
from entworm.results.columns import csv_text
from entworm.statistics.estimate import Estimate

TEXT = {"scan", "space", "plain_space", "n_from", "algorithm", "observable", "regime", "check", "warning"}
TEXT |= {"kind", "region", "other", "base", "shape", "pair", "ensemble", "open", "glue", "proportions"}
PARAMETER = re.compile(
    r"kind|N|kappa|kappa_t|lambda|j\d+|space|open|nt|mu|charge|replicas|ell|plain_space|region|other|base|glue"
    r"|proportions|mu_over_T|mass_over_T"
)
MOST_WARNINGS = 3


def flatten(row: Row) -> Row:
    """A quantity x becomes x, x_error and, if it has one, x_systematic. The row's warnings share one column."""
    flat: Row = {}
    warnings: list[str] = []
    for name, value in row.items():
        if isinstance(value, Estimate):
            flat |= {name: value.value, f"{name}_error": value.error}
            flat |= {f"{name}_systematic": value.systematic} if value.systematic else {}
            warnings += value.warnings
        else:
            flat[name] = value
    return flat | {"warning": summary(warnings) or row.get("warning", "")}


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
    return WarningText.of(" | ".join(shown), found)


def columns(rows: Iterable[Row]) -> list[str]:
    """All columns; one that the first rows lack goes after its neighbour in the row that brings it."""
    names: list[str] = []
    for layout in dict.fromkeys(tuple(row) for row in rows):
        for before, name in zip((None, *layout), layout, strict=False):
            if name not in names:
                names.insert(names.index(before) + 1 if before else 0, name)
    return names


def as_shown(row: Row) -> Row:
    """Give the row as `read_sheet` would, but with its warnings still objects."""
    filled = {name: cell for name, cell in _rounded(row).items() if cell is not None and cell != ""}
    return {
        name: cell if isinstance(cell, str) else str(cell) if is_text(name) else float(cell)
        for name, cell in filled.items()
    }


def _rounded(row: Row) -> Row:
    return {name: float(f"{x:.10g}") if isinstance(x, float) else x for name, x in flatten(row).items()}


def write_sheet(path: Path, rows: list[Row]) -> None:
    flat = list(map(_rounded, rows))
    storage.replace(path, csv_text(flat, columns(flat)).encode())


def is_text(column: str) -> bool:
    """`x_warning` is about the column x alone, and `warning` about the rest of the row."""
    return column in TEXT or column.endswith("_warning")


def read_sheet(path: Path) -> list[Row]:
    """Empty cells are left out of their rows, and a table that is absent has no rows."""
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return [{name: cell if is_text(name) else float(cell) for name, cell in row.items() if cell} for row in rows]


def setting(row: Row, free: Collection[str] = ()) -> Row:
    """The row's parameters, but for those in `free`, where "j" stands for every source."""
    kept = (name for name in row if PARAMETER.fullmatch(name) and not {name, name.rstrip("0123456789")} & {*free})
    return {name: row[name] for name in kept}


def alike(rows: Iterable[Row], free: Collection[str], also: Collection[str] = ()) -> list[list[Row]]:
    """Group the rows that agree in all parameters but those in `free`, and in the columns `also`."""
    groups = defaultdict(list)
    for row in rows:
        groups[*sorted(setting(row, free).items()), *(row.get(name) for name in also)].append(row)
    return list(groups.values())
