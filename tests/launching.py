"""Job files, and `entworm` as a process, alone or under a real mpiexec."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import yaml

import entworm
from entworm.folder.checkpoints import Checkpoints
from entworm.folder.history import History
from entworm.physics.parts import parts

PATIENCE = 240  # seconds: tells a hang from a busy machine that compiles
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
# Open MPI wants these to start three ranks on two cores, or any in a container.
OPEN_MPI = {
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}
SLAB = {"kind": "renyi", "space": [4], "nt": 3, "mu": 0.3, "ell": 1, "stop": {"updates": 2000}}
BULK = {"kind": "fixed", "space": [4], "nt": 3, "mu": 0.3, "stop": {"updates": 2000}}
ENDLESS = {**SLAB, "streams": 2, "stop": {"updates": 10**12}}


def write_job(folder, seed=7, kappa=0.9, **scans):
    path = folder / "job.yaml"
    path.write_text(yaml.safe_dump({"seed": seed, "model": {"N": 2, "kappa": kappa, "lambda": "inf"}, "scans": scans}))
    return path


def snapshots(out):
    """Load the latest checkpoint of each chain of the folder's job, in the job's order."""
    job = History(out).job()
    stores = [
        Checkpoints(out, point, job.seed) for point in dict.fromkeys(p for t in job.tasks for p in parts(t.point))
    ]
    return [store.load(found.stream) for store in stores for found in store.measurements()]


def assert_same_digits(out, other):
    """Compare every estimate, bin and word of state, apart from clock readings."""

    def digits(folder):
        records = [row for row in entworm.load_results(folder).records() if "seconds" not in row["observable"]]
        arrays = [
            {**chain.state, **chain.bins.sums, **(chain.by_charge.packed() if chain.by_charge else {})}
            for chain in snapshots(folder)
        ]
        assert records and arrays
        return [{name: value for name, value in each.items() if "seconds" not in name} for each in records + arrays]

    np.testing.assert_equal(digits(out), digits(other))


def checkpoint_files(out):
    return sorted(out.glob("chains/**/*.h5"))


def _program(fault):
    return [sys.executable, *([str(Path(__file__).with_name("faults.py")), fault] if fault else ["-m", "entworm"])]


@contextmanager
def started(*arguments, ranks=None, fault=None, env=None, stdout=subprocess.PIPE, behind=None):
    """Start `entworm ARGUMENTS`, with one of the faults in faults.py if named. It may stand `behind` a wrapper."""
    launcher = [shutil.which("mpiexec", path=PATH), "-n", str(ranks)] if ranks else []
    with subprocess.Popen(
        [*launcher, *([behind] if behind else _program(fault)), *map(str, arguments)],
        env={**os.environ, **OPEN_MPI, **(env or {})},
        stdin=subprocess.DEVNULL,
        stdout=stdout,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        try:
            yield process
        finally:
            kill(process)


def side_by_side(*parts):
    """Launch ranks that each have their own pair of options of mpiexec and arguments of Python."""
    words = [word for options, arguments in parts for word in (":", "-n", 1, *options, sys.executable, *arguments)]
    return shell(shlex.join([shutil.which("mpiexec", path=PATH), *map(str, words[1:])]))


def shell(line, cwd=None, **env):
    """Give a line's exit status and output. In it, $ENTWORM is the command, and $PYTHON its interpreter."""
    env = {**os.environ, **OPEN_MPI, "PYTHON": sys.executable, "ENTWORM": f"{sys.executable} -m entworm", **env}
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(["bash", "-c", line], cwd=cwd, env=env, errors="replace", **pipes) as process:
        try:
            return ended(process)
        finally:
            kill(process)


def ended(process):
    """Wait for a process, and give its exit status and all that it printed."""
    output, _ = process.communicate(timeout=PATIENCE)
    return process.returncode, output


def command(*arguments, **options):
    with started(*arguments, **options) as process:
        return ended(process)


def wait_for(condition, process=None):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert process is None or process.poll() is None, ended(process)
        assert time.monotonic() < deadline
        time.sleep(0.02)


def descendants(pid):
    listing = subprocess.run(["ps", "-A", "-o", "pid=,ppid="], capture_output=True, text=True, check=True).stdout
    family = [pid]
    for parent in family:
        family += [int(line.split()[0]) for line in listing.splitlines() if int(line.split()[1]) == parent]
    return family[1:]


def kill(process):
    """Kill the process and all that it started."""
    if process.poll() is None:
        for pid in [*reversed(descendants(process.pid)), process.pid]:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        process.wait()


def wrapper(folder, fault=None):
    """Write an `entworm` like a container's: a script that starts the real one, and stays."""
    (path := folder / "bin" / "entworm").parent.mkdir()
    path.write_text(f'#!/bin/bash\n{shlex.join(_program(fault))} "$@"\nexit $?\n')
    path.chmod(0o755)
    return path
