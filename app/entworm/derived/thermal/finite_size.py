"""A slab's ∂ℓH, or the density of another lattice, stands for a thermal value only up to effects of finite size.

They are estimated from free fields with the measured masses, or from a plateau in ℓ, and become a systematic error.
Where the job allows neither, there is a warning.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from entworm.causes import FINITE_SIZE, NOT_THERMAL, THERMAL_UNCHECKED
from entworm.derived.points.survey import Survey
from entworm.derived.thermal.free_field import FreeFields
from entworm.derived.thermal.plateau import hidden_tail, plateau
from entworm.derived.thermal.scales import BEYOND, excitations, scales
from entworm.physics.parameters import space_text
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

SAFETY = 2  # A free field's effect is multiplied by this, since interactions change its amplitude.
SOFTER = 0.95  # The gap is multiplied by this, since they change it too.
MOST_SCREENING = 2  # No thermal mass is taken to exceed so many times the temperature.
NOTICEABLE = 2  # An effect of more statistical errors than this earns a warning.

Effect = Callable[[FreeFields], float]


@dataclass(frozen=True)
class FiniteSize:
    """This is the cause of a systematic error, with the warning that it earns where it is noticeable."""

    point: Point
    what: str
    warning: str = ""


def free_fields(survey: Survey, point: Point) -> list[FreeFields]:
    """Give free fields with the measured masses, and others as light as the errors allow. Without a gap, give none."""
    if not (found := excitations(survey, point)):
        return []
    (gap, masses), model = found, point.model
    neutral = dict.fromkeys(range(3, model.N + 1), masses.charged) | masses.lighter_neutral
    if model.lam:
        # Particles cross the slab in pairs. But a sourced one can cross alone, like a pair of half the mass.
        sourced = {i: mass for i, mass in masses.neutral.items() if model.sources[i - 1]}
        sourced |= {1: gap} if model.charged_source else {}
        neutral |= {i: 0.5 * mass for i, mass in sourced.items()}

    def fields(size: Callable[[Estimate], float]) -> FreeFields:
        return FreeFields(size(gap) + abs(point.mu), point.mu, tuple(map(size, neutral.values())))

    both = [fields(lambda mass: mass.value), fields(lambda mass: SOFTER * (mass.value - 2 * mass.error))]
    if not all(each.gap > 0 for each in both):
        return []
    excess = screening(survey, point, both[0]) / point.replicas
    return [each.heavier(excess) for each in both]


def screening(survey: Survey, slab: Point, vacuum: FreeFields) -> float:
    """Give the rise of m² at which free fields have no more entropy than the slab. Hot particles repel each other.

    The slab itself is r times colder, so the caller takes an r-th of this.
    """
    model, measured = slab.model, survey.best.get(slab, {}).get("dH")
    if not (model.lam and measured) or model.charged_source:
        return 0.0
    # Only these fields' masses are known for certain, by symmetry. Leaving out the others lowers the answer.
    fields = replace(vacuum, neutral=(vacuum.charged,) * model.sources[2:].count(0))
    s_r = (measured.value + 2 * measured.error) / slab.lattice.perp

    def surplus(excess: float) -> float:
        return fields.heavier(excess).thermal_s_r(slab.space, slab.nt, slab.replicas) - s_r

    most = (MOST_SCREENING / slab.nt) ** 2
    if surplus(0) <= 0 or not measured.is_clear_of_zero:
        return 0.0
    return most if surplus(most) > 0 else brentq(surplus, 0, most, rtol=1e-3)


def mu_slope(effect: Effect) -> Effect:
    """Give the derivative of an effect with respect to μ."""

    def slope(fields: FreeFields) -> float:
        step = 0.01 * fields.gap
        return (effect(fields.at(fields.mu + step)) - effect(fields.at(fields.mu - step))) / (2 * step)

    return slope


def free_estimate(survey: Survey, point: Point, effect: Effect) -> Estimate:
    """Give the size of an effect, or infinity without masses. It has their warnings, since it rests on them."""
    if not (fields := free_fields(survey, point)) or not (found := excitations(survey, point)):
        return Estimate(math.inf)
    warnings = [each for mass in (found[0], *found[1].lighter_neutral.values()) for each in mass.warnings]
    return Estimate(SAFETY * max(abs(effect(each)) for each in fields), warnings=warnings)


def why_unchecked(survey: Survey, point: Point) -> str:
    if excitations(survey, point):
        return "the masses show no gap, as in the condensed phase"
    if point.model.charged_source and point.mu:
        return "a charged source needs masses at this μ"
    return "the job has no m₀"


def thermal(survey: Survey, slab: Point, name: str) -> Estimate:
    """Give the slab's `dH`, `s_r` or `dmu_dH` as an estimate of its value in the limit of wide regions."""
    measured = survey.best[slab][name]
    if name == "dmu_dH" and not slab.mu:
        return measured  # It is zero at any width, by charge conjugation.
    if slab.charge is not None:
        return measured.with_warning(
            NOT_THERMAL("∂ℓH is not thermal at a fixed charge, which ties the region's charge to the rest")
        )

    def tail(fields: FreeFields) -> float:
        return (1 if name == "s_r" else slab.lattice.perp) * fields.tail(slab.space, slab.nt, slab.replicas, slab.ell)

    from_masses = free_estimate(survey, slab, mu_slope(tail) if name == "dmu_dH" else tail)
    from_scan = hidden_tail(plateau(survey.along_ell(slab, name)), slab)
    if from_scan < from_masses.value:
        return measured.with_systematic(from_scan, FiniteSize(slab, name))
    beyond = f"{BEYOND}: " if scales(survey, slab)["regime"] == BEYOND else ""
    if from_masses.value < math.inf:
        warning = NOT_THERMAL(f"{beyond}∂ℓH may not be thermal at ℓ={slab.ell}: the slab's boundaries feel each other")
        bounded = measured.with_systematic(from_masses.value, FiniteSize(slab, name, warning))
        return bounded.with_warning(*from_masses.warnings)
    reason = f"{why_unchecked(survey, slab)}, and no plateau in ℓ spans this point"
    return measured.with_warning(THERMAL_UNCHECKED(f"{beyond}regime unchecked, so ∂ℓH may not be thermal: {reason}"))


