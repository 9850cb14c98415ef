"""How `check`, `status`, `gather` and `report` grow with a job, at a usual size and at ten times that.

usage: python benchmarks/growth.py FOLDER [DIRECTION ...]

The jobs' chains take some minutes, and stay in the folder for the next time.
"""

import os
import subprocess
import sys
from pathlib import Path

import yaml

from entworm.results.table import aligned

MODEL = {"N": 4, "kappa": 1.2, "j3": 0.2}
SLAB = {"kind": "renyi", "space": [8, 4], "nt": 4, "ell": 3, "mu": 0.3, "thermalise": 32, "stop": {"updates": 256}}
SHORT = {"nt": 2, "mu": 0.3, "thermalise": 16, "stop": {"updates": 32}}


def grid(count, last):
    return [round(last * (i + 1) / count, 9) for i in range(count)]


SCANS = {
    "points": lambda times: SLAB | {"nt": [2, 4, 6, 8, 12], "model": {"kappa": grid(10 * times, 1.2)}},
    "mu": lambda times: SLAB | {"mu": grid(100 * times, 0.6)},
    "region": lambda times: (
        SHORT | {"kind": "entropy", "space": [40, 40], "region": [{"center": [20, 20], "radius": 5 * times**0.5}]}
    ),
    "lattice": lambda times: SHORT | {"kind": "renyi", "space": [36 * times, 36], "nt": 8, "ell": 17},
}


def cost(*arguments):
    """Give the CPU seconds and the peak megabytes of a command."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    _, status, usage = os.wait4(subprocess.Popen([sys.executable, "-m", "entworm", *arguments], **quiet).pid, 0)
    assert status == 0, arguments
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e3


def costs(folder, direction, times):
    out = folder / f"{direction}-{times}"
    (job := out.with_suffix(".yaml")).write_text(
        yaml.safe_dump({"model": MODEL, "scans": {"a": SCANS[direction](times)}})
    )
    if not (out / "results.h5").exists():
        cost("run", job, "--out", out)
    return {"check": cost("check", job)} | {name: cost(name, out) for name in ("status", "gather", "report")}


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    (folder := Path(sys.argv[1])).mkdir(exist_ok=True)
    lines = []
    for direction in sys.argv[2:] or SCANS:
        usual, large = (costs(folder, direction, times) for times in (1, 10))
        spelled = "{0[0]:.1f} → {1[0]:.1f} s, {0[1]:.0f} → {1[1]:.0f} MB"
        lines.append({"ten times the": direction} | {name: spelled.format(usual[name], large[name]) for name in usual})
    print(*aligned(lines), sep="\n")
