"""`entworm bench` measures the cost of a result, error² × CPU seconds, which does not depend on the run's length."""

import math
from collections.abc import Iterator
from dataclasses import replace

import entworm
from entworm.errors import InputError
from entworm.observables.effort import effort
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.results.point_result import PointResult
from entworm.results.table import aligned
from entworm.sampling.chain import Chain
from entworm.sampling.fast.base import FastSampler
from entworm.waiting import waiting

O4 = Model(N=4, kappa=1.2, sources=(0, 0, 0.2))
SLAB = Point("renyi", O4, space=(36, 12), nt=5, mu=0.3, replicas=2, ell=17)
SLABS = [replace(SLAB, nt=nt, mu=mu) for nt, mu in [(5, 0.3), (10, 0.3), (8, 0.5), (5, 0.6)]]
SMALL_SLAB = replace(SLAB, space=(8, 4), nt=3, ell=3)
XY = Point("fixed", Model(N=2, kappa=0.4542), space=(16, 16), nt=16, mu=1e-6)  # At μ = 0 it would need no worms.
PROTOCOLS = ("plaquette", "worm")

Line = dict[str, str]


@waiting("measuring")
def measure(point: Point, seconds: float) -> PointResult:
    return entworm.measure(point, seconds=seconds, seed=1, progress=False)


def cost(result: PointResult, name: str = "dH") -> float:
    return result.estimates[name].error ** 2 * result.cpu_seconds


def describe_cost(result: PointResult, name: str = "dH") -> Line:
    estimate = result.estimates[name]
    return {name: str(estimate), "cost/s": f"{cost(result, name):.2g}{'!' if estimate.warning else ''}"}


def best_case(result: PointResult) -> float:
    """Give the cost of counting visits, if each move of the boundary were accepted independently of the others."""
    perp, a = result.point.lattice.perp, result.estimates["acceptance"].value
    return 4 * perp * (perp + 1) * (1 - a / 2) / a * seconds_per_attempt(result) if a > 0 else math.nan


def seconds_per_attempt(result: PointResult) -> float:
    attempts = float(result.totals["attempts"][0])
    return result.cpu_seconds / attempts if attempts else math.nan


def describe_protocol(result: PointResult) -> Line:
    return {
        "algorithm": result.point.algorithm,
        "acceptance": str(result.estimates["acceptance"]),
        "ms/attempt": f"{1e3 * seconds_per_attempt(result):.3g}",
        "best case/s": f"{best_case(result):.2g}",
    }


def sections(seconds: float) -> Iterator[tuple[str, list[Line]]]:
    fast = [measure(point, seconds) for point in SLABS]
    places = [{"nt": str(point.nt), "mu": str(point.mu)} for point in SLABS]
    yield (
        "fast: O(4), kappa 1.2, j3 0.2 on 36x12 with ell 17",
        [place | describe_cost(result) for place, result in zip(places, fast, strict=True)],
    )

    lines = []
    for place, ours in zip(places, fast, strict=True):
        for algorithm in PROTOCOLS:
            theirs = measure(replace(ours.point, algorithm=algorithm), seconds)
            lines.append(place | describe_protocol(theirs) | {"over fast": f"{best_case(theirs) / cost(ours):.0f}"})
    yield (
        "The paper's protocol there. Too slow to measure: its cost is the BEST CASE for the acceptance and time",
        lines,
    )

    small = [measure(replace(SMALL_SLAB, algorithm=algorithm), seconds) for algorithm in PROTOCOLS]
    yield (
        "The best case beside the measured cost, on 8x4 with nt 3, mu 0.3",
        [describe_protocol(result) | describe_cost(result) for result in small],
    )

    plain = [measure(Point("fixed", O4, space=(18, 18), nt=10, mu=mu), seconds) for mu in (0.3, 0.6)]
    yield "The density on 18x18 with nt 10", [{"mu": str(r.point.mu)} | describe_cost(r, "n") for r in plain]

    spent = effort(theirs.totals)
    steps = {
        "plain, 3d XY model on 16^3 at kappa 0.4542": seconds_per_step(XY, seconds),
        "generalized, O(4) on 36x12": spent["seconds_generalized_worm"] / spent["steps_generalized_worm"],
    }
    yield "A worm's step, measurements included", [{"worm": k, "ns": f"{1e9 * v:.1f}"} for k, v in steps.items()]


@waiting("measuring")
def seconds_per_step(point: Point, seconds: float) -> float:
    chain = Chain(point, seed=1)
    while not chain.bins.updates:
        chain.advance()
    assert isinstance(chain.sampler, FastSampler)
    before, start = chain.sampler.mix.worm_steps(), chain.cpu_seconds
    while chain.cpu_seconds - start < seconds:
        chain.advance()
    return (chain.cpu_seconds - start) / (chain.sampler.mix.worm_steps() - before)


def bench(seconds: float = 10.0) -> dict[str, list[Line]]:
    """Print and return the tables. Each of their 17 measurements takes `seconds` after its thermalisation."""
    if not 0.1 <= seconds < math.inf:
        raise InputError(f"--seconds must be at least 0.1, not {seconds}")
    print(f"cost = error² × CPU seconds, from {seconds:g} s each; ! marks an error that needs a longer run", flush=True)
    tables = {}
    for title, lines in sections(seconds):
        print("", title, *aligned(lines), sep="\n", flush=True)
        tables[title] = lines
    return tables
