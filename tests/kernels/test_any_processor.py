"""The digits do not depend on the processor's vectors."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import hashlib
from entworm import Model, Point
from entworm.sampling.chain import Chain

linear = Model(4, 0.5, 0.3, (0.2, 0, 0.1))
for point in (
    Point("renyi", Model(4, 1.2, sources=(0, 0, 0.2)), (6, 4), 3, 0.6, 2, 2),
    Point("renyi", linear, (6, 4), 3, 0.0, 2, 0),
    Point("renyi", linear, (6, 3), 3, 0.4, 3, 0),
    Point("fixed", Model(4, 1.2), (6, 4), 3, charge=3),
):
    chain = Chain(point, 1)
    while chain.bins.updates < 50:
        chain.advance(until=50)
    arrays = [*chain.sampler.state.values(), *chain.bins.sums.values()]
    print(hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest())
"""


@pytest.mark.long
def test_a_generic_processor_gives_the_same_digits():
    here, generic = (
        subprocess.run([sys.executable, "-c", SCRIPT], env=os.environ | extra, capture_output=True, check=True).stdout
        for extra in ({}, {"NUMBA_CPU_NAME": "generic"})
    )
    assert len(set(here.split())) == 4 and here == generic
