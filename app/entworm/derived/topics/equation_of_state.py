"""The equation of state from entanglement alone, and with it the slope of the von Neumann entropy S.

On the plateau a slab measures P(N_t) - P(r N_t), where P is the pressure above that at T = 0. The limit r → 1 of
∂ℓH_r/V⊥ is then the derivative s = dP/dT, which slabs at neighbouring N_t give with no extrapolation in r.
"""

import math
from collections.abc import Iterator

from entworm.causes import NOT_THERMAL, TOO_SHORT
from entworm.derived.description import Axis, Column, Plot, Trace, if_warned_of, topic
from entworm.derived.fits.pressure_fit import Difference, Pressure, can_fit
from entworm.derived.points.survey import Row, Rows, Survey, apart_from, grouped, plain
from entworm.derived.thermal.finite_size import thermal
from entworm.derived.thermal.scales import scales
from entworm.derived.topics.direct import by_best_route, starts
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

FEWEST = 3  # The entropy needs so many slabs, at two N_t or more.
ROUGH = 0.5  # An entropy with a larger relative error is left out.
NO_SIGNAL = Estimate(math.nan, math.nan, warning=TOO_SHORT("no slab's ∂ℓH is clear of zero"))


def families(survey: Survey) -> Iterator[list[Point]]:
    """Find the slabs that differ only in N_t and r. Two give a pressure if one goes on where the other ends."""
    for family in grouped(survey.grand_slabs(), lambda point: apart_from(point, "nt", "replicas")).values():
        family.sort(key=lambda point: (point.nt, point.replicas))
        if len(family) >= FEWEST or family[-1].nt == family[0].replicas * family[0].nt:
            yield family


def difference(nt: int, colder: int, s_r: Estimate) -> Difference:
    """Undo the division in s_r = [P(T) - P(T/r)] / (T - T/r)."""
    return Difference(nt, colder, (1 / nt - 1 / colder) * s_r)


def differences(survey: Survey, family: list[Point], name: str) -> list[Difference]:
    """`dH` gives those of the pressure, and `dmu_dH` those of the density."""
    perp = family[0].lattice.perp
    return [difference(slab.nt, slab.replicas * slab.nt, thermal(survey, slab, name) / perp) for slab in family]


def plain_differences(survey: Survey, slab: Point) -> Iterator[Difference]:
    """Give the difference in pressure between each N_t and the next that the direct test reaches."""
    nts = sorted({start.nt for start in starts(survey, plain(slab))})
    for place, nt in enumerate(nts):
        for colder in nts[place + 1 :]:
            if s_r := by_best_route(survey, plain(slab, nt=nt), colder):
                yield difference(nt, colder, s_r)
                break


def states(data: list[Difference], mu: float = 0.0, of_density: list[Difference] | None = None) -> dict[int, Row]:
    """Give p at each N_t of the data, and s and ε where they are known."""
    nts = sorted({each.nt for each in data})
    if not can_fit(data):
        return {nt: {"p": NO_SIGNAL} for nt in nts}
    fit, found = Pressure(data), {}
    densities = fit.densities([each.value for each in of_density]) if of_density else {}
    for nt in nts:
        p, s, energy = fit.at(nt).values()
        found[nt] = {"p": p}
        if len(data) >= FEWEST and len(nts) > 1 and s.total_error < ROUGH * s.value:
            found[nt]["s"] = s
            if densities or not mu:
                found[nt]["epsilon"] = energy + mu * densities[nt] if mu else energy
    return found


def from_slabs(survey: Survey, family: tuple[Point, ...]) -> dict[int, Row]:
    mu = family[0].mu
    has_density = mu and all("dmu_dH" in survey.best[slab] for slab in family)
    of_density = differences(survey, list(family), "dmu_dH") if has_density else None
    return states(differences(survey, list(family), "dH"), mu, of_density)


def with_scaled(slab: Point, columns: Row) -> Row:
    """Put each column beside its value in units of T."""
    d, both = slab.lattice.d, Row()
    for name, value in columns.items():
        both |= {name: value, f"{name}_scaled": slab.nt ** (d if name in ("p", "epsilon") else d - 1) * value}
    return both


@topic(
    "equation_of_state",
    "Equation of state, and the von Neumann entropy",
    needs="kind: renyi at nt and r·nt for the pressure; for s and ε, any three pairs of nt and replicas",
    regular_only="renyi",
    columns=(Column("T", "T"),),
    broken=if_warned_of(NOT_THERMAL),
    gives="p s epsilon coldest_nt",
)
def equation_of_state(survey: Survey) -> Rows:
    """One fit to ∂ℓH_r at all N_t and r gives the pressure, entropy and energy above T = 0. This s is the thermal
    entropy density, and the slope ∂ℓS/V⊥ of the von Neumann entropy S. Every H_r, s_r and ∂ℓH on this page is a Rényi
    entropy instead. The systematic errors hold what the fit leaves open, and the slab's finite width. Columns that end
    in `_scaled` are in units of T.
    """
    for family in families(survey):
        found = survey.remembered(from_slabs, survey, tuple(family))
        for slab in family if len(family) >= FEWEST else family[:1]:
            columns = with_scaled(slab, found[slab.nt]) | scales(survey, slab)
            yield survey.row(slab, T=1 / slab.nt, coldest_nt=family[-1].nt, **columns)


@topic(
    "von_neumann",
    "The test of ∂ℓS/V⊥ = s",
    needs="the same as the equation of state, and the paths of the direct test at four or more nt",
    checked_over=("nt", "replicas"),
    failure="The test needs ξ ≪ ℓ and a fine grid in κ. Take a wider slab, or add κ where the slope is steep.",
    regular_only="renyi",
    gives="s s_plain s_r",
)
def von_neumann(survey: Survey) -> Rows:
    """The slope of the von Neumann entropy stands beside the thermal entropy density from plain lattices alone, which
    the same fit takes from the direct test. The Rényi entropy's s_r, for the fewest replicas, is much smaller.
    """
    for family in families(survey):
        direct = states(list(plain_differences(survey, family[0])))
        if not any("s" in direct.get(slab.nt, {}) for slab in family):
            continue
        entangled = survey.remembered(from_slabs, survey, tuple(family))
        for slab, *_ in grouped(family, lambda point: point.nt).values():
            found = {"s": entangled[slab.nt].get("s"), "s_plain": direct.get(slab.nt, {}).get("s")}
            columns = {name: each for name, each in found.items() if each} | {"s_r": thermal(survey, slab, "s_r")}
            gap = columns["s"] - columns["s_plain"] if all(found.values()) else None
            yield survey.row(slab, T=1 / slab.nt, **with_scaled(slab, columns), difference=gap, **scales(survey, slab))


LABELS = {"p_scaled": "$p/T^{<d>}$", "s_scaled": "$s/T^{<d-1>}$", "epsilon_scaled": r"$\epsilon/T^{<d>}$"}
AXES = tuple(Axis(label, Trace(column)) for column, label in LABELS.items())
ENTROPIES = Axis(
    "entropy density$/T^{<d-1>}$",
    Trace("s_scaled", r"$\partial_\ell S/V_\perp$, von Neumann"),
    Trace("s_plain_scaled", "$s$, plain lattices", "band"),
    Trace("s_r_scaled", r"$\partial_\ell H_{<r>}/V_\perp$, Rényi"),
)
T = ("T_over_m0", "T")
PLOTS = (
    Plot("equation_of_state", "equation_of_state", "nt", AXES, colour="mu", x=T, free=("replicas",)),
    Plot("von_neumann", "von_neumann", "nt", (ENTROPIES,), panels=("mu",), x=T),
)
