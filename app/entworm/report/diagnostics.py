"""Each point's diagnostics, for the page. The charts are bare SVG, because a campaign has thousands."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from entworm.observables.formulas import target_name
from entworm.physics import gluing
from entworm.physics.parameters import REGIONS
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.results.point_result import PointResult
from entworm.results.scans import Scan
from entworm.results.table import describe


class Chart(NamedTuple):
    """A chart has evenly spaced points on an axis from zero, and a line across at the `level` if that is not zero."""

    x_label: str
    y_label: str
    xs: list[int]
    ys: np.ndarray
    errors: np.ndarray
    level: float = 0.0

    @property
    def top(self) -> float:
        """The axis ends here. It is zero if the chart cannot be drawn."""
        top = float(np.max(self.ys + self.errors, initial=self.level))
        return top if len(self.ys) and top < np.inf else 0.0


class Line(NamedTuple):
    """A line of the diagnostics shows one point or one part, after the cells that say `where` it lies."""

    where: dict[str, str]
    result: PointResult
    observable: str

    @property
    def charts(self) -> list[Chart]:
        result, found = self.result, []
        if result.histogram is not None and result.histogram.any():
            visits = result.histogram / result.histogram.sum()
            found.append(Chart("columns moved to A", "visits", [0, len(visits) - 1], visits, 0 * visits))
        if result.estimates:
            lengths, errors = result.binning(self.observable)
            spread = errors * np.sqrt(lengths / (2 * result.updates))  # This is the error of the error.
            quoted = result.estimates[self.observable].error
            found.append(Chart("bin length (log)", "error", list(lengths), errors, spread, quoted))
        return [chart for chart in found if chart.top]

    @property
    def remarks(self) -> list[str]:
        warned: dict[str, list[str]] = {}
        for name, estimate in self.result.estimates.items():
            if estimate.warning:
                warned.setdefault(estimate.warning, []).append(name)
        return [f"{', '.join(names)}: {warning}" for warning, names in warned.items()] + self.result.notes


def diagnostics(scan: Scan) -> Iterator[tuple[str, list[Line]]]:
    """Give the heading and the lines of the scan's points, and then those of their parts."""
    heading, varying = describe(scan.name, scan.points, scan.labels)
    lines = [Line(at, each, scan.asked_for(each.point)[0]) for at, each in zip(varying, scan.results, strict=True)]
    warned = sum(not each.estimates or any(x.warning for x in each.estimates.values()) for each in scan.results)
    yield f"{heading} ({len(lines)} points, {warned} with warnings)", lines

    users = Counter(part for point in scan.points if point.is_sum for part in parts(point))
    of_parts: dict[Point, Line] = {}
    for where, result, _ in lines:
        couplings = {name: cell for name, cell in where.items() if name not in (*REGIONS, "glue", "resolve")}
        for part in (part for part in parts(result.point) if part in users):
            its = result.parts.get(part) or PointResult(part, notes=["no measurements yet"])
            cells = couplings | {"part": _name(part), "used by": str(users[part])}
            of_parts.setdefault(part, Line(cells, its, target_name(part)))
    if of_parts:
        yield f"{scan.name}: its {len(of_parts)} parts, each moved to a standard position", list(of_parts.values())


def _name(part: Point) -> str:
    leg = part.leg
    name = f"leg from {leg.base or 'nothing'} to {leg.region}" if leg.length else f"charge in {leg.region}"
    if part.order:
        name += f" with the order {list(part.order)}"
    if part.glue:
        name += f", in {gluing.text(part.glue)}"
    return f"{name}, r = {part.replicas}"
