"""The cost, error² × CPU seconds, of whole entropies: `python benchmarks/regions.py [SECONDS]`, on an idle machine."""

import math
import sys
from dataclasses import replace

import entworm
from entworm import Model, Point, Region
from entworm.commands.bench import O4, cost
from entworm.results.table import aligned

SPACE = (48, 48)
ISING = Point("renyi", Model(1, 0.2216546), (16, 16), nt=32, replicas=2, ell=3)


def square(side: int, at: int = 0) -> Region:
    return Region.of_boxes(SPACE, [{"at": [at, 0], "size": [side, side]}])


def entropy(region: Region) -> Point:
    """The paper's model at μ = 0.2, where its correlation length is 3.4."""
    return Point("entropy", O4, SPACE, nt=4, mu=0.2, replicas=2, region=region)


def growth(seconds: float) -> None:
    lines, before = [], None
    for side in (4, 8, 16):
        found = entworm.measure(entropy(square(side)), seconds=seconds * side / 8, seed=1)
        power = f"{math.log(cost(found, 'H') / before, 4):.2f}" if before else "-"
        before = cost(found, "H")
        lines.append(
            {"side": str(side), "H": str(found.estimates["H"]), "cost/s": f"{before:.2g}", "power of the volume": power}
            | {"legs": str(len(found.parts)), "preparation/s": f"{found.preparation_seconds:.0f}"}
        )
    print("Squares on 48x48", *aligned(lines), sep="\n", flush=True)


def mutual_information(seconds: float) -> None:
    """Each of the three separate runs gets the share of the time that is best for I."""
    ours, theirs = square(4), square(4, at=5)
    matched = entworm.measure(replace(entropy(ours), other=theirs), seconds=seconds, seed=1)
    apart = [
        entworm.measure(entropy(each), seconds=seconds / 2, seed=n)
        for n, each in enumerate((ours, theirs, ours | theirs), 2)
    ]
    separate = sum(math.sqrt(cost(each, "H")) for each in apart) ** 2
    print(f"I of two 4x4 squares one site apart is {matched.estimates['I']}. It costs {cost(matched, 'I'):.2g} s,")
    print(f"against {separate:.2g} s from three runs: {separate / cost(matched, 'I'):.1f} times less", flush=True)


def ising(seconds: float) -> None:
    found = entworm.measure(ISING, seconds=seconds, seed=1)
    print(f"The critical 3d Ising model on 16x16, nt 32, ell 3: dH {found.estimates['dH']} costs {cost(found):.2g} s")


if __name__ == "__main__":
    for part in (growth, mutual_information, ising):
        part(float(sys.argv[1]) if len(sys.argv) > 1 else 20.0)
