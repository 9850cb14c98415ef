"""Entropies of regions: against their size and their distance, and the terms that scale alike in any theory."""

from collections.abc import Iterator

from entworm.causes import CRITICAL_UNCHECKED, FINITE_SIZE, NOT_CRITICAL, UNMEASURED
from entworm.derived.description import Axis, Column, Plot, Trace, fitted, if_warned_of, topic
from entworm.derived.fits.result import Fit
from entworm.derived.fits.size_fit import fewest_sizes, fit_range, size_fit, terms
from entworm.derived.points.critical_models import free_mass, why_not_critical
from entworm.derived.points.shapes import IRREGULAR, bounded_sides, outline, shape, size
from entworm.derived.points.survey import Row, Rows, Survey, apart_from, grouped, quality
from entworm.derived.thermal.scales import excitations
from entworm.physics.parameters import REGIONS, space_text
from entworm.physics.point import Point
from entworm.physics.region import Region

WIDE, COLD = 8, 16  # To show the vacuum, space and time must be so many times the length that is probed.
MOST_MASS = 0.15  # A field with a larger mass times size has begun to lose its logarithm.
ZERO_MODE = 2  # A free field's mass times the shortest extent must be this large.
UNFINISHED = {"warning": UNMEASURED("not every leg has been measured yet")}


def geometry(point: Point) -> Row:
    region, lattice = point.leg.region, point.lattice
    named = {"shape": shape(region, lattice.open), "size": size(region, lattice.open)}
    return named | {"volume": region.volume, "area": lattice.area(region)}


def family_of(point: Point) -> tuple:
    """Give a key that is the same for similar regions on one lattice."""
    return *apart_from(point, *REGIONS), shape(point.leg.region, point.lattice.open)


def probed(box: Region) -> int:
    """Give the longest side. On a ring, an interval and the rest are alike, so it is the shorter of the two."""
    longest = max(bounded_sides(box))
    return min(longest, box.space[0] - longest) if len(box.space) == 1 else longest


def families(survey: Survey) -> Iterator[list[Point]]:
    """Find the families of similar boxes that have corners, with the best measured box of each size."""
    known = [point for point, found in survey.entropies.items() if "H" in found and found["H"].error]
    boxes = [point for point in known if point.is_regular and len(bounded_sides(point.leg.region)) == len(point.space)]
    for points in grouped(boxes, family_of).values():
        points.sort(key=lambda point: quality(survey.entropies[point]["H"]), reverse=True)
        yield list({probed(point.leg.region): point for point in points}.values())


def fits(survey: Survey) -> Iterator[tuple[list[Point], list[Region], Fit]]:
    """Give each family that has enough sizes, the boxes in its fit's range, and the fit with all its warnings."""
    for family in families(survey):
        point = family[0]
        if len(family) >= fewest_sizes(len(point.space)):
            entropies = {each.leg.region: survey.entropies[each]["H"] for each in family}
            boxes = fit_range(list(entropies))
            length = max(map(probed, boxes))
            space = point.space if len(point.space) > 1 else ()  # The chord allows for the length of a ring.
            warnings = *extent_warnings(point, length, space), phase_warning(survey, point, length)
            yield family, boxes, size_fit(entropies).with_warning(*warnings)


def extent_warnings(point: Point, length: float, space: tuple[int, ...]) -> Iterator[str]:
    """Warn if what is seen at this length may not be the vacuum's. `space` has the extents that matter."""
    if point.nt < COLD * length:
        cause = f"N_t = {point.nt} is too small for a length of {length:g}, so the thermal entropy may count"
        yield FINITE_SIZE(f"{cause}: take N_t ≥ {COLD * length:g}")
    if space and min(space) < WIDE * length:
        cause = f"space {space_text(point.space)} is too small for a length of {length:g}, so its finite size may count"
        yield FINITE_SIZE(f"{cause}: take extents ≥ {WIDE * length:g}")
    if not point.model.lam and free_mass(point) * min(point.nt, *point.space) < ZERO_MODE:
        yield FINITE_SIZE("the free field's zero mode may count: its mass is small against the inverse extents")


def phase_warning(survey: Survey, point: Point, length: float) -> str:
    """Warn if the logarithm may not be that of a critical point's corners."""
    if point.mu or point.charge is not None:
        return NOT_CRITICAL("at a fixed charge or μ ≠ 0 the logarithm need not be the vacuum's")
    if not point.model.lam:
        mass = free_mass(point)
    else:
        measured = excitations(survey, point)
        mass = measured[0].value if measured else 0.0
    if mass * length > MOST_MASS:
        return NOT_CRITICAL(f"a gap removes the logarithm: ξ = {1 / mass:.3g} is not large against {length:g}")
    if point.model.lam:
        return why_not_critical(point)
    if point.lattice.d == 2:
        return CRITICAL_UNCHECKED("a free field in d = 2 adds log log(ξ/size) to the logarithm")
    return ""


