"""The cost of dH on every point of a job, for this checkout and for another commit, side by side on two cores.

Exits with 1 if the two disagree about a value.
"""

import argparse
import csv
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np
import yaml

from entworm import load_results
from entworm.results.table import aligned
from entworm.statistics.estimate import with_error

ROOT = Path(__file__).parents[1]
MOST_PULL = 4


class Run(NamedTuple):
    value: float
    error: float
    cost: float  # error² × CPU seconds / V⊥², in µs
    warning: str


def entworm(source: Path, *arguments: object) -> subprocess.Popen:
    command = [sys.executable, "-m", "entworm", *map(str, arguments)]
    return subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(source / "app")}, stdout=subprocess.DEVNULL)


def finish(*processes: subprocess.Popen) -> None:
    if any([process.wait() for process in processes]):  # noqa: C419, all must end
        sys.exit("a run failed")


def read(out: Path) -> list[Run]:
    with (out / "results.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["observable"] == "dH"]
    runs = []
    for row in rows:
        error, perp = float(row["error"]), math.prod(map(int, row["space"].split("x")[1:]))
        runs.append(
            Run(float(row["value"]), error, 1e6 * error**2 * float(row["cpu_seconds"]) / perp**2, row["warning"])
        )
    return runs


def side_by_side(job: dict, theirs: Path, folder: Path) -> list[tuple[Run, Run, Run]]:
    """(theirs, ours, ours in bins four times as long as those that gave its error)"""
    runs = []
    for side, source in enumerate((theirs, ROOT)):
        (folder / f"{side}.yaml").write_text(yaml.safe_dump(job | {"seed": job.get("seed", 0) + side}))
        runs.append(entworm(source, "run", folder / f"{side}.yaml", "--out", folder / f"{side}"))
    finish(*runs)
    ours, found = read(folder / "1"), load_results(folder / "1").select()
    longer = []
    for run, result in zip(ours, found, strict=True):
        lengths, errors = result.binning("dH")
        error = errors[min(np.searchsorted(lengths, 4 * result.estimates["dH"].bin_length), len(errors) - 1)]
        longer.append(run._replace(cost=run.cost * (error / run.error) ** 2))
    return list(zip(read(folder / "0"), ours, longer, strict=True))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--job", type=Path, default=ROOT / "benchmarks" / "cost-map.yaml")
    parser.add_argument("--seconds", type=float, help="for each point and side, in place of the job's stop")
    options = parser.parse_args()
    job, lines, gains, agree = yaml.safe_load(options.job.read_text()), [], {}, True
    with tempfile.TemporaryDirectory() as temporary:
        archive = subprocess.run(
            ["git", "-C", ROOT, "archive", options.commit, "app"], stdout=subprocess.PIPE, check=True
        )
        subprocess.run(["tar", "-x", "-C", temporary], input=archive.stdout, check=True)
        for name, scan in job["scans"].items():
            one = {name: scan | ({"stop": {"seconds": options.seconds}} if options.seconds else {})}
            for theirs, ours, longer in side_by_side(
                job | {"scans": one}, Path(temporary), Path(tempfile.mkdtemp(dir=temporary))
            ):
                pull = (ours.value - theirs.value) / math.hypot(ours.error, theirs.error)
                agree &= abs(pull) <= MOST_PULL
                gains.setdefault(name, []).append(theirs.cost / ours.cost)
                lines.append(
                    {
                        "point": name,
                        "dH": with_error(ours.value, ours.error) + "!" * bool(ours.warning),
                        "pull": f"{pull:+.1f}",
                        options.commit: f"{theirs.cost:.3g}" + "!" * bool(theirs.warning),
                        "here": f"{ours.cost:.3g}",
                        "longer bins": f"{longer.cost:.3g}",
                        "gain": f"{theirs.cost / ours.cost:.3g}",
                    }
                )
                print(*lines[-1].values(), file=sys.stderr)
    print("error² × CPU seconds / V⊥², in µs; ! marks a warning", *aligned(lines), sep="\n")
    for title, start in (("all points", ""), ("the condensed ones", "dense")):
        if chosen := [gain for name, its in gains.items() if name.startswith(start) for gain in its]:
            print(f"geometric mean of the gain over {title}: {geometric_mean(chosen):.2g}")
    print("The values agree." if agree else f"THE VALUES DISAGREE by more than {MOST_PULL} standard errors.")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
