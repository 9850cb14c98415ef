"""∂ℓH, its μ derivative and n as continuous functions of μ, and the peak of ∂ℓH."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from entworm.causes import COARSE_GRID, DOUBTFUL_PEAK
from entworm.derived.description import DH, MIXED, Axis, Plot, Topic, Trace, has_charge
from entworm.derived.mu_scans.curves import Scan, Values
from entworm.derived.points.survey import Row, Survey, apart_from, series
from entworm.derived.sheets import summary
from entworm.physics.parts import leg_sums
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate, combine

BETWEEN = 3  # rows between neighbouring points
COLUMNS = ("dH", "dH_error", "dmu_dH", "dmu_dH_error", "n", "n_error")
RIVAL = 2  # errors; another maximum that is not lower by more could be the peak


def scans(survey: Survey) -> Iterator[tuple[Point, list[float]]]:
    """A point of each scan in μ, with the μ of its rows."""
    points = [p for p, found in (survey.best | survey.entropies).items() if found.keys() & {"dH", "n", "H", "R", "G"}]
    for run in series(points, "mu", fewest=2):
        steps = (np.linspace(a.mu, b.mu, BETWEEN + 2)[1:-1] for a, b in pairwise(run))
        yield run[0], sorted([point.mu for point in run] + [round(float(mu), 12) for step in steps for mu in step])


def curve(survey: Survey, point: Point, mus: list[float]) -> dict[float, Values | str]:
    """At each μ the values, or why there are none. An entropy is the sum of its legs' curves."""
    sums = leg_sums(point) if point.is_sum else {}
    legs = {leg: Scan(survey, leg) for weights in sums.values() for leg in weights} or {point: Scan(survey, point)}
    found = {leg: scan.at(mus) for leg, scan in legs.items()}

    def at(mu: float) -> Values | str:
        if lacking := [scan for leg, scan in legs.items() if mu not in found[leg]]:
            return lacking[0].gap(mu)
        wanted = {name: (weights, "dH") for name, weights in sums.items()}
        wanted |= {"dmu_dH": (sums["dH"], "dmu_dH")} if "dH" in sums else {}
        return {
            name: combine(weights.values(), (found[leg][mu][its] for leg in weights))
            for name, (weights, its) in wanted.items()
            if all(its in found[leg][mu] for leg in weights)
        } or found[point][mu]

    return {mu: at(mu) for mu in mus}


def where(survey: Survey, point: Point) -> Row:
    """The columns that all rows of the point's scan share."""
    members = [each for each in survey.scans if apart_from(each, "mu") == apart_from(point, "mu")]
    row = {name: cell for name, cell in survey.row(point).items() if name not in ("scan", "mu")}
    names = dict.fromkeys(scan for each in members for scan in survey.scans[each])
    return {"scan": " + ".join(names), "kind": point.kind, **row}


def curves(survey: Survey) -> Iterator[Row]:
    for point, mus in scans(survey):
        shared = where(survey, point)
        for mu, values in curve(survey, point, mus).items():
            cells: Row = {"warning": values} if isinstance(values, str) else dict(values)
            empty = dict.fromkeys(name for name in COLUMNS if name.removesuffix("_error") not in cells)
            ordered = [*(name for name in COLUMNS if name in empty or name in cells), *cells]
            yield shared | {"mu": mu} | {name: cells.get(name) for name in ordered} | own(survey, point, mu)


def own(survey: Survey, point: Point, mu: float) -> Row:
    """What the run at this μ gave alone, if there is one."""
    found = (survey.entropies if point.is_sum else survey.best).get(replace(point, mu=mu), {})
    cells: Row = {}
    for name in filter(found.__contains__, ("dH", "dmu_dH", "n", "H", "I", "R", "witness", "G")):
        cells |= {f"{name}_point": found[name].value, f"{name}_point_error": found[name].error}
        cells |= {f"{name}_point_warning": summary(found[name].warnings)} if found[name].warnings else {}
    return cells


def peaks(survey: Survey) -> Iterator[Row]:
    """The highest place at which `dmu_dH` falls through zero."""
    for point, mus in scans(survey):
        if point.leg.length and (not point.is_sum or point.base):
            found = curve(survey, point, mus)
            known = {mu: x for mu, x in found.items() if not isinstance(x, str) and "dmu_dH" in x}
            falls = [
                (a, b)
                for a, b in pairwise(mus)
                if a in known and b in known and known[a]["dmu_dH"].value > 0 >= known[b]["dmu_dH"].value
            ]
            if falls:
                left, right = max(falls, key=lambda step: known[step[0]]["dH"].value)
                yield where(survey, point) | peak(survey, point, known, left, right, len(known) < len(mus))


def peak(survey: Survey, point: Point, known: dict[float, Values], left: float, right: float, has_gaps: bool) -> Row:
    rising, falling = known[left]["dmu_dH"], known[right]["dmu_dH"]
    curvature = (1 / (right - left)) * (falling - rising)
    guess = min(left - rising.value / curvature.value, right)
    there = curve(survey, point, [guess])[guess]
    there = known[left] if isinstance(there, str) else there
    place = Estimate(guess) - (1 / curvature.value) * there["dmu_dH"]

    # Far from the peak, in units of its place's error, the curve must be clearly lower.
    drops = [there["dH"] - x["dH"] for mu, x in known.items() if abs(mu - guess) > max(8 * place.error, right - left)]
    doubts = [
        ""
        if curvature.is_clear_of_zero
        else DOUBTFUL_PEAK("the peak is too flat for its errors, so its place is only a guess"),
        DOUBTFUL_PEAK("the curve may be as high elsewhere")
        if any(drop.value < RIVAL * drop.error for drop in drops)
        else "",
        COARSE_GRID("the curve has gaps, where it may be higher") if has_gaps else "",
    ]
    return {"mu_peak": place.with_warning(*doubts), "dH_peak": there["dH"]}


TOPICS = (
    Topic(
        "curves",
        "Continuous curves in μ",
        curves,
        "The points are what each run gave alone. The curve shares their data by reweighting, so its errors are "
        "smaller, and strongly correlated. It has a gap where the points are too far apart for that.",
        "points that differ in μ alone",
        possible=has_charge,
    ),
    Topic(
        "peaks",
        "The peak of ∂ℓH",
        peaks,
        "Where the curve of ∂μ∂ℓH falls through zero, and the height of ∂ℓH there.",
        "kind: renyi on a grid in μ that has no gap at a maximum of ∂ℓH",
        possible=has_charge,
    ),
)
LABELS = {"dH": DH, "n": "$n$", "H": "$H_{<r>}$", "I": "$I_{<r>}$", "R": "$R_{<r>}$", "witness": "witness", "G": "$G$"}
AXES = tuple(Axis(label, Trace(column, style="curve")) for column, label in LABELS.items())
PLOTS = (
    Plot("curves", "curves", "mu", AXES, colour="nt"),
    Plot("curves_slope", "curves", "mu", (Axis(MIXED, Trace("dmu_dH", style="curve")),), panels=("nt",)),
)
