"""The entropic c-function of slabs, and its universal limit at a critical point in d = 3."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from entworm.causes import NOT_CRITICAL
from entworm.derived.description import Axis, Plot, Topic, Trace
from entworm.derived.fits.slab_fit import MOST_TERMS, Slab, SlabFit, slab_fit
from entworm.derived.points.critical_models import CRITICAL, UNCHECKED, free_mass
from entworm.derived.points.survey import Row, Survey, extents
from entworm.derived.sheets import summary
from entworm.derived.topics.regions import extent_warnings
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

WIDEST = 0.22  # of the shortest extent; beyond it the torus needs more terms than the fit has
FEWEST = 3  # sizes, and widths
FREE_MASS = 0.5, 2.0  # in units of 1/N_x; the fit takes up neither the zero mode of a lighter field nor a larger gap
NEAR = 5e-6  # to κ_c


def c_of(survey: Survey, point: Point) -> Estimate:
    """Both boundaries of the slab count, so in d = 3 it tends to the κ_r of H = a L - κ_r L/ℓ."""
    return (point.ell + 0.5) ** len(point.space) / point.lattice.perp * survey.best[point]["dH"]


def c_function(survey: Survey) -> Iterator[Row]:
    for point in survey.having("dH"):
        width = point.ell + 0.5
        c = c_of(survey, point).with_warning(*extent_warnings(point, width, point.space))
        yield survey.row(point, ell_mid=width, c=c)


def scaled_mass(point: Point) -> float:
    return float(f"{free_mass(point) * point.space[0]:.3g}")


def families(survey: Survey) -> Iterator[list[Point]]:
    """The narrow slabs of one model on lattices of one shape, smallest first. A free field's mass scales as 1/N_x."""
    groups = defaultdict(list)
    for point in survey.having("dH"):
        sides = (*point.space, point.nt)
        at_rest = len(sides) == 3 and not (point.mu or any(point.model.sources)) and point.charge is None
        if at_rest and 1 < point.ell + 0.5 <= WIDEST * min(sides) and survey.best[point]["dH"].error:
            model = point.model if point.model.lam else (point.model.N, scaled_mass(point))
            groups[model, point.replicas, *(Fraction(side, sides[0]) for side in sides)].append(point)
    yield from (sorted(group, key=lambda point: (point.nt, point.ell)) for group in groups.values())


def suffices(family: list[Point]) -> bool:
    sizes, widths = ({getattr(point, name) for point in family} for name in ("nt", "ell"))
    return len(family) > MOST_TERMS and min(len(sizes), len(widths)) >= FEWEST


def energy_dimension(point: Point) -> float:
    """Δ = 3 - 1/ν; beyond the table, to first order in 1/N."""
    N = point.model.N
    return 1.0 if not point.model.lam else 3 - 1 / CRITICAL[N][1] if N in CRITICAL else 2 - 32 / (3 * math.pi**2 * N)


def off_critical(family: list[Point]) -> str:
    model = family[0].model
    if not model.lam:
        (least, most), mass = FREE_MASS, scaled_mass(family[0])
        return (
            ""
            if least <= mass <= most
            else NOT_CRITICAL(f"a free field needs m N_x from {least:g} to {most:g}, not {mass:g}")
        )
    known = not model.is_linear and model.N in CRITICAL and abs(model.kappa - CRITICAL[model.N][0]) < NEAR
    return "" if known else UNCHECKED


def fits(survey: Survey) -> Iterator[tuple[list[Point], SlabFit]]:
    for family in filter(suffices, families(survey)):
        slabs = [Slab(point.ell + 0.5, point.space[0], c_of(survey, point)) for point in family]
        yield family, slab_fit(slabs, energy_dimension(family[0]))


def slab_coefficient(survey: Survey) -> Iterator[Row]:
    for family, fit in fits(survey):
        where = {name: cell for name, cell in survey.row(family[-1]).items() if name != "ell"}
        yield where | {
            "scan": " + ".join(dict.fromkeys(scan for point in family for scan in survey.scans[point])),
            "sizes": len({point.nt for point in family}),
            "widest": max(point.ell for point in family),
            "coefficient": fit.kappa.with_warning(off_critical(family)),
            "unconstrained": fit.unconstrained,
            "chi2": fit.best.chi2,
            "dof": fit.dof,
            "p_value": fit.p_value,
        }


def slab_limit(survey: Survey) -> Iterator[Row]:
    """The data of each fit, less the torus's terms of its best form. Their errors leave those of the fit out."""
    for family, fit in fits(survey):
        for point, infinite, torus in zip(family, fit.best.infinite, fit.best.torus, strict=True):
            c = c_of(survey, point).with_warning(off_critical(family))
            columns = {"c": c, "c_infinite": c - Estimate(float(torus)), "fit": float(infinite)}
            columns |= {"fit_warning": summary(fit.kappa.warnings) or None}
            yield survey.row(point, inverse_width=1 / (point.ell + 0.5), **columns)


def gaps(survey: Survey) -> Iterator[str]:
    for family in families(survey):
        if not suffices(family) and not off_critical(family):
            first = family[0]
            yield (
                f"N = {first.model.N} on lattices like {extents(first.space)}, nt = {first.nt}: {MOST_TERMS + 1} slabs "
                f"in {FEWEST} widths and {FEWEST} sizes"
            )


def may_be_critical(point: Point) -> bool:
    return len(point.space) == 2 and not any(point.model.sources)


TOPICS = (
    Topic(
        "c_function",
        "Entropic c-function",
        c_function,
        "(ℓ + ½)^(d−1) ∂ℓH/V⊥. At a critical point it tends to a universal constant, once ℓ is large against the "
        "lattice spacing and small against every extent.",
        "kind: renyi",
        regular_only="renyi",
    ),
    Topic(
        "slab_coefficient",
        "The universal slab coefficient",
        slab_coefficient,
        "The κ_r of H = a L − κ_r L/ℓ at a critical point in d = 3: the c-function of a wide slab on an infinite "
        "lattice. `unconstrained` assumes less about narrow slabs, and has a larger error.",
        "kind: renyi in d = 3 at μ = 0, on lattices of one shape: seven slabs in three widths and three sizes, "
        "each at most 0.22 of the shortest extent",
        gaps=gaps,
        regular_only="renyi",
        possible=may_be_critical,
    ),
    Topic(
        "slab_limit",
        "The approach to the slab coefficient",
        slab_limit,
        "The c-function as measured, and with the fitted effect of the finite lattice removed.",
        "the same as the slab coefficient",
        regular_only="renyi",
        possible=may_be_critical,
    ),
)
C_AXIS = Axis(r"$(\ell + 1/2)^{<d-1>}\,\partial_\ell H_{<r>}/V_\perp$", Trace("c"))
APPROACH = Axis("$c$", Trace("c")), Axis("$c$ on an infinite lattice", Trace("c_infinite"), Trace("fit", "fit", "line"))
PLOTS = (
    Plot("c_function", "c_function", "ell", (C_AXIS,), colour="nt", panels=("mu",), x=("ell_mid",), fewest=2),
    Plot("slab_limit", "slab_limit", "ell", APPROACH, colour="nt", x=("inverse_width",), free=("space",)),
)
