"""Entropies of regions: against their size and their distance, and the terms that scale alike in any theory."""

from collections import defaultdict
from collections.abc import Iterator

from entworm.causes import FINITE_SIZE, NOT_CRITICAL, UNMEASURED
from entworm.derived.description import Axis, Plot, Topic, Trace
from entworm.derived.fits.size_fit import SizeFit, fewest_sizes, size_fit
from entworm.derived.points.critical_models import free_mass
from entworm.derived.points.shapes import bounded_sides, distance, outline, shape, size
from entworm.derived.points.survey import Row, Survey, apart_from, extents, quality
from entworm.derived.sheets import summary
from entworm.derived.thermal.scales import excitations
from entworm.physics.point import REGIONS, Point
from entworm.physics.region import Region
from entworm.statistics.estimate import Estimate

WIDE, COLD = 8, 16  # the least spatial and temporal extent, in units of the length that is probed
MOST_MASS = 0.15  # in units of 1/size; a heavier field has begun to lose its logarithm
ZERO_MODE = 2  # the least mass of a free field, in units of the shortest extent

Family = dict[Region, Estimate]


def geometry(point: Point) -> Row:
    region = point.leg.region
    return {"shape": shape(region), "size": size(region), "volume": region.volume, "area": point.lattice.area(region)}


def family_of(point: Point) -> tuple:
    return *apart_from(point, *REGIONS), shape(point.leg.region)


def families(survey: Survey) -> dict[Point, Family]:
    """H of similar boxes that have corners, one for each size, under a point of the family."""
    groups: dict[tuple, list[Point]] = defaultdict(list)
    for point, found in survey.entropies.items():
        if not point.is_regular:  # the fit's form knows no edges
            continue
        if "H" in found and found["H"].error and len(bounded_sides(point.leg.region)) == len(point.space):
            groups[family_of(point)].append(point)
    chosen = {}
    for points in groups.values():
        points.sort(key=lambda point: quality(survey.entropies[point]["H"]), reverse=True)
        best = {probed(point.leg.region): point for point in points}
        chosen[points[0]] = {point.leg.region: survey.entropies[point]["H"] for point in best.values()}
    return chosen


def probed(box: Region) -> int:
    """The longest side. On a ring, an interval and the rest are alike, so it is the shorter of the two."""
    longest = max(bounded_sides(box))
    return min(longest, box.space[0] - longest) if len(box.space) == 1 else longest


def fits(survey: Survey) -> dict[Point, SizeFit]:
    enough = {point: each for point, each in families(survey).items() if len(each) >= fewest_sizes(len(point.space))}
    return {point: size_fit(family) for point, family in enough.items()}


def extent_warnings(point: Point, length: float, space: tuple[int, ...]) -> Iterator[str]:
    """Why what is seen at this length may not be the vacuum's. `space` has the extents that matter."""
    if point.nt < COLD * length:
        enough = f"{length:g}, as {COLD * length:g} is"
        yield FINITE_SIZE(f"N_t = {point.nt} is not large against {enough}: the thermal entropy may count")
    if space and min(space) < WIDE * length:
        enough = f"{length:g}, as {WIDE * length:g} is"
        yield FINITE_SIZE(f"space {extents(point.space)} is not large against {enough}: its finite size may count")
    if not point.model.lam and free_mass(point) * min(point.nt, *point.space) < ZERO_MODE:
        yield FINITE_SIZE("the free field's zero mode may count: its mass is small against the inverse extents")


def phase_warning(survey: Survey, point: Point, length: float) -> str:
    """Why the logarithm may not be that of a critical point's corners."""
    if point.mu or point.charge is not None:
        return NOT_CRITICAL("at a fixed charge or μ ≠ 0 the logarithm need not be the vacuum's")
    if point.model.lam and any(point.model.sources):
        return NOT_CRITICAL("a gap removes the logarithm, and a source opens one")
    measured = excitations(survey, point)
    mass = free_mass(point) if not point.model.lam else measured[0].value if measured else 0.0
    if mass * length > MOST_MASS:
        return NOT_CRITICAL(f"a gap removes the logarithm: ξ = {1 / mass:.3g} is not large against {length:g}")
    if point.model.lam:
        return NOT_CRITICAL("criticality unchecked: a gap removes the logarithm, and Goldstone modes add their own")
    return NOT_CRITICAL("a free field in d = 2 adds log log(ξ/size) to the logarithm") if len(point.space) == 1 else ""


