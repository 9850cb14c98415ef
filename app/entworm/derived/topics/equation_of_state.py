"""The equation of state from entanglement alone. Pressure, charge and energy are counted from their values at T = 0."""

import math

from entworm.causes import NOT_THERMAL
from entworm.derived.description import Axis, Column, Plot, Trace, if_warned_of, topic
from entworm.derived.points.survey import Rows, Survey, series
from entworm.derived.thermal.finite_size import thermal
from entworm.derived.thermal.scales import scales
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate, combine
from entworm.statistics.interpolation import FEWEST_NODES, Curve


def cooling(hottest: Point, run: list[Point]) -> list[Point]:
    """Give the points at nt, r·nt, r²·nt, ..., as far as they go."""
    colder = [point for point in run if point.nt == hottest.replicas * hottest.nt]
    return [hottest, *(cooling(colder[0], run) if colder else [])]


def above_vacuum(survey: Survey, points: list[Point], name: str) -> Estimate:
    """Sum p(T) - p(T/r) = s_r T (1 - 1/r) over ever colder points. With `dmu_dH` in place of `dH`, that gives n.

    The entropy grows with T, so the pressure below the coldest point lies between 0 and s_r T/r of that point. That
    bound, with s_r raised by its errors, is a systematic error. For n it is an estimate and no bound.
    """
    r, perp = points[0].replicas, points[0].lattice.perp
    terms = [thermal(survey, point, name) for point in points]
    total = combine([(1 - 1 / r) / (perp * point.nt) for point in points], terms)
    most = abs(terms[-1].value) + terms[-1].error + terms[-1].systematic
    return total.with_systematic(most / (perp * r * points[-1].nt), (points[-1], name))


def exponent(logs: dict[float, Estimate], nt: int, d: int) -> Estimate:
    """Give d log p / d log T, from log(p/T^d) against nt.

    That may be curved as much as (d - 1) log nt, even where the nodes happen to lie on a line. So the error that the
    grid makes of this logarithm is added.
    """
    unit = nt * Curve({x: Estimate(math.log(x)) for x in logs}).derivative(nt).value
    return (d - nt * Curve(logs).derivative(nt)).with_systematic((d - 1) * abs(unit - 1))


@topic(
    "equation_of_state",
    "Equation of state",
    needs="kind: renyi at nt and r·nt for the pressure, and three such pairs for s and ε",
    regular_only="renyi",
    columns=(Column("T", "T"),),
    broken=if_warned_of(NOT_THERMAL),
    gives="p s epsilon coldest_nt",
)
def equation_of_state(survey: Survey) -> Rows:
    """∂ℓH at nt, r·nt, …, `coldest_nt` gives the pressure, entropy and energy above T = 0. The pressure's systematic
    error bounds the omitted colder terms and the slab's finite width. Those of s and ε add the grid's error. Columns
    that end in `_scaled` are in units of T.
    """
    for run in series(survey.grand_slabs(), "nt", fewest=2):
        d = run[0].lattice.d
        sums = {point: colder for point in run if len(colder := cooling(point, run)) > 1}
        scaled = {point.nt: point.nt**d * above_vacuum(survey, colder, "dH") for point, colder in sums.items()}
        # log(p/T^d) is nearly linear in nt, with a mass gap or without, so that is what is differentiated.
        logs = {float(nt): p.log() for nt, p in scaled.items() if p.value > 0 and p.is_clear_of_zero}
        for point, colder in sums.items():
            nt, p = point.nt, scaled[point.nt]
            columns = {"p": nt**-d * p, "p_scaled": p}
            if nt in logs and len(logs) >= FEWEST_NODES:
                power = exponent(logs, nt, d)
                s, energy = p * power, p * (power - 1)
                columns |= {"s": nt ** (1 - d) * s, "s_scaled": s}
                knows_density = all("dmu_dH" in survey.best[each] for each in colder)
                if point.mu and knows_density:
                    energy += point.mu * nt**d * above_vacuum(survey, colder, "dmu_dH")
                if knows_density or not point.mu:
                    columns |= {"epsilon": nt**-d * energy, "epsilon_scaled": energy}
            yield survey.row(point, T=1 / nt, coldest_nt=colder[-1].nt, **columns, **scales(survey, point))


LABELS = {"p_scaled": "$p/T^{<d>}$", "s_scaled": "$s/T^{<d-1>}$", "epsilon_scaled": r"$\epsilon/T^{<d>}$"}
AXES = tuple(Axis(label, Trace(column)) for column, label in LABELS.items())
PLOTS = (Plot("equation_of_state", "equation_of_state", "nt", AXES, colour="mu", x=("T_over_m0", "T")),)
