"""What was asked: each scan's main observable, beside all that it may be drawn against."""

from entworm.derived.description import Column, topic
from entworm.derived.points.shapes import is_ball, radius, sides, size
from entworm.derived.points.survey import Row, Rows, Survey, measured
from entworm.physics.parameters import REGIONS
from entworm.physics.point import Point
from entworm.results.columns import first_columns, later_columns


def geometries(points: list[Point]) -> list[Row]:
    """Give each point the distance of its two regions, and the size or the radius of each region that varies."""
    rows: list[Row] = [{"distance": point.distance} for point in points]
    for name in REGIONS:
        regions = [getattr(point, name) for point in points]
        if all(regions) and len(set(regions)) > 1:
            edges = [point.lattice.open for point in points]
            is_round = not all(map(sides, regions, edges)) and all(map(is_ball, regions, edges))
            column, lengths = ("radius", map(radius, regions)) if is_round else ("size", map(size, regions, edges))
            for row, length in zip(rows, lengths, strict=True):
                row[column if name == "region" else f"{name}_{column}"] = length
    return rows


LENGTHS = (
    Column("distance", r"\mathrm{distance}", is_whole=True),
    Column("size", r"\mathrm{size}", is_whole=True),
    Column("radius", r"\mathrm{radius}"),
    *(Column(f"{a}_{b}", rf"\mathrm{{{b}\ of\ {a}}}") for a in ("other", "base") for b in ("size", "radius")),
)


@topic("scans", "What was asked", needs="a point that has been measured", columns=LENGTHS)
def scans(survey: Survey) -> Rows:
    """Each scan's main observable is drawn against whatever varies in it."""
    for scan in survey.scans.values():
        # A row leaves out a source of zero, and a κ_t that equals κ. But a scan in either may pass through there.
        couplings = [name for name in scan.varied if name == "kappa_t" or name.startswith("j")]
        for result, geometry, variables in zip(scan.results, geometries(scan.points), scan.variables, strict=True):
            point, found = result.point, measured(result)
            cells = first_columns(point) | later_columns(point)
            row = survey.row(point, scan=scan.name, **{name: cells.get(name) for name in couplings}, **geometry)
            for name in scan.asked_for(point):
                if name in found:
                    yield row | variables | {"observable": name, "value": found[name]}