def fit_warnings(survey: Survey, point: Point, fit: SizeFit) -> list[str]:
    length, space = max(map(probed, fit.boxes)), point.space if len(point.space) > 1 else ()
    return [*extent_warnings(point, length, space), phase_warning(survey, point, length)]


def regions(survey: Survey) -> Iterator[Row]:
    fitted, doubts = {}, {}
    for point, each in fits(survey).items():
        fitted[family_of(point)] = each
        corner = each.coefficients["corner"].with_warning(*fit_warnings(survey, point, each))
        doubts[family_of(point)] = summary(corner.warnings)
    for point, found in survey.entropies.items():
        if point.kind != "entropy":
            continue
        region, entropy, fit = point.leg.region, found.get("H"), fitted.get(family_of(point))
        in_range = fit and entropy and size(fit.boxes[0]) <= size(region) <= size(fit.boxes[-1])
        row = survey.row(
            point,
            **(sizes := geometry(point)),
            H=entropy,
            H_per_area=(1 / sizes["area"]) * entropy if entropy and sizes["area"] else None,
            fit=fit.at(region) if fit and in_range else None,
            fit_warning=doubts[family_of(point)] or None if in_range else None,
            dH=found.get("dH"),
        )
        yield (
            row if found.keys() & {"H", "dH"} else row | {"warning": UNMEASURED("not every leg has been measured yet")}
        )


def region_fit(survey: Survey) -> Iterator[Row]:
    for point, fit in fits(survey).items():
        warnings = fit_warnings(survey, point, fit)
        members = [other for other in survey.entropies if family_of(other) == family_of(point)]
        where = {name: cell for name, cell in survey.row(point).items() if name not in REGIONS}
        terms = dict(fit.coefficients)
        if len(point.space) == 1:
            terms["central_charge"] = 12 / (1 + 1 / point.replicas) * terms["corner"]
        yield where | {
            "scan": " + ".join(dict.fromkeys(scan for member in members for scan in survey.scans[member])),
            "shape": shape(fit.boxes[0]),
            "smallest": size(fit.boxes[0]),
            "largest": size(fit.boxes[-1]),
            **{name: value.with_warning(*warnings) for name, value in terms.items()},
            **({"chi2": fit.chi2, "dof": fit.dof, "p_value": fit.p_value} if fit.dof else {"dof": 0}),
        }


def fit_gaps(survey: Survey) -> Iterator[str]:
    for point, family in families(survey).items():
        if len(family) < (fewest := fewest_sizes(len(point.space))):
            where = f"{extents(point.space)}, nt = {point.nt}, κ = {point.model.kappa:g}"
            yield f"{fewest} sizes of the boxes like {outline(point.leg.region)} on {where}, not {len(family)}"


def mutual_information(survey: Survey) -> Iterator[Row]:
    for point, found in survey.entropies.items():
        if point.region and point.other and "I" in found:
            pair = f"{outline(point.region)} and {outline(point.other)}"
            entropies = {name: found.get(name) for name in ("I", "H", "H_other", "H_union")}
            yield survey.row(
                point, pair=pair, distance=distance(point.region, point.other, point.lattice.open), **entropies
            )


TOPICS = (
    Topic(
        "regions",
        "Entropies of regions",
        regions,
        "A box's size is the geometric mean of its sides. Nested regions share legs, so their errors are correlated.",
        "kind: entropy",
        sketch="regions",
    ),
    Topic(
        "region_fit",
        "Area, corner and constant terms",
        region_fit,
        "H = per_area · area + 2^(d−1) corner · log(size) + constant + inverse/size, with the full covariance. In "
        "d = 4 the edges add a term. In d = 2 the size is the chord, and the area is part of the constant; "
        "`corner` then gives the `central_charge`. The systematic error is the change with the range and with one "
        "more term.",
        "kind: entropy for similar boxes that do not span the lattice, in three or more sizes (four in d = 4)",
        gaps=fit_gaps,
        regular_only="entropy",
    ),
    Topic(
        "mutual_information",
        "Mutual information",
        mutual_information,
        "The distance is that between the nearest sites of the two regions, and is 1 if they touch.",
        "kind: entropy with other",
    ),
)
ENTROPY = Axis("$H_{<r>}$", Trace("H"), Trace("fit", "fit", "line")), Axis("$H_{<r>}$ / area", Trace("H_per_area"))
MUTUAL = Axis("$I_{<r>}$", Trace("I"), log=True)
PLOTS = (
    Plot("entropy_size", "regions", "size", ENTROPY, colour="shape", free=("region", "other"), fewest=2),
    Plot("mutual_information", "mutual_information", "distance", (MUTUAL,), colour="pair", free=("region", "other")),
)
