"""The cost of each point of a job, for this checkout and for another commit, side by side on two cores.

Streams are added until the gain is known well enough. Exits with 1 if the two disagree about a value.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml

from entworm import load_results
from entworm.observables.formulas import target_name
from entworm.physics.precision import COPIES
from entworm.results.point_result import PointResult
from entworm.results.summed import linearised
from entworm.results.table import aligned
from entworm.statistics import jackknife
from entworm.statistics.estimate import Estimate, with_error

ROOT = Path(__file__).parents[1]
MOST_PULL = 4
MOST_STREAMS = 16


class Run(NamedTuple):
    estimate: Estimate
    cost: float  # error² × CPU seconds
    noise: float  # the cost's relative error, from the number of bins
    dense: bool  # whether the point has a μ or a charge


def bins_behind(result: PointResult, name: str) -> float:
    """For a sum over parts, Satterthwaite's effective number."""
    if not result.parts:
        estimate = result.estimates[name]
        bins = result.bins.holding({"influence": result.influences[name]}).joined(estimate.bin_length)
        # An error that was widened to the copies' scatter is known no better than that.
        widened = estimate.error**2 > 1.01 * jackknife.variance(bins.sums["influence"], bins.updates)
        return COPIES * len(result.streams) if widened else bins.updates.sum() / estimate.bin_length
    slopes = linearised(result.point, result.parts)[name].slopes.items()
    variances = np.array([(slope * result.parts[part].estimates[its].error) ** 2 for part, (its, slope) in slopes])
    return variances.sum() ** 2 / (
        variances**2 @ [1 / bins_behind(result.parts[part], its) for part, (its, _) in slopes]
    )


def read(out: Path) -> Run:
    (result,) = load_results(out)
    point, name = result.point, target_name(result.point)
    estimate = result.estimates[name]
    noise = math.sqrt(2 / (bins_behind(result, name) - 1))
    return Run(estimate, estimate.error**2 * result.cpu_seconds, noise, bool(point.mu or point.charge))


def start(job: dict, source: Path, out: Path) -> subprocess.Popen:
    out.with_suffix(".yaml").write_text(yaml.safe_dump(job))
    command = [sys.executable, "-m", "entworm", "run", str(out.with_suffix(".yaml")), "--out", str(out)]
    environment = os.environ | {"PYTHONPATH": str(source / "app")}
    return subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def side_by_side(job: dict, name: str, folder: Path, options: argparse.Namespace) -> list[Run]:
    """Theirs and ours."""
    sides, streams = {folder / f"{name}-theirs": folder, folder / f"{name}-ours": ROOT}, [1, 1]
    scan = job["scans"][name] | ({"stop": {"seconds": options.seconds}} if options.seconds else {})
    while True:
        jobs = [
            job | {"seed": job.get("seed", 0) + i, "scans": {name: scan | {"streams": n}}}
            for i, n in enumerate(streams)
        ]
        running = [start(each, source, out) for each, (out, source) in zip(jobs, sides.items(), strict=True)]
        if any([process.wait() for process in running]):  # noqa: C419, both must end
            sys.exit(f"a run of {name} failed; its job files are in {folder}")
        runs = [read(out) for out in sides]
        if math.hypot(*(run.noise for run in runs)) <= options.error or max(streams) >= MOST_STREAMS:
            return runs
        streams = [n + (run.noise > options.error / math.sqrt(2)) for n, run in zip(streams, runs, strict=True)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--job", type=Path, default=ROOT / "benchmarks" / "cost-map.yaml")
    parser.add_argument("--seconds", type=float, help="for each stream, in place of the job's stop")
    parser.add_argument("--error", type=float, default=0.2, help="the relative error wanted for each gain")
    parser.add_argument("--keep", type=Path, help="a folder for the runs, from which the benchmark can go on")
    options = parser.parse_args()
    job, lines, dense, agree = yaml.safe_load(options.job.read_text()), [], [], True
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run(
            ["git", "-C", ROOT, "archive", options.commit, "app"], stdout=subprocess.PIPE, check=True
        )
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        for name in job["scans"]:
            theirs, ours = side_by_side(job, name, folder, options)
            pull = (ours.estimate.value - theirs.estimate.value) / math.hypot(
                ours.estimate.error, theirs.estimate.error
            )
            gain, noise = theirs.cost / ours.cost, math.hypot(theirs.noise, ours.noise)
            agree &= abs(pull) <= MOST_PULL
            dense += [(math.log(gain), noise)] * ours.dense
            lines.append(
                {
                    "point": name,
                    "value": str(ours.estimate) + "!" * bool(ours.estimate.warning),
                    "pull": f"{pull:+.1f}",
                    options.commit: f"{theirs.cost:.2g}" + "!" * bool(theirs.estimate.warning),
                    "here": f"{ours.cost:.2g}",
                    "gain": with_error(gain, gain * noise),
                }
            )
            print(*lines[-1].values(), file=sys.stderr)
    print("error² × CPU seconds; ! marks a warning", *aligned(lines), sep="\n")
    if dense:
        logs, noises = np.transpose(dense)
        mean = math.exp(logs.mean())
        print(
            "geometric mean of the gain at a μ or a charge:",
            with_error(mean, mean * np.linalg.norm(noises) / len(dense)),
        )
    print("The values agree." if agree else f"THE VALUES DISAGREE by more than {MOST_PULL} standard errors.")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
