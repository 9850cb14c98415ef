"""How the fast path's cost and memory grow with N_x, V⊥ and N_t.

usage: python benchmarks/scaling.py [SECONDS]
"""

import multiprocessing
import resource
import sys
from dataclasses import replace

from entworm.commands import bench
from entworm.results.table import aligned

SHAPES = [(36, 12, 5), (360, 12, 5), (36, 36, 5), (36, 120, 5), (36, 12, 15), (36, 12, 50)]


def measure(nx: int, perp: int, nt: int, seconds: float) -> dict[str, str]:
    result = bench.measure(replace(bench.SLAB, space=(nx, perp), nt=nt, ell=nx // 2 - 1), seconds)
    return {
        "space": f"{nx}x{perp}",
        "nt": str(nt),
        **bench.describe_cost(result),
        "preparation/s": f"{result.preparation_seconds:.1f}",
        "peak/MB": f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f}",  # Linux counts in kB
    }


if __name__ == "__main__":
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 10.0
    # A fresh process for each lattice, since the peak never falls. The first only fills the kernel cache.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        lines = pool.starmap(measure, [(4, 2, 2, 0.1), *((*shape, seconds) for shape in SHAPES)], chunksize=1)
    print(*aligned(lines[1:]), sep="\n")
