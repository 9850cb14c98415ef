"""Which modules turn a point's tallies into observables.

A reducer has `observables(point, sums)` and may have `warnings(point, sums)`. Each `sums[name]` has a leading
axis: row 0 is the tally of the whole run, and the other rows are its jackknife samples.
"""

import importlib
from types import ModuleType

from entworm.physics.point import Point

# These set no bin length and get no statistical tests. Each stream tunes itself, so their acceptances rightly differ.
NOT_PHYSICS = ("acceptance", "chi2_")


def reducers(point: Point, correlators: bool = True) -> list[ModuleType]:
    names = ["bulk" if point.kind == "fixed" else "bennett" if point.algorithm == "fast" else "visits"]
    if point.correlators and correlators:
        names += ["correlators", "masses"]
    # Imported late, so that a compute rank loads no fitting code.
    return [importlib.import_module(f"entworm.observables.{name}") for name in names]


def target_name(point: Point) -> str:
    """The observable whose error can end a run."""
    return "dH" if point.kind == "renyi" else "n"


def may_be_constant(point: Point) -> set[str]:
    """The observables that a symmetry fixes."""
    names = {f"phi{i + 1}" for i, source in enumerate(point.model.sources) if source == 0}
    return names | {"n", "n_ell", "n_ell_next", "dmu_dH"} if point.mu == 0 else names
