"""Results as tables: a block for each scan, a line for each point."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from entworm.causes import EstimateWarning
from entworm.console import say
from entworm.physics.point import DEFAULTS, Point
from entworm.results import html
from entworm.results.columns import parameters
from entworm.results.remedies import advice, reasons

if TYPE_CHECKING:
    from entworm.results.point_result import PointResult
    from entworm.results.results import Results

ABREAST = 7  # observables side by side
NOTHING = "No results yet."


def print_table(results: Results) -> None:
    lines = advice(result for _, result in results.rows)
    say(table(results), *(["", "What to do about each !", *(f"  {line}" for line in lines)] if lines else []))


def table(results: Results) -> str:
    """Plain text that no terminal width or batch log cuts short."""
    return "\n\n".join(_block(scan, found) for scan, found in _scans(results).items()) or NOTHING


def table_html(results: Results) -> str:
    grids = []
    for scan, found in _scans(results).items():
        heading, lines = describe(scan, [result.point for result in found])
        cells = [line | _cells(result) for line, result in zip(lines, found, strict=True)]
        grids.append(html.grid(heading, cells, _remarks(found) + advice(found)))
    return "".join(grids) or f"<p>{NOTHING}</p>"


def point_text(result: PointResult) -> str:
    """One point, with a line for each observable."""
    lines = _observables(result)
    return "\n".join([_caption(result), *(aligned(lines) if lines else []), *(f"  {note}" for note in result.notes)])


def point_html(result: PointResult) -> str:
    return html.grid(_caption(result), _observables(result), result.notes)


def describe(scan: str, points: Sequence[Point]) -> tuple[str, list[dict[str, str]]]:
    """A heading with what the points share, and for each point the parameters that vary."""
    each = [parameters(point) for point in points]
    first = points[0]
    usual = "mu" if first.charge is None else "charge"
    names = dict.fromkeys(name for given in each for name in given)
    varying = [name for name in names if any(given.get(name) != each[0].get(name) for given in each)] or [usual]
    always = {"kind", "N", "kappa", "lambda", "space", "nt", usual}
    always |= first.traits.keys & {"ell"} if first.replicas > 1 else set()
    shared = [
        f"{name} {_text(value)}"
        for name, value in each[0].items()
        if name not in varying and (name in always or value != (0 if name.startswith("j") else DEFAULTS.get(name)))
    ]
    each = [{"kappa_t": point.model.time_hopping} | given for point, given in zip(points, each, strict=True)]
    return f"{scan}: {', '.join(shared)}", [{name: _text(given.get(name, 0)) for name in varying} for given in each]


def doubts(found: Sequence[PointResult]) -> list[tuple[EstimateWarning, tuple[str, ...], str]]:
    """The warnings of a scan, the gravest first: the text, the observables, and the points that have it."""
    places: dict[tuple[EstimateWarning, tuple[str, ...]], list[str]] = {}
    for where, result in zip(_places(found), found, strict=True):
        for text, names in reasons(result).items():
            places.setdefault((text, tuple(names)), []).append(where)
    return [
        (text, names, f"all {len(found)} points" if len(where) == len(found) > 1 else "; ".join(where))
        for (text, names), where in sorted(places.items(), key=lambda item: item[0][0].cause.rank)
    ]


def aligned(lines: Sequence[Mapping[str, str]]) -> list[str]:
    """A header and the lines below it, in columns."""
    names = list(dict.fromkeys(name for line in lines for name in line))
    grid = [names, *([line.get(name, "-") for name in names] for line in lines)]
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in grid]


def _block(scan: str, found: list[PointResult]) -> str:
    heading, lines = describe(scan, [result.point for result in found])
    cells = [_cells(result) for result in found]
    names = list(dict.fromkeys(name for each in cells for name in each))
    grids = []
    for start in range(0, len(names) or 1, ABREAST):
        shown = names[start : start + ABREAST]
        grid = [line | {name: each.get(name, "-") for name in shown} for line, each in zip(lines, cells, strict=True)]
        grids.append("\n".join(aligned(grid)))
    return "\n".join([heading, "\n\n".join(grids), *(f"  {remark}" for remark in _remarks(found))])


def _scans(results: Results) -> dict[str, list[PointResult]]:
    scans: dict[str, list[PointResult]] = {}
    for scan, result in results.rows:
        scans.setdefault(scan, []).append(result)
    return scans


def _cells(result: PointResult) -> dict[str, str]:
    return {name: f"{estimate}{'!' if estimate.warning else ''}" for name, estimate in result.scalars.items()}


def _caption(result: PointResult) -> str:
    heading, (own,) = describe(f"{result.updates} updates in {result.cpu_seconds:.3g} CPU s", [result.point])
    return ", ".join([heading, *(f"{name} {value}" for name, value in own.items())])


def _observables(result: PointResult) -> list[dict[str, str]]:
    return [
        {"observable": name, "value": str(each), "tau_int": f"{each.tau_int:.3g}", "warning": each.warning}
        for name, each in result.estimates.items()
    ]


def _places(found: Sequence[PointResult]) -> list[str]:
    _, lines = describe("", [result.point for result in found])
    return [", ".join(f"{name} {value}" for name, value in line.items()) for line in lines]


def _remarks(found: list[PointResult]) -> list[str]:
    notes = [f"{where}: {note}" for where, result in zip(_places(found), found, strict=True) for note in result.notes]
    return [f"! {where}: {', '.join(names)}: {text}" for text, names, where in doubts(found)] + notes


def _text(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)
