"""Results as a flat table: one row for each point and scalar observable."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from entworm.physics.parameters import LATER, OF_FORMAT_1
from entworm.physics.point import Point

if TYPE_CHECKING:
    from entworm.results.point_result import PointResult

ESTIMATE_COLUMNS = ("observable", "value", "error", "tau_int", "cpu_seconds", "updates", "streams", "warning", "point")


def parameters(point: Point) -> dict[str, Any]:
    """Give the point in the words of a job file. The later parameters are left out at their defaults."""
    return first_columns(point) | {each.name: each.cell(point) for each in LATER if each.name in point.given}


def first_columns(point: Point, sources: int = 0) -> dict[str, Any]:
    """Give the columns that stand before the estimate in results.csv, with at least so many sources."""
    cells = {}
    for parameter in OF_FORMAT_1:
        cells[parameter.name] = parameter.cell(point)
        if parameter.name == "lambda":
            padded = [*point.model.sources, *[0.0] * (sources - point.model.N)]
            cells |= {f"j{number}": source for number, source in enumerate(padded, 1)}
    return cells


def later_columns(point: Point) -> dict[str, Any]:
    """Give the columns that stand after the estimate. `distance` keeps its place when parameters are added."""
    cells = {}
    for parameter in LATER:
        cells[parameter.name] = parameter.cell(point)
        if parameter.name == "kappa_t":
            cells["distance"] = point.distance
    return cells


def records(
    rows: Sequence[tuple[str, PointResult]], variables: Sequence[Mapping[str, float]] = ()
) -> list[dict[str, Any]]:
    """Give the rows of results.csv. Each of the `variables` gets a column after all others."""
    unset = dict.fromkeys(name for each in variables for name in each)
    sources = max((result.point.model.N for _, result in rows), default=0)
    table = []
    for index, (scan, result) in enumerate(rows):
        before, after = {"scan": scan} | first_columns(result.point, sources), later_columns(result.point)
        if unset:
            after |= {**unset, **variables[index]}
        effort, key = (result.cpu_seconds, result.updates, len(result.streams)), result.point.key
        for name, estimate in result.scalars.items():
            cells = (name, estimate.value, estimate.error, estimate.tau_int, *effort, str(estimate.warning), key)
            table.append(before | dict(zip(ESTIMATE_COLUMNS, cells, strict=True)) | after)
    return table


def csv_text(table: Iterable[Mapping[str, Any]], columns: Iterable[str]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows({name: _inert(cell) for name, cell in row.items()} for row in table)
    return text.getvalue()


def _inert(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
