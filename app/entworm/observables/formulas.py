"""Which modules turn a point's tallies into observables.

Each has `observables(point, sums)` and may have `warnings(point, sums)`. Every `sums[name]` has a leading axis: row 0
is the tally of the whole run, and the other rows are its jackknife samples.
"""

import importlib
from collections.abc import Callable, Mapping
from types import ModuleType

import numpy as np

from entworm.physics.point import Point
from entworm.physics.tallies import NAMES
from entworm.statistics.bins import Arrays

# These set no bin length and get no statistical tests. Each stream tunes itself, so their acceptances rightly differ.
NOT_PHYSICS = ("acceptance", "chi2_")


def formulas(point: Point) -> list[ModuleType]:
    """The first gives the target, and needs no large tally."""
    # Imported late, so that a compute rank loads no fitting code.
    return [importlib.import_module(f"entworm.observables.{name}") for name in point.traits.formulas(point)]


def target_name(point: Point) -> str:
    """The observable whose error can end a run."""
    return point.traits.target(point)


def available(table: Mapping[str, Callable[[], np.ndarray]]) -> Arrays:
    """The values of these formulas, less those whose tally no chain of the point has kept."""
    values = {}
    for name, formula in table.items():
        try:
            values[name] = formula()
        except KeyError as error:
            if error.args[0] not in NAMES:
                raise
    return values


def may_be_constant(point: Point) -> set[str]:
    """The observables that a symmetry fixes, or the canonical ensemble."""
    model = point.model
    names = {f"phi{i + 1}" for i, source in enumerate(model.sources) if source == 0}
    if point.mu == 0 or not model.kappa:
        names |= {"n", "n_ell", "n_ell_next", "dmu_dH"}
    if not model.kappa:  # the sites decouple
        names |= {"dH", "s_r", "winding2"} | (set() if any(model.sources) else {"energy"})
    if not model.kappa or (point.charge is not None and point.leg.region.volume == point.lattice.columns):
        names |= {"q_mean", "q_variance", "H_number", f"p[{point.charge or 0}]"}
    return names
