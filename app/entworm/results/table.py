"""Results as short tables for the terminal and for notebooks: a block for each scan, and a line for each point."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from entworm.causes import EstimateWarning, ranked
from entworm.console import say
from entworm.observables.formulas import may_be_constant
from entworm.physics.point import Point
from entworm.results import html
from entworm.results.columns import later_columns, parameters
from entworm.results.scans import Labels, Scan, variables_in, varied

if TYPE_CHECKING:
    from entworm.results.point_result import PointResult
    from entworm.results.results import Results

ABREAST = 7  # So many observables stand side by side.
MINOR = re.compile(r"acceptance|chi2_.*|n_ell_next|(p1|pr|H)\[.*")  # Only results.csv has these observables.
NOTHING = "No results yet."


class ScanWarning(NamedTuple):
    """These observables have one warning at these points of a scan."""

    warning: EstimateWarning
    where: str
    observables: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.where}: {', '.join(self.observables)}: {self.warning}"


def print_table(results: Results) -> None:
    say(table(results))
    if lines := _advice(results.scans.values()):
        say("", "What to do about each !", *(f"  {line}" for line in lines))


def table(results: Results) -> str:
    """Give plain text, which no terminal's width and no batch log cuts short."""
    return "\n\n".join(map(_block, results.scans.values())) or NOTHING


def table_html(results: Results) -> str:
    grids = []
    for scan in results.scans.values():
        heading, _ = describe(scan.name, scan.points, scan.labels)
        grids.append(html.grid(heading, _lines(scan, main_observables(scan)), _remarks(scan) + _advice([scan])))
    return "".join(grids) or f"<p>{NOTHING}</p>"


def point_text(result: PointResult) -> str:
    """Describe one point, with a line for each of its observables."""
    lines = aligned(_observables(result)) if result.estimates else []
    return "\n".join([_caption(result), *lines, *(f"  {note}" for note in result.notes)])


def point_html(result: PointResult) -> str:
    return html.grid(_caption(result), _observables(result), result.notes)


def main_observables(scan: Scan) -> list[str]:
    """Name what the scan asks for, and the other scalars that are neither minor nor zero at all its points."""
    shown = {}
    for result in scan.results:
        asked, by_symmetry = scan.asked_for(result.point), may_be_constant(result.point)
        for name, estimate in result.scalars.items():
            is_zero = name in by_symmetry or estimate.value == estimate.error == 0
            if name in asked or not (is_zero or MINOR.fullmatch(name)):
                shown[name] = True
            shown.setdefault(name, False)
    return [name for name, is_shown in shown.items() if is_shown]


def describe(
    scan: str, points: Sequence[Point], labels: Sequence[Labels] = (), brief: bool = True
) -> tuple[str, list[dict[str, str]]]:
    """Give a heading with what the points share, and for each point its variables and the parameters that vary.

    If it is `brief`, the parameters that follow from the variables are left out.
    """
    first = points[0]
    ensemble = "mu" if first.charge is None else "charge"
    varying = varied(points) or [ensemble]
    named = {"kind", "N", "kappa", "lambda", "space", "nt", ensemble, *first.given}
    if first.replicas > 1 and "ell" in first.traits.keys:
        named.add("ell")
    shared = [f"{name} {_text(cell)}" for name, cell in parameters(first).items() if name in named - {*varying}]
    described = [later_columns(point) | parameters(point) for point in points]
    if any(labels):
        described = [cells | variables_in(its) for cells, its in zip(described, labels, strict=True)]
        labelled = [name for its in labels for name, _ in its]
        varying = list(dict.fromkeys(labelled if brief and all(labels) else [*labelled, *varied(points)]))
    lines = [{name: _text(cells.get(name, "-" if any(labels) else 0)) for name in varying} for cells in described]
    return f"{scan}: {', '.join(shared)}", lines


def scan_warnings(scan: Scan, observables: Collection[str]) -> list[ScanWarning]:
    """Collect the warnings of these observables over the points of a scan, the gravest first."""
    places: dict[tuple[EstimateWarning, tuple[str, ...]], list[str]] = {}
    for where, result in zip(_places(scan), scan.results, strict=True):
        names: dict[EstimateWarning, list[str]] = {}
        for name, estimate in result.estimates.items():
            for warning in estimate.warnings if name in observables else ():
                names.setdefault(warning, []).append(name)
        for warning, its_names in names.items():
            places.setdefault((warning, tuple(its_names)), []).append(where)
    found = []
    for (warning, warned), points in places.items():
        everywhere = len(points) == len(scan.results) > 1
        found.append(ScanWarning(warning, f"all {len(points)} points" if everywhere else "; ".join(points), warned))
    return sorted(found, key=lambda each: each.warning.cause.rank)


def aligned(lines: Sequence[Mapping[str, str]]) -> list[str]:
    """Set a header and the lines below it in columns."""
    names = list(dict.fromkeys(name for line in lines for name in line))
    grid = [names, *([line.get(name, "-") for name in names] for line in lines)]
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in grid]


def _block(scan: Scan) -> str:
    heading, names = describe(scan.name, scan.points, scan.labels)[0], main_observables(scan)
    grids = [aligned(_lines(scan, names[start : start + ABREAST])) for start in range(0, len(names) or 1, ABREAST)]
    return "\n".join([heading, "\n\n".join(map("\n".join, grids)), *(f"  {remark}" for remark in _remarks(scan))])


def _lines(scan: Scan, observables: Sequence[str]) -> list[dict[str, str]]:
    _, lines = describe(scan.name, scan.points, scan.labels)
    for line, result in zip(lines, scan.results, strict=True):
        for name in observables:
            if estimate := result.estimates.get(name):
                line[name] = f"{estimate}!" if estimate.warning else str(estimate)
            else:
                line[name] = "-"
    return lines


def _caption(result: PointResult) -> str:
    heading, (own,) = describe(f"{result.updates} updates in {result.cpu_seconds:.3g} CPU s", [result.point])
    return ", ".join([heading, *(f"{name} {value}" for name, value in own.items())])


def _observables(result: PointResult) -> list[dict[str, str]]:
    return [
        {"observable": name, "value": str(each), "tau_int": f"{each.tau_int:.3g}", "warning": each.warning}
        for name, each in result.estimates.items()
    ]


def _places(scan: Scan) -> list[str]:
    _, lines = describe(scan.name, scan.points, scan.labels)
    return [", ".join(f"{name} {value}" for name, value in line.items()) for line in lines]


def _remarks(scan: Scan) -> list[str]:
    remarks = [f"! {each}" for each in scan_warnings(scan, main_observables(scan))]
    for where, result in zip(_places(scan), scan.results, strict=True):
        remarks += [f"{where}: {note}" for note in result.notes]
    return remarks


def _advice(scans: Collection[Scan]) -> list[str]:
    causes = ranked(each.warning.cause for scan in scans for each in scan_warnings(scan, main_observables(scan)))
    return [f"{cause.title}. {cause.advice}" for cause in causes]


def _text(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)
