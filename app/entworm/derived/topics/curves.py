"""∂ℓH, its μ derivative and n as continuous functions of μ, and the peak of ∂ℓH."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from entworm.causes import COARSE_GRID, DOUBTFUL_PEAK
from entworm.derived.description import DH, MIXED, Axis, Plot, Trace, has_charge, topic
from entworm.derived.mu_scans.curves import MuScan
from entworm.derived.points.survey import Estimates, Row, Rows, Survey, series
from entworm.physics.parts import leg_sums
from entworm.physics.point import Point
from entworm.statistics.estimate import combine

BETWEEN = 3  # The table has so many rows between neighbouring points.
OBSERVABLES = ("dH", "dmu_dH", "n", "H", "I", "R", "witness", "G")


def scans(survey: Survey) -> Iterator[tuple[list[Point], tuple[float, ...]]]:
    """Give the points of each series in μ, and the μ of its rows."""
    points = [point for point, found in (survey.best | survey.entropies).items() if found.keys() & OBSERVABLES]
    for run in series(points, "mu", fewest=2):
        steps = (np.linspace(a.mu, b.mu, BETWEEN + 2)[1:-1] for a, b in pairwise(run))
        between = [round(float(mu), 12) for step in steps for mu in step]
        yield run, tuple(sorted([point.mu for point in run] + between))


def curve(survey: Survey, point: Point, mus: Sequence[float]) -> dict[float, Row]:
    """Give the estimates at each μ, or a `warning` that says why there are none. A sum adds up its legs' curves."""
    if not point.is_sum:
        scan = MuScan(survey, point)
        found = scan.at(mus)
        return {mu: found.get(mu) or {"warning": scan.gap(mu)} for mu in mus}
    sums = leg_sums(replace(point, witness="witness" in survey.entropies[point]))
    legs = {leg: curve(survey, leg, mus) for leg in dict.fromkeys(leg for counts in sums.values() for leg in counts)}

    def at(mu: float) -> Row:
        if gaps := [its[mu] for its in legs.values() if "warning" in its[mu]]:
            return gaps[0]
        row = {name: combine(counts.values(), (legs[leg][mu]["dH"] for leg in counts)) for name, counts in sums.items()}
        if "dH" in sums and all("dmu_dH" in legs[leg][mu] for leg in sums["dH"]):
            row["dmu_dH"] = combine(sums["dH"].values(), (legs[leg][mu]["dmu_dH"] for leg in sums["dH"]))
        return row

    return {mu: at(mu) for mu in mus}


def shared_columns(survey: Survey, run: list[Point]) -> Row:
    row = survey.shared_row(run, "mu")
    return {"scan": row["scan"], "kind": run[0].kind} | row


def peak(survey: Survey, point: Point, known: dict[float, Estimates], left: float, right: float, has_gaps: bool) -> Row:
    """Locate the zero of `dmu_dH` between two μ, with one step of Newton's method from the linear guess."""
    curvature = (known[right]["dmu_dH"] - known[left]["dmu_dH"]) / (right - left)
    guess = min(left - known[left]["dmu_dH"].value / curvature.value, right)
    there = curve(survey, point, [guess])[guess]
    if "warning" in there:
        there = known[left]
    place = guess - there["dmu_dH"] / curvature.value

    if not curvature.is_clear_of_zero:
        place = place.with_warning(DOUBTFUL_PEAK("the peak is too flat for its errors, so its place is only a guess"))
    # Far from the peak, in units of its place's error, the curve must be lower by two errors.
    drops = (there["dH"] - x["dH"] for mu, x in known.items() if abs(mu - guess) > max(8 * place.error, right - left))
    if any(drop.value < 2 * drop.error for drop in drops):
        place = place.with_warning(DOUBTFUL_PEAK("the curve may be as high elsewhere"))
    if has_gaps:
        place = place.with_warning(COARSE_GRID("the curve has gaps, where it may be higher"))
    return {"mu_peak": place, "dH_peak": there["dH"]}


@topic(
    "curves",
    "Continuous curves in μ",
    needs="points that differ in μ alone",
    always=("mu", "dH", "dH_error", "dmu_dH", "dmu_dH_error", "n", "n_error"),
    possible=has_charge,
    gives="dH_point dmu_dH_point n_point H_point I_point R_point",
)
def curves(survey: Survey) -> Rows:
    """The points, in the columns `NAME_point`, are what each run gave alone. The curve shares their data by
    reweighting, so its errors are smaller, and strongly correlated. It has a gap where the points are too far apart.
    """
    everything = survey.best | survey.entropies
    for run, mus in scans(survey):
        shared = shared_columns(survey, run)
        for mu, values in survey.remembered(curve, survey, run[0], mus).items():
            own = everything.get(replace(run[0], mu=mu), {})
            yield shared | {"mu": mu} | values | {f"{name}_point": own[name] for name in OBSERVABLES if name in own}


@topic(
    "peaks",
    "The peak of ∂ℓH",
    needs="kind: renyi on a grid in μ that has no gap at a maximum of ∂ℓH",
    possible=has_charge,
    gives="mu_peak dH_peak",
)
def peaks(survey: Survey) -> Rows:
    """The peak is the highest place at which the curve of ∂μ∂ℓH falls through zero."""
    for run, mus in scans(survey):
        point = run[0]
        if point.kind != "renyi" and not point.base:
            continue
        whole = survey.remembered(curve, survey, point, mus)
        known = {mu: values for mu, values in whole.items() if "dmu_dH" in values}
        steps = [(a, b) for a, b in pairwise(mus) if a in known and b in known]
        if falls := [(a, b) for a, b in steps if known[a]["dmu_dH"].value > 0 >= known[b]["dmu_dH"].value]:
            left, right = max(falls, key=lambda step: known[step[0]]["dH"].value)
            yield shared_columns(survey, run) | peak(survey, point, known, left, right, len(known) < len(mus))


LABELS = {"dH": DH, "n": "$n$", "H": "$H_{<r>}$", "I": "$I_{<r>}$", "R": "$R_{<r>}$", "witness": "witness", "G": "$G$"}
AXES = tuple(Axis(label, Trace(column, style="curve")) for column, label in LABELS.items())
PLOTS = (
    Plot("curves", "curves", "mu", AXES, colour="nt"),
    Plot("curves_slope", "curves", "mu", (Axis(MIXED, Trace("dmu_dH", style="curve")),), panels=("nt",)),
)
