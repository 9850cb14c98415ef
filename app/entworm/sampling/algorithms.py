"""Which sampler serves which point, and which stored state."""

from collections.abc import Collection
from typing import Any

import numpy as np

from entworm.physics.point import Point
from entworm.sampling.sampler import Sampler
from entworm.statistics.bins import Arrays


def make_sampler(point: Point, seed: np.random.SeedSequence, stored: Collection[str] = ()) -> Sampler:
    """Build the point's sampler. `stored` names a checkpoint's arrays, since a chain stays on its first variables."""
    # Imported late, so that checking a job or gathering results never loads numba.
    if point.variables == "dual":
        from entworm.sampling.dual.sampler import DualSampler

        return DualSampler(point, seed)
    from entworm.sampling.fast.bulk import BulkSampler
    from entworm.sampling.fast.seam import SeamSampler
    from entworm.sampling.fast.sectors import CutSampler, SectorSampler

    samplers: Any = {"seam": SeamSampler, "bulk": BulkSampler, "sectors": SectorSampler, "cuts": CutSampler}
    variables = point.variables
    if stored:
        variables = "spins" if "stiffness" in stored else "hybrid"
    return samplers[point.traits.measures](point, seed, variables)


def restore(sampler: Any, state: Arrays) -> None:
    """Give a sampler a stored state, which is converted first if it is of an earlier checkpoint format."""
    if "meeting" in sampler.state and "meeting" not in state:
        from entworm.sampling.fast.conversion import restore_format_1_or_2, restore_format_3_or_4

        return restore_format_3_or_4(sampler, state) if "gluing" in state else restore_format_1_or_2(sampler, state)
    sampler.restore(state)
