"""Runs chains in this process, with no job file and no checkpoints."""

from functools import partial

import entworm
from entworm.sampling.chain import Chain

simulate_point = partial(entworm.measure, seed=1, progress=False)


def simulate(point, updates, seed=1, streams=1):
    """name -> Estimate"""
    return simulate_point(point, updates, seed=seed, streams=streams).estimates


def run_chain(point, updates, seed=1, stream=0):
    """For tests that look inside a chain."""
    chain = Chain(point, seed, stream)
    while chain.bins.updates < updates:
        chain.advance(until=updates)
    return chain
