"""Which sampler serves which point."""

import numpy as np

from entworm.physics.point import Point
from entworm.sampling.sampler import Sampler


def uses_dual(point: Point) -> bool:
    """Whether the point runs on the paper's dual variables; the rest run on the hybrid ones."""
    return point.correlators or point.algorithm != "fast"


def make_sampler(point: Point, seed: np.random.SeedSequence) -> Sampler:
    # Imported late, so that checking a job or gathering results never loads numba.
    if uses_dual(point):
        from entworm.sampling.dual import make_dual_sampler

        return make_dual_sampler(point, seed)
    from entworm.sampling.hybrid import make_hybrid_sampler

    return make_hybrid_sampler(point, seed)
