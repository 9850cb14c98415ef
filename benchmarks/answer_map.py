"""The CPU time from `entworm run` to an answer, for each scan of a job, with the kernels already compiled.

It includes the start of Python, thermalisation and the gathering. Exits with 1 if an answer of this checkout warns.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml
from commits import ROOT, importing, source_of

from entworm import Estimate, load_results
from entworm.observables.formulas import target_name
from entworm.results.table import aligned

WALLTIME = "3"  # minutes; a run that has no answer by then counts with that time


class Answer(NamedTuple):
    seconds: float
    megabytes: float
    warned: bool


def timed(source: Path, job: dict[str, Any], seed: int) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "job.yaml"), Path(folder, "out")
        file.write_text(yaml.safe_dump(job | {"seed": seed}))
        command = [sys.executable, "-m", "entworm", "run", file, "--out", out, "--walltime", WALLTIME]
        process = subprocess.Popen(command, env=importing(source), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        warned = status != 0 or any(each.estimates[target_name(each.point)].warning for each in load_results(out))
    return Answer(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, warned)  # Linux counts in kB


def answers(source: Path, job: dict[str, Any], scan: str, runs: int) -> list[Answer]:
    block = job["scans"][scan]
    brief = block | {"thermalise": 0, "stop": {"updates": 1}}
    timed(source, job | {"scans": {scan: brief}}, job["seed"])  # fills the cache of kernels
    return [timed(source, job | {"scans": {scan: block}}, job["seed"] + run) for run in range(runs)]


def mean_seconds(found: list[Answer]) -> Estimate:
    seconds = np.array([answer.seconds for answer in found])
    return Estimate(seconds.mean(), seconds.std(ddof=1) / math.sqrt(len(seconds)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", help="to run beside this checkout, on a second core")
    parser.add_argument("--job", type=Path, default=ROOT / "benchmarks" / "answer-map.yaml")
    parser.add_argument("--runs", type=int, default=3, help="of each scan, with successive seeds")
    options = parser.parse_args()
    job, lines, gains, warned = yaml.safe_load(options.job.read_text()), [], [], False
    with ExitStack() as stack:
        sources = {"here": ROOT}
        if options.commit:
            sources[options.commit] = stack.enter_context(source_of(options.commit))
        pool = stack.enter_context(ThreadPoolExecutor(2))
        running = {
            scan: {name: pool.submit(answers, source, job, scan, options.runs) for name, source in sources.items()}
            for scan in job["scans"]
        }
        for scan, sides in running.items():
            found = {name: side.result() for name, side in sides.items()}
            warned |= any(answer.warned for answer in found["here"])
            line = {"task": scan}
            for name, its in found.items():
                line[name] = str(mean_seconds(its)) + "!" * sum(answer.warned for answer in its)
                line[f"{name}/MB"] = f"{max(answer.megabytes for answer in its):.0f}"
            if options.commit:
                gains.append(mean_seconds(found[options.commit]) / mean_seconds(found["here"]))
                line["gain"] = str(gains[-1])
            lines.append(line)
            print(*line.values(), file=sys.stderr)
    print(
        "CPU seconds, with a ! for each run that warned or had no answer, and the peak of memory",
        *aligned(lines),
        sep="\n",
    )
    if gains:
        print("geometric mean of the gain:", np.exp(np.mean(np.log(gains))))
    return int(warned)


if __name__ == "__main__":
    sys.exit(main())
