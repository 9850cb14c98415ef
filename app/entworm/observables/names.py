"""The names of the observables that a point will have, before it has run."""

from functools import lru_cache

import numpy as np

from entworm.observables.entropy import sums
from entworm.observables.formulas import formulas
from entworm.physics.point import Point
from entworm.physics.tallies import tally_shapes
from entworm.statistics.estimate import Estimate


@lru_cache(maxsize=2**12)
@np.errstate(all="ignore")
def names_of(point: Point) -> list[str]:
    """List its scalar observables, but for those of the charge sectors. The formulas are tried on made-up tallies."""
    if point.is_sum:
        return list(sums(point, lambda *_: Estimate(1.0), {}))
    tallies = {name: np.ones((1, *shape)) for name, shape in tally_shapes(point).items()} | {"updates": np.ones((1, 1))}
    found = (module.observables(point, tallies) for module in formulas(point))
    return [name for each in found for name, rows in each.items() if rows.ndim == 1]
