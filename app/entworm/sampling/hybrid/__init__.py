"""Samplers on the hybrid representation."""

import numpy as np

from entworm.physics.point import Point
from entworm.sampling.hybrid.fixed import FixedSampler
from entworm.sampling.hybrid.renyi import RenyiSampler
from entworm.sampling.sampler import Sampler


def make_hybrid_sampler(point: Point, seed: np.random.SeedSequence) -> Sampler:
    return RenyiSampler(point, seed) if point.kind == "renyi" else FixedSampler(point, seed)
