"""Acceptances and times of the paper's updates, beside its two tables.

usage: python benchmarks/protocol.py [SECONDS]
"""

import sys
from dataclasses import replace

from entworm.commands import bench
from entworm.observables.effort import effort
from entworm.results.table import aligned

# HIP-2026-9/TH. (nt, mu): the acceptances of plaquette and boundary worm; their milliseconds, and a generalized worm's.
PUBLISHED = {
    (5, 0.3): (0.273, 0.325, 0.0300, 1.77, 2.58),
    (5, 0.5): (0.256, 0.315, 0.0241, 1.85, 2.61),
    (5, 0.6): (0.198, 0.296, 0.0386, 2.09, 2.69),
    (10, 0.3): (0.278, 0.328, 0.0249, 4.19, 6.18),
    (10, 0.5): (0.261, 0.319, 0.0159, 4.08, 6.02),
    (10, 0.6): (0.196, 0.295, 0.0173, 4.83, 6.02),
}


def measure(nt: int, mu: float, seconds: float) -> dict[str, str]:
    """One chain makes both boundary updates. It keeps the paper's p_b, on which their acceptances depend."""
    spent = effort(bench.measure(replace(bench.SLAB, nt=nt, mu=mu, algorithm="mixed"), seconds).totals)
    ours = {f"{kind} accepted": spent[f"acceptance_{kind}"] for kind in ("plaquette", "boundary_worm")}
    ours |= {
        f"{kind}/ms": 1e3 * spent[f"seconds_{kind}"] for kind in ("plaquette", "boundary_worm", "generalized_worm")
    }
    pairs = zip(ours.items(), PUBLISHED[nt, mu], strict=True)
    return {"nt": str(nt), "mu": str(mu), **{name: f"{value:.3g} [{theirs:g}]" for (name, value), theirs in pairs}}


if __name__ == "__main__":
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 30.0
    print("ours [the paper's]", *aligned([measure(*point, seconds) for point in PUBLISHED]), sep="\n")
