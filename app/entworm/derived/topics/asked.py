"""What was asked: each scan's main observable, beside all that it may be drawn against."""

from collections import defaultdict
from collections.abc import Iterator

from entworm.derived.description import Topic
from entworm.derived.points.shapes import is_ball, radius, sides, size
from entworm.derived.points.survey import Row, Survey, measured
from entworm.observables.formulas import target_name
from entworm.physics.point import REGIONS, Point
from entworm.results.columns import parameters
from entworm.results.point_result import PointResult


def main_observable(point: Point, scan: list[Point]) -> str:
    """The one that `stop: {error}` watches. But a density that vanishes by symmetry throughout shows nothing."""
    name = target_name(point)
    return "energy" if name == "n" and not any(each.mu for each in scan) else name


def asked_for(point: Point, scan: list[Point]) -> list[str]:
    """The main observable, and those that a key of their own turns on."""
    return [main_observable(point, scan), *(name for name in ("witness", "asymmetry") if getattr(point, name))]


def by_scan(rows: list[tuple[str, PointResult]]) -> dict[str, list[PointResult]]:
    found = defaultdict(list)
    for scan, result in rows:
        found[scan].append(result)
    return found


def scans(survey: Survey) -> Iterator[Row]:
    for scan, rows in by_scan(survey.rows).items():
        results = list({result.point: result for result in rows}.values())  # twins have one point
        points = [result.point for result in results]
        # A source that is zero is usually left out of a row, but here it may be the start of a scan.
        sources = {f"j{i}" for point in points for i, source in enumerate(point.model.sources, 1) if source}
        anisotropic = any(point.model.kappa_t is not None for point in points)  # likewise where κ_t = κ
        for result, geometry in zip(results, geometries(points), strict=True):
            point, found = result.point, measured(result)
            for name in filter(found.__contains__, asked_for(point, points)):
                row = survey.row(point) | {key: x for key, x in parameters(point).items() if key in sources}
                row |= {"kappa_t": point.model.time_hopping} if anisotropic else {}
                yield row | {"scan": scan, **geometry, "observable": name, "value": found[name]}


def geometries(points: list[Point]) -> list[Row]:
    """The distance of two regions, and the size of each that varies: a radius if it is a ball throughout."""
    rows: list[Row] = [{} if point.distance is None else {"distance": point.distance} for point in points]
    for name in REGIONS:
        regions = [getattr(point, name) for point in points]
        if all(regions) and len(set(regions)) > 1:
            is_round = not all(map(sides, regions)) and all(map(is_ball, regions))
            column, length = ("radius", radius) if is_round else ("size", size)
            for row, region in zip(rows, regions, strict=True):
                row[column if name == "region" else f"{name}_{column}"] = length(region)
    return rows


TOPICS = (
    Topic(
        "scans",
        "What was asked",
        scans,
        "Each scan's main observable, against whatever varies in it.",
        "a point that has been measured",
    ),
)
