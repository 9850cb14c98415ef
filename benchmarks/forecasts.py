"""`check`'s wall time and memory beside those of real runs, on a scaled-down copy of each shipped job.

usage: python benchmarks/forecasts.py [JOB.yaml ...], on an idle machine with two cores

A copy has a few of the job's points at their full size, with the one that needs the most memory, and shorter stops.
The kernels are compiled beforehand, and so the forecast is given without its time for that.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml

import entworm
from entworm.folder import room
from entworm.physics.parts import parts
from entworm.planning import allocations, forecast
from entworm.ranks.orders import Compile
from entworm.results.columns import parameters

POINTS, SECONDS, RANKS = 8, 24, 2  # A copy's measurement takes about so many core-seconds.
MPIEXEC = Path(sys.executable).with_name("mpiexec")


def scan_of(task, factor):
    point, stop = task.point, task.stop
    couplings = {name: x for name, x in parameters(point).items() if name in ("N", "kappa", "lambda", "kappa_t")}
    couplings |= {f"j{i}": j for i, j in enumerate(point.model.sources, 1) if j}
    keys = {name: x for name, x in json.loads(point.to_json()).items() if name in {*point.given, "kind", "space", "nt"}}
    if point.kind == "renyi":
        keys["ell"] = point.ell
    shorter = {"seconds": stop.seconds and stop.seconds / factor, "error": stop.error and stop.error * factor**0.5}
    return keys | {"model": couplings, "streams": task.streams, "stop": {k: x for k, x in shorter.items() if x}}


def scaled_down(job):
    """Of the points that take long to prepare, only the largest is kept, with one stream."""
    largest = max(job.tasks, key=lambda task: room.rank_bytes([task]))
    quick = [task for task in job.tasks if task.streams * task.point.lattice.sites * len(parts(task.point)) < 1e5]
    tasks = [largest, *quick[:: max(math.ceil(len(quick) / POINTS), 1)]]
    scans = {f"s{i}": scan_of(task, 1) for i, task in enumerate(tasks)}
    factor = max(forecast.best_guess(forecast.core_seconds(entworm.load_job({"scans": scans}).tasks)) / SECONDS, 1)
    scans = {f"s{i}": scan_of(task, factor) for i, task in enumerate(tasks)}
    if largest not in quick:
        scans["s0"]["streams"] = 1
    return {"scans": scans}


def compare(path):
    whole = entworm.load_job(path)
    copy = entworm.load_job(scaled_down(whole))
    Compile(tuple(parts(task.point)[place] for task in copy.tasks for place in (0, -1))).carry_out(lambda _: None)
    span = allocations.wall_seconds(forecast.chain_seconds(copy.tasks).values(), RANKS, compiling=0)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.yaml").write_text(yaml.safe_dump(scaled_down(whole)))
        # This process is large, and a child's peak would start from there, so a small one stands between.
        peak = "import os, subprocess, sys; print(os.wait4(subprocess.Popen(sys.argv[1:], stdout=2).pid, 0)[2][2])"
        command = [MPIEXEC, "-n", str(RANKS), sys.executable, "-m", "entworm", "run", "job.yaml", "--out", "out"]
        begun = time.monotonic()
        said = subprocess.run([sys.executable, "-c", peak, *command], cwd=folder, capture_output=True, text=True)
        wall = time.monotonic() - begun
        assert os.path.exists(f"{folder}/out/results.h5"), said.stderr
    bound, guess = (room.rank_bytes(copy.tasks) + room.results_bytes(copy.tasks)) / 2**20, forecast.best_guess(span)
    print(
        f"{path.name:24}{wall:5.0f} s, {wall / guess:.2f} of the guess ({span[0]:.0f} to {span[1]:.0f});"
        f"{int(said.stdout) / 1024:6.0f} MiB of {bound:.0f}",
        flush=True,
    )


if __name__ == "__main__":
    for each in sys.argv[1:] or sorted(Path(__file__).parents[1].glob("jobs/*.yaml")):
        compare(Path(each))
