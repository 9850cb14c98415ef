"""The equation of state from entanglement alone. Pressure, charge and energy are counted from their values at T = 0."""

from collections.abc import Iterator
from dataclasses import replace

from entworm.derived.scales import BEYOND, ONE, rest_masses, scales
from entworm.derived.survey import Row, Survey, series
from entworm.physics.point import Point
from entworm.statistics.interpolation import FEWEST_NODES, Curve
from entworm.statistics.quantity import Quantity, combine


def ladder(top: Point, run: list[Point]) -> list[Point]:
    """The points at nt, r·nt, r²·nt, ..., as far as they go."""
    return [top, *ladder(replace(top, nt=top.replicas * top.nt), run)] if top in run else []


def above_vacuum(survey: Survey, rungs: list[Point], name: str) -> Quantity:
    """Sum p(T) - p(T/r) = s_r T (1 - 1/r) down the ladder; with `dmu_dH` for `dH`, the same for n.

    The entropy grows with T, so the pressure below the last rung lies between 0 and s_r T/r of that rung. That bound,
    with s_r raised by its error, is the systematic error. For n it is an estimate and no bound.
    """
    r, perp = rungs[0].replicas, rungs[0].lattice.perp
    terms = [survey.best[point][name] for point in rungs]
    total = combine([(1 - 1 / r) / (perp * point.nt) for point in rungs], terms)
    return total.doubted(systematic=(abs(terms[-1].value) + terms[-1].error) / (perp * r * rungs[-1].nt))


def equation_of_state(survey: Survey) -> Iterator[Row]:
    """Columns that end in `_scaled` are in units of T."""
    masses = rest_masses(survey)
    for run in series(survey.slabs("dmu_dH"), "nt", fewest=2):
        d = run[0].lattice.d
        ladders = {point: rungs for point in run if len(rungs := ladder(point, run)) > 1}
        scaled = {point.nt: point.nt**d * above_vacuum(survey, rungs, "dH") for point, rungs in ladders.items()}
        # log(p/T^d) is nearly linear in nt, with a mass gap or without, so that is what is differentiated.
        logs = {float(nt): p.log() for nt, p in scaled.items() if p.value > 0 and p.is_clear_of_zero}
        for point, rungs in ladders.items():
            nt, units = point.nt, scales(point, masses)
            p = scaled[nt].doubted(f"{BEYOND}: ∂ℓH may not be thermal" if units.get("regime") == BEYOND else "")
            columns = {"p": nt**-d * p, "p_scaled": p}
            if nt in logs and len(logs) >= FEWEST_NODES:
                power = Quantity(d) - nt * Curve(logs).derivative(nt)  # d log p / d log T
                charge = nt**d * above_vacuum(survey, rungs, "dmu_dH")
                s, energy = p * power, p * (power - ONE) + point.mu * charge
                columns |= {"s": nt ** (1 - d) * s, "s_scaled": s, "epsilon": nt**-d * energy, "epsilon_scaled": energy}
            yield survey.row(point, T=1 / nt, coldest_nt=rungs[-1].nt, **columns, **units)
