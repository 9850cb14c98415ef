"""The boundary algorithms side by side."""

from entworm.derived.description import DH_AXIS, Axis, Plot, Trace, has_charge, topic
from entworm.derived.points.survey import Rows, Survey, grouped, physical
from entworm.observables.effort import effort
from entworm.physics.point import Point


def method(point: Point) -> str:
    """Name the algorithm, with any of its settings that are not the default."""
    changed = [name for name in ("p_boundary", "p_plaquette", "thermalise") if name in point.given]
    return " ".join([point.algorithm, *(f"{name}={getattr(point, name):g}" for name in changed)])


@topic(
    "algorithms",
    "Boundary algorithms",
    needs="the same kind: renyi point with two or more algorithms",
    checked_over=("mu", "nt", "ell"),
    possible=has_charge,
    gives="seconds_generalized_worm seconds_boundary_worm seconds_plaquette",
)
def algorithms(survey: Survey) -> Rows:
    """The `cost` is the squared error of ∂ℓH times the CPU seconds, and the `difference` is from the point's best run.
    The other times are those of one attempt.
    """
    for points in grouped((point for point, found in survey.runs.items() if "dH" in found), physical).values():
        if len(points) == 1:
            continue
        best = survey.best[physical(points[0])]["dH"]
        for point in points:
            dh = survey.runs[point]["dH"]
            spent = effort(survey.results[point].totals)
            yield survey.row(
                point,
                algorithm=method(point),
                dH=dh,
                difference=None if dh is best else dh - best,
                acceptance=survey.runs[point].get("acceptance"),
                cost=dh.error**2 * survey.results[point].cpu_seconds,
                **{name: value for name, value in spent.items() if name.startswith("seconds_")},
            )


AXES = DH_AXIS, Axis("acceptance", Trace("acceptance")), Axis("cost (s)", Trace("cost"), log=True)
PLOTS = (Plot("algorithms", "algorithms", "mu", AXES, colour="algorithm", panels=("nt",), dodge=0.025),)
