"""How launches end: the exit status of a tiny job and of a signalled one, and whether a rank is left behind.

usage: python benchmarks/exits.py TABLE.csv [TRIES]

It uses the mpiexec beside this Python, and needs Linux. Each try adds a line to the table, so it can be resumed.
"""

import csv
import itertools
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil
import yaml

RANKS = (1, 2, 8, 24)
EXPECTED = {"finish": 0, "signal": 75}  # A finished launch comes first, since it tells when signals may fall.
PATIENCE = 600
MPIEXEC = Path(sys.executable).with_name("mpiexec")
OPEN_MPI = {
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}


def listening(launcher, ranks):
    """Wait until every rank catches USR1, and give the ranks. Before that, Python itself is still starting."""
    while launcher.poll() is None:
        found = []
        with suppress(psutil.Error, OSError):
            for child in psutil.Process(launcher.pid).children(recursive=True):
                caught = Path(f"/proc/{child.pid}/status").read_text().split("SigCgt:")[1].split()[0]
                if child.name().startswith("python") and int(caught, 16) >> (signal.SIGUSR1 - 1) & 1:
                    found.append(child)
        if len(found) >= ranks:
            return found
        time.sleep(0.01 * ranks**0.5)
    return []


def launch(ranks, cache, delay=None, choice=random):
    """Give the status, the ranks left behind and the seconds. With a `delay`, the job is endless and gets a signal."""
    slab = {"kind": "renyi", "space": [8], "nt": 3, "ell": 3, "mu": 0.2}
    slab["stop"] = {"updates": 1000 if delay is None else 10**12}
    with tempfile.TemporaryDirectory() as folder, open(f"{folder}/log", "w") as log:
        Path(folder, "job.yaml").write_text(yaml.safe_dump({"model": {"N": 2, "kappa": 0.9}, "scans": {"slab": slab}}))
        launcher = subprocess.Popen(
            [MPIEXEC, "-n", str(ranks), sys.executable, "-m", "entworm", "run", "job.yaml", "--out", "out"],
            cwd=folder,
            env=os.environ | OPEN_MPI | {"NUMBA_CACHE_DIR": cache or folder},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
        family, begun = listening(launcher, ranks), time.monotonic()
        if delay is not None and family:
            time.sleep(delay)
            to_rank = [(choice.choice(family), number) for number in (signal.SIGUSR1, signal.SIGTERM, signal.SIGINT)]
            target, number = choice.choice(to_rank + 3 * [(launcher, signal.SIGUSR1)])
            target.send_signal(number)
        with suppress(subprocess.TimeoutExpired):
            launcher.wait(PATIENCE)
        seconds, status = time.monotonic() - begun, launcher.poll()
        _, left = psutil.wait_procs(family, timeout=2)
        for process in (*left, launcher):
            process.kill()
        if left or status != EXPECTED["finish" if delay is None else "signal"]:
            print(Path(log.name).read_text(), flush=True)
    return status, len(left), seconds


def main(table, tries=20):
    rows = list(csv.reader(table.open())) if table.exists() else []
    with tempfile.TemporaryDirectory() as warm:
        launch(1, warm)
        for attempt, ranks, cache, ending in itertools.product(range(int(tries)), RANKS, ("warm", "cold"), EXPECTED):
            case = [str(ranks), cache, ending]
            if sum(row[:3] == case for row in rows) > attempt:
                continue
            choice, delay = random.Random(f"{attempt} {case}"), None
            if ending == "signal":  # The square puts more signals into the start, where most can go wrong.
                length = next(float(row[-1]) for row in reversed(rows) if row[:3] == [*case[:2], "finish"])
                delay = length * ((attempt + choice.random()) / int(tries)) ** 2
            status, left, seconds = launch(ranks, warm if cache == "warm" else None, delay, choice)
            rows.append([*case, str(status), str(left), f"{delay or 0:.2f}", f"{seconds:.2f}"])
            with table.open("a") as file:
                csv.writer(file).writerow(rows[-1])
    for (ranks, cache, ending, status, left), count in Counter(tuple(row[:5]) for row in rows).items():
        print(f"{ranks:>2} ranks, {cache}, {ending}: {count} times status {status}, with {left} ranks left")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:]) if sys.argv[1:] else sys.exit(__doc__)
