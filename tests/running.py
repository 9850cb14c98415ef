"""Runs chains in this process, with no job file and no checkpoints."""

from functools import partial

import entworm
from entworm.results.pooling import merge
from entworm.sampling.chain import Chain

simulate_point = partial(entworm.measure, seed=1, progress=False)


def simulate(point, updates, seed=1, streams=1):
    """Give the point's estimates by name."""
    return simulate_point(point, updates, seed=seed, streams=streams).estimates


def run_chain(point, updates, seed=1, stream=0, stored=()):
    """Run one chain and return it, for tests that look inside it."""
    chain = Chain(point, seed, stream, stored)
    while chain.bins.updates < updates:
        chain.advance(until=updates)
    return chain


def on_hybrid(point, updates, seed=1):
    """Run a chain on the hybrid variables, as a stored one does even where a new one would take the spins."""
    return run_chain(point, updates, seed, stored=["bonds"])


def simulate_on_hybrid(point, updates, seed=1):
    return merge([on_hybrid(point, updates, seed).snapshot()]).estimates


def codes(estimate):
    return {warning.code for warning in estimate.warnings}


def is_stuck(estimate, fact):
    """Tell whether a warning of the kind `stuck` names this fact."""
    return any(warning.code == "stuck" and fact in warning for warning in estimate.warnings)
