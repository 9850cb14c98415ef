"""Which modules turn a point's tallies into observables.

Each has `observables(point, sums)`. Every `sums[name]` has a leading axis of rows: row 0 is the tally of the whole run,
and the others are its jackknife samples. A module may also have `warnings(point, sums)`, and `allowances(sums,
influences)`, which gives what to add to an observable's error, in place of a warning, if it rests on rare events.
"""

import importlib
from types import ModuleType

from entworm.physics.point import Point

# These set no bin length and get no statistical tests. Each stream tunes itself, so their acceptances rightly differ.
NOT_PHYSICS = ("acceptance", "chi2_")


def formulas(point: Point) -> list[ModuleType]:
    """List the point's modules. The first gives the observable of `target_name`, and needs no large tally."""
    # They are imported late, so that a compute rank loads no fitting code.
    return [importlib.import_module(f"entworm.observables.{name}") for name in point.traits.formulas(point)]


def target_name(point: Point) -> str:
    """Name the point's main observable."""
    return point.traits.target(point)


def watched_name(point: Point) -> str:
    """Name the observable whose error can end a run. For a scan in μ it must be the density at μ = 0 too."""
    has_density = point.kind == "fixed" and point.charge is None and point.model.is_charged
    return "n" if has_density else target_name(point)


def may_be_constant(point: Point) -> set[str]:
    """Name the observables that a symmetry or the canonical ensemble fixes."""
    model = point.model
    names = {f"phi{i + 1}" for i, source in enumerate(model.sources) if source == 0}
    if point.mu == 0 or not model.kappa:
        names |= {"n", "n_ell", "n_ell_next", "dmu_dH"}
    if not model.kappa:  # The sites decouple.
        names |= {"dH", "s_r", "winding2"}
        if not any(model.sources):
            names.add("energy")
    if not model.kappa or (point.charge is not None and point.leg.region.volume == point.lattice.columns):
        names |= {"q_mean", "q_variance", "H_number", f"p[{point.charge or 0}]"}
    return names
