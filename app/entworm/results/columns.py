"""Results as a flat table: one row for each point and scalar observable."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from entworm.physics import gluing
from entworm.physics.point import ADDED_SINCE_FORMAT_1, DEFAULTS, REGIONS, Point

if TYPE_CHECKING:
    from entworm.results.point_result import PointResult

POINT_COLUMNS = ("algorithm", "correlators", "thermalise", "p_boundary", "p_plaquette")
ESTIMATE_COLUMNS = ("observable", "value", "error", "tau_int", "cpu_seconds", "updates", "streams", "warning", "point")


def parameters(point: Point, sources: int = 0) -> dict[str, Any]:
    """The point in the words of the job file, with at least `sources` sources."""
    model = point.model
    padded = [*model.sources, *[0.0] * (sources - model.N)]
    return {
        "kind": point.kind,
        "N": model.N,
        "kappa": model.kappa,
        "lambda": model.lam,
        **{f"j{i + 1}": source for i, source in enumerate(padded)},
        "space": "x".join(map(str, point.space)),
        **{name: getattr(point, name) for name in ("nt", "mu", "replicas", "ell", *POINT_COLUMNS)},
        **{name: value for name, value in later_columns(point).items() if _is_given(point, name)},
    }


def later_columns(point: Point) -> dict[str, Any]:
    """The keys that format 1 lacks. In results.csv they come last."""
    regions = {name: str(getattr(point, name) or "") for name in REGIONS}
    spelled = {"open": "+".join(point.open), "glue": gluing.text(point.glue), "kappa_t": point.model.time_hopping}
    return {name: getattr(point, name) for name in ADDED_SINCE_FORMAT_1} | regions | spelled


def _is_given(point: Point, name: str) -> bool:
    return point.model.kappa_t is not None if name == "kappa_t" else getattr(point, name) != DEFAULTS[name]


def implied(point: Point) -> dict[str, Any]:
    """What follows from the parameters, for plotting against it."""
    return {"distance": point.distance}


def records(rows: Sequence[tuple[str, PointResult]]) -> list[dict[str, Any]]:
    sources = max((result.point.model.N for _, result in rows), default=0)
    table = []
    for scan, result in rows:
        later = later_columns(result.point)
        where = {"scan": scan} | {name: x for name, x in parameters(result.point, sources).items() if name not in later}
        effort, key = (result.cpu_seconds, result.updates, len(result.streams)), result.point.key
        for name, estimate in result.scalars.items():
            cells = (name, estimate.value, estimate.error, estimate.tau_int, *effort, str(estimate.warning), key)
            table.append(where | dict(zip(ESTIMATE_COLUMNS, cells, strict=True)) | later | implied(result.point))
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
