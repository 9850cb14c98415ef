"""The cost of each point of a job, for this checkout and for another commit, side by side on two cores.

One run's cost is uncertain by a third. So each chain is thermalised once and then cut into a fixed number of runs,
whose errors are made one by one. Exits with 1 if the two sides disagree about a value.
"""

import argparse
import json
import math
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from commits import ROOT, importing, source_of

from entworm import Point, load_job
from entworm.observables.formulas import target_name
from entworm.physics.parts import leg_sums
from entworm.planning.forecast import update_seconds
from entworm.results.pooling import merge
from entworm.results.table import aligned
from entworm.sampling.chain import Chain
from entworm.statistics.estimate import Estimate

MOST_PULL = 4


class Side(NamedTuple):
    value: Estimate
    cost: Estimate  # error² × CPU seconds


def runs_of(point: Point, seed: int, runs: int, updates: int) -> list[tuple[float, float]]:
    """Give the value and the cost of successive runs of one chain. This part runs under either commit."""
    chain, found = Chain(point, seed).compiled(), []
    for _ in range(runs):
        while chain.bins.updates < updates:
            chain.advance(updates)
        estimate = merge([chain.snapshot()]).estimates[target_name(point)]
        found.append((estimate.value, estimate.error**2 * chain.cpu_seconds))
        state, chain = chain.sampler.state, Chain(point, seed)
        chain.sampler.restore(state)
    return found


def start(source: Path, point: Point, *numbers: int) -> subprocess.Popen:
    command = [sys.executable, __file__, "--chain", point.to_json(), *map(str, numbers)]
    return subprocess.Popen(command, env=importing(source), stdout=subprocess.PIPE)


def means(process: subprocess.Popen) -> list[Estimate]:
    output = process.communicate()[0]
    if process.returncode:
        sys.exit("a chain failed")
    return [Estimate(each.mean(), each.std(ddof=1) / math.sqrt(len(each))) for each in np.transpose(json.loads(output))]


def side_by_side(point: Point, seed: int, sources: list[Path], runs: int, seconds: float) -> list[Side]:
    """The cost of a sum is that of its legs, with the time shared among them in the best way."""
    weights = leg_sums(point)[target_name(point)] if point.is_sum else {point: 1}
    values, roots = [Estimate(0.0)] * len(sources), [Estimate(0.0)] * len(sources)
    for leg, weight in weights.items():
        # A run ends with a full bin, so that the next one starts empty.
        updates = 3 * 2 ** max(round(math.log2(seconds / len(weights) / update_seconds(leg) / 3)), 6)
        running = [start(source, leg, seed + i, runs, updates) for i, source in enumerate(sources)]
        for i, (value, cost) in enumerate(map(means, running)):
            values[i] += weight * value
            roots[i] += abs(weight) * cost**0.5
    return [Side(value, root**2) for value, root in zip(values, roots, strict=True)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", help="release 0.3 or later")
    parser.add_argument("--job", type=Path, default=ROOT / "benchmarks" / "cost-map.yaml")
    parser.add_argument("--runs", type=int, default=48)
    parser.add_argument("--seconds", type=float, default=0.5, help="of each run, roughly")
    options = parser.parse_args()
    job, lines, gains, agree = load_job(options.job), [], [], True
    with source_of(options.commit) as other:
        for task in job.tasks:
            theirs, ours = side_by_side(task.point, job.seed, [other, ROOT], options.runs, options.seconds)
            difference = ours.value - theirs.value
            pull = difference.value / difference.error
            agree &= abs(pull) <= MOST_PULL
            gains.append(theirs.cost / ours.cost)
            costs = {options.commit: str(1e3 * theirs.cost), "here": str(1e3 * ours.cost), "gain": str(gains[-1])}
            lines.append({"point": task.scan, "value": str(ours.value), "pull": f"{pull:+.1f}"} | costs)
            print(*lines[-1].values(), file=sys.stderr)
    print("error² × CPU milliseconds", *aligned(lines), sep="\n")
    print("geometric mean of the gain:", np.exp(np.mean(np.log(gains))))
    print("The values agree." if agree else f"THE VALUES DISAGREE by more than {MOST_PULL} standard errors.")
    return 0 if agree else 1


if __name__ == "__main__":
    if sys.argv[1:2] == ["--chain"]:
        print(json.dumps(runs_of(Point.from_json(sys.argv[2]), *map(int, sys.argv[3:]))))
    else:
        sys.exit(main())
