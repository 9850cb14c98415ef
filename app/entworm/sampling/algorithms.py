"""Which sampler serves which point, and which stored state."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from entworm.physics.point import Point
from entworm.sampling.sampler import Sampler
from entworm.statistics.bins import Arrays


def make_sampler(point: Point, seed: np.random.SeedSequence, stored: Collection[str] = ()) -> Sampler:
    """`stored` names the arrays of a checkpoint: a chain stays on the variables that it began with."""
    # Imported late, so that checking a job or gathering results never loads numba.
    if point.variables == "dual":
        from entworm.sampling.dual.sampler import DualSampler

        return DualSampler(point, seed)
    from entworm.sampling.fast.bulk import BulkSampler
    from entworm.sampling.fast.seam import SeamSampler
    from entworm.sampling.fast.sectors import CutSampler, SectorSampler

    samplers: dict[str, Callable[..., Sampler]] = {"seam": SeamSampler, "bulk": BulkSampler, "sectors": SectorSampler}
    samplers["cuts"] = CutSampler
    begun = "spins" if "stiffness" in stored else "hybrid"
    return samplers[point.traits.measures](point, seed, begun if stored else point.variables)


def restore(sampler: Any, state: Arrays) -> None:
    """A sampler knows only today's states. Those of earlier checkpoint formats are converted here."""
    if "meeting" in sampler.state and "meeting" not in state:
        from entworm.sampling.fast.conversion import go_on, take_over

        return go_on(sampler, state) if "gluing" in state else take_over(sampler, state)
    sampler.restore(state)