def borrowed(survey: Survey, slab: Point, space: tuple[int, ...], n: Estimate, stepped: bool = False) -> Estimate:
    """Give the density `n` from a plain lattice on `space`, as an estimate of that on the slab's own.

    If `stepped`, `n` is not the density but its step-scaling derivative, [n(T) - n(T/r)] / (T - T/r).
    """
    if sorted(space) == sorted(slab.space) or not slab.mu:
        return n

    def shift(fields: FreeFields) -> float:
        there, here = (
            fields.thermal_s_r(each, slab.nt, slab.replicas) if stepped else fields.pressure(each, slab.nt)
            for each in (space, slab.space)
        )
        return there - here

    where = f"n on {space_text(space)} may not be that on {space_text(slab.space)}"
    if (size := free_estimate(survey, slab, mu_slope(shift))).value < math.inf:
        cause = FiniteSize(slab, where, FINITE_SIZE(f"{where}: the volume is too small"))
        return n.with_systematic(size.value, cause).with_warning(*size.warnings)
    return n.with_warning(THERMAL_UNCHECKED(f"volume unchecked, so {where}: {why_unchecked(survey, slab)}"))


def judged(estimate: Estimate) -> Estimate:
    """Add the warning of the largest finite-size effect, if the effects are noticeable together.

    Only a final result can be judged: a tail that swamps a cold slab's entropy may be nothing to a hot pressure.
    """
    sizes = [
        (abs(shift), cause.warning)
        for cause, shift in estimate.shifts.items()
        if isinstance(cause, FiniteSize) and cause.warning
    ]
    noticeable = sum(size for size, _ in sizes) > NOTICEABLE * estimate.error
    return estimate.with_warning(max(sizes)[1]) if noticeable else estimate


def as_measured(estimate: Estimate) -> Estimate:
    """Remove the allowance for finite size, for a test that is meant to show that very effect."""
    shifts = {cause: shift for cause, shift in estimate.shifts.items() if not isinstance(cause, FiniteSize)}
    return replace(estimate, shifts=shifts)
