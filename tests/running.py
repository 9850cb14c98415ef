"""Runs chains in this process, with no job file and no checkpoints."""

from entworm.results.pooling import merge
from entworm.sampling.chain import Chain


def run_chain(point, updates, seed=1, stream=0):
    chain = Chain(point, seed, stream)
    while chain.bins.updates < updates:
        chain.advance(until=updates)
    return chain


def simulate_point(point, updates, seed=1, streams=1):
    """The PointResult of `streams` chains with `updates` updates each."""
    return merge([run_chain(point, updates, seed, stream).snapshot() for stream in range(streams)])


def simulate(point, updates, seed=1, streams=1):
    """name -> Estimate"""
    return simulate_point(point, updates, seed, streams).estimates
