"""Which sampler serves which point."""

import numpy as np

from entworm.physics.point import Point
from entworm.sampling.sampler import Sampler


def make_sampler(point: Point, seed: np.random.SeedSequence) -> Sampler:
    # Imported late, so that checking a job or gathering results never loads numba.
    if point.variables == "dual":
        from entworm.sampling.dual.sampler import DualSampler

        return DualSampler(point, seed)
    from entworm.sampling.hybrid.fixed import FixedSampler
    from entworm.sampling.hybrid.renyi import RenyiSampler

    return {"seam": RenyiSampler, "bulk": FixedSampler}[point.traits.measures](point, seed)
