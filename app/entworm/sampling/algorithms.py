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
        from entworm.sampling.dual.sampler import DualSampler

        return DualSampler(point, seed)
    from entworm.sampling.hybrid.fixed import FixedSampler
    from entworm.sampling.hybrid.renyi import RenyiSampler

    return RenyiSampler(point, seed) if point.kind == "renyi" else FixedSampler(point, seed)
