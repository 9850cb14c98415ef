"""The entropic c-function of slabs, and its universal limit at a critical point in d = 3."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from entworm.causes import NOT_CRITICAL
from entworm.derived.description import Axis, Column, Plot, Trace, critical_topic, fitted, topic
from entworm.derived.fits.result import Fit
from entworm.derived.fits.slab_fit import MOST_TERMS, Slab, slab_fit
from entworm.derived.points.critical_models import CRITICAL, free_mass, why_not_critical
from entworm.derived.points.survey import Row, Rows, Survey
from entworm.derived.topics.regions import extent_warnings
from entworm.physics.parameters import space_text
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

WIDEST = 0.22  # A slab that is wider than this fraction of the shortest extent needs more terms than the fit has.
FEWEST = 3  # The fit needs so many sizes, and so many widths.
FREE_MASS = 0.5, 2.0  # Outside this range of m N_x, a free field has a zero mode or a gap that the fit lacks.


def c_of(survey: Survey, point: Point) -> Estimate:
    """Give the c-function. It counts both boundaries, so in d = 3 it tends to the κ_r of H = a L - κ_r L/ℓ."""
    return (point.ell + 0.5) ** len(point.space) / point.lattice.perp * survey.best[point]["dH"]


def is_thermal(row: Row) -> str:
    return "the slabs are so wide against N_t that ∂ℓH is mostly thermal" if row["ell_mid"] > row["nt"] / 4 else ""


def scaled_mass(point: Point) -> float:
    return float(f"{free_mass(point) * point.space[0]:.3g}")


def families(survey: Survey) -> Iterator[list[Point]]:
    """Find the narrow slabs of one model on lattices of one shape. A free field's mass must scale as 1/N_x."""
    groups = defaultdict(list)
    for point in survey.having("dH"):
        sides = (*point.space, point.nt)
        in_vacuum = may_be_critical(point) and not point.mu and point.charge is None
        if in_vacuum and 1 < point.ell + 0.5 <= WIDEST * min(sides) and survey.best[point]["dH"].error:
            model = point.model if point.model.lam else (point.model.N, scaled_mass(point))
            groups[model, point.replicas, *(Fraction(side, sides[0]) for side in sides)].append(point)
    yield from (sorted(group, key=lambda point: (point.nt, point.ell)) for group in groups.values())


def may_be_critical(point: Point) -> bool:
    return point.lattice.d == 3 and not any(point.model.sources)


def suffices(family: list[Point]) -> bool:
    sizes, widths = {point.nt for point in family}, {point.ell for point in family}
    return len(family) > MOST_TERMS and min(len(sizes), len(widths)) >= FEWEST


def energy_dimension(point: Point) -> float:
    """Give Δ = 3 - 1/ν. For an N beyond the table it is taken to first order in 1/N."""
    N = point.model.N
    if not point.model.lam:
        return 1.0
    return 3 - 1 / CRITICAL[N][1] if N in CRITICAL else 2 - 32 / (3 * math.pi**2 * N)


def off_critical(largest: Point) -> str:
    if largest.model.lam:
        return why_not_critical(largest)
    (least, most), mass = FREE_MASS, scaled_mass(largest)
    if least <= mass <= most:
        return ""
    return NOT_CRITICAL(f"a free field needs m N_x from {least:g} to {most:g}, not {mass:g}")


def fits(survey: Survey) -> Iterator[tuple[list[Point], Fit]]:
    for family in filter(suffices, families(survey)):
        slabs = [Slab(point.ell + 0.5, point.space[0], c_of(survey, point)) for point in family]
        yield family, slab_fit(slabs, energy_dimension(family[0])).with_warning(off_critical(family[-1]))


def gaps(survey: Survey) -> Iterator[str]:
    for family in families(survey):
        if not suffices(family) and not off_critical(family[-1]):
            first = family[0]
            lattices = f"N = {first.model.N} on lattices like {space_text(first.space)}, nt = {first.nt}"
            yield f"{lattices}: {MOST_TERMS + 1} slabs in {FEWEST} widths and {FEWEST} sizes"


@topic("c_function", "Entropic c-function", needs="kind: renyi", broken=is_thermal, regular_only="renyi")
def c_function(survey: Survey) -> Rows:
    """The c-function is (ℓ + ½)^(d−1) ∂ℓH/V⊥. At a critical point it tends to a universal constant, once ℓ is large
    against the lattice spacing and small against every extent.
    """
    for point in survey.having("dH"):
        width = point.ell + 0.5
        c = c_of(survey, point).with_warning(*extent_warnings(point, width, point.space))
        yield survey.row(point, ell_mid=width, c=c)


@critical_topic(
    "slab_coefficient",
    "The universal slab coefficient",
    needs="kind: renyi in d = 3 at μ = 0, on lattices of one shape: seven slabs in three widths and three sizes, "
    "each at most 0.22 of the shortest extent",
    gaps=gaps,
    possible=may_be_critical,
    gives="coefficient unconstrained",
)
def slab_coefficient(survey: Survey) -> Rows:
    """At a critical point in d = 3, a wide slab on an infinite lattice has H = a L − κ_r L/ℓ, and this is its κ_r.
    Its errors assume that c nears that limit as 1/ℓ^0.8 or faster. `unconstrained` repeats it.
    """
    for family, fit in fits(survey):
        sizes, widest = len({point.nt for point in family}), max(point.ell for point in family)
        limits = dict.fromkeys(("coefficient", "unconstrained"), fit["coefficient"])  # Both columns are released.
        yield survey.shared_row(family, "ell", sizes=sizes, widest=widest, **limits, **fit.quality)


@critical_topic(
    "slab_limit",
    "The approach to the slab coefficient",
    needs="the same as the slab coefficient",
    columns=(Column("inverse_width", r"1/(\ell + 1/2)"),),
    possible=may_be_critical,
)
def slab_limit(survey: Survey) -> Rows:
    """The c-function is shown as measured, and without the fitted effect of the finite lattice or that fit's error."""
    for family, fit in fits(survey):
        for point, leading, torus in zip(family, fit.leading, fit.corrections, strict=True):
            c = c_of(survey, point).with_warning(off_critical(family[-1]))
            curve = fitted(leading, fit["coefficient"])
            yield survey.row(point, inverse_width=1 / (point.ell + 0.5), c=c, c_infinite=c - torus, fit=curve)


C_AXIS = Axis(r"$(\ell + 1/2)^{<d-1>}\,\partial_\ell H_{<r>}/V_\perp$", Trace("c"))
APPROACH = Axis("$c$", Trace("c")), Axis("$c$ on an infinite lattice", Trace("c_infinite"), Trace("fit", "fit", "line"))
PLOTS = (
    Plot("c_function", "c_function", "ell", (C_AXIS,), colour="nt", panels=("mu",), x=("ell_mid",), fewest=2),
    Plot("slab_limit", "slab_limit", "ell", APPROACH, colour="nt", x=("inverse_width",), free=("space",)),
)
