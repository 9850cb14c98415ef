"""Tries to open a monomer worm that are made in one batch, against the law of single tries."""

import numpy as np
import pytest

from entworm import Model, Point
from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.monomers import BATCH, WEAK, meet_source
from entworm.kernels.hybrid.system import MONOMERS
from entworm.kernels.lanes import WIDTH, lane, load, store, to_int32
from entworm.sampling.chain import Chain
from entworm.statistics.estimate import Estimate
from pulls import assert_agrees


@inline
def count_openings(s, left, counts, steps):
    """Count the steps by the tries that failed before the worm opened. The last entry has those in which it did not."""
    zero = to_int32(0)
    for _ in range(steps):
        store(s.worms, MONOMERS, zero)
        store(s.monomers, 0, zero)
        store(s.monomers, 1, zero)
        _, _, passed, failed = meet_source(s, zero, load(s.rho2, 0), zero, zero > 0, zero == 0, zero == 0, zero + left)
        for copy in range(WIDTH):
            counts[lane(failed, copy) + 1 - lane(to_int32(passed), copy)] += 1


@pytest.mark.parametrize("left", [BATCH + 5, 20])
def test_the_first_try_that_passes_is_geometric(left):
    source, tries = 0.99 * WEAK, min(left, BATCH)
    system = Chain(Point("fixed", Model(2, 0.5, sources=(source,)), (4,), 2, 0.1), 1).sampler.variables.system
    count_openings(system, left, counts := np.zeros(tries + 1), 400_000)
    exact = (1 - source / 4) ** np.arange(tries + 1) * np.append(np.full(tries, source / 4), 1)
    groups = {"early": slice(tries // 2), "late": slice(tries // 2, tries), "none": slice(tries, None)}
    shares = {name: counts[each].sum() / counts.sum() for name, each in groups.items()}
    found = {name: Estimate(p, np.sqrt(p * (1 - p) / counts.sum())) for name, p in shares.items()}
    assert_agrees(found, {name: exact[each].sum() for name, each in groups.items()}, dict.fromkeys(groups, 2e-4))