def fit_gaps(survey: Survey) -> Iterator[str]:
    for family in families(survey):
        point = family[0]
        if len(family) < (fewest := fewest_sizes(len(point.space))):
            where = f"{space_text(point.space)}, nt = {point.nt}, κ = {point.kappa:g}"
            yield f"{fewest} sizes of the boxes like {outline(point.leg.region)} on {where}, not {len(family)}"


def shape_label(text: str) -> str:
    if text.startswith(IRREGULAR):
        return text.replace("$", r"\$")
    names = {"1": "intervals", "1x1": "squares", "1x1x1": "cubes", "disc": "discs", "ball": "balls"}
    return names.get(text, text.replace("x", " : "))


def irregular_by_scan(row: Row) -> Row:
    """Irregular regions have nothing in common but their scan, so each scan gets a colour."""
    return row | {"shape": f"{IRREGULAR}: {row['scan']}"} if row["shape"] == IRREGULAR else row


@topic(
    "regions",
    "Entropies of regions",
    needs="kind: entropy",
    sketch="regions",
    columns=(Column("shape", label=shape_label), Column("area", r"\mathrm{area}", is_whole=True)),
)
def regions(survey: Survey) -> Rows:
    """A box's size is the geometric mean of its sides. Nested regions share legs, so their errors are correlated."""
    by_family = {family_of(family[0]): (boxes, fit) for family, boxes, fit in fits(survey)}
    for point, found in survey.entropies.items():
        if point.kind != "entropy":
            continue
        row = survey.row(point, **geometry(point), H=found.get("H"))
        if "H" in found and row["area"]:
            row["H_per_area"] = found["H"] / row["area"]
        if "H" in found and family_of(point) in by_family:
            boxes, fit = by_family[family_of(point)]
            if size(boxes[0]) <= row["size"] <= size(boxes[-1]):
                row["fit"] = fitted(fit.at(terms(point.leg.region)), fit["corner"])
        if "dH" in found:
            row["dH"] = found["dH"]
        yield row if "H" in row or "dH" in row else row | UNFINISHED


@topic(
    "region_fit",
    "Area, corner and constant terms",
    needs="kind: entropy for similar boxes that do not span the lattice, in three or more sizes (four in d = 4)",
    gaps=fit_gaps,
    regular_only="entropy",
    broken=if_warned_of(NOT_CRITICAL),
    gives="per_area per_edge corner constant inverse central_charge",
)
def region_fit(survey: Survey) -> Rows:
    """The fit is H = per_area · area + 2^(d−1) corner · log(size) + constant + inverse/size, with the full covariance.
    In d = 4 the edges add a term. In d = 2 the size is the chord, the area is part of the constant, and `corner` gives
    the `central_charge`. The systematic error is the change with the range and with one more term.
    """
    for family, boxes, fit in fits(survey):
        row = survey.shared_row(
            family, *REGIONS, shape=shape(boxes[0]), smallest=size(boxes[0]), largest=size(boxes[-1])
        )
        row |= fit.coefficients
        if family[0].lattice.d == 2:
            row["central_charge"] = 12 / (1 + 1 / family[0].replicas) * fit["corner"]
        yield row | fit.quality


@topic(
    "mutual_information",
    "Mutual information",
    needs="kind: entropy with other",
    columns=(Column("pair", label=lambda text: text.replace("x", "×")),),
    gives="H H_other H_union",
)
def mutual_information(survey: Survey) -> Rows:
    """The distance is that between the nearest sites of the two regions, and is 1 if they touch."""
    for point, found in survey.entropies.items():
        if point.region and point.other and "I" in found:
            pair = " and ".join(outline(each, point.lattice.open) for each in (point.region, point.other))
            entropies = {name: found.get(name) for name in ("I", "H", "H_other", "H_union")}
            yield survey.row(point, pair=pair, distance=point.distance, **entropies)


ENTROPY = Axis("$H_{<r>}$", Trace("H"), Trace("fit", "fit", "line")), Axis("$H_{<r>}$ / area", Trace("H_per_area"))
MUTUAL = Axis("$I_{<r>}$", Trace("I"), log=True)
BOTH = "region", "other"
PLOTS = (
    Plot("entropy_size", "regions", "size", ENTROPY, "shape", free=BOTH, fewest=2, relabel=irregular_by_scan),
    Plot("mutual_information", "mutual_information", "distance", (MUTUAL,), colour="pair", free=BOTH),
)
