"""What a region job of 504 chains takes on disk, and what looking at it reads. It runs for some minutes, on Linux.

usage: python benchmarks/disk.py
"""

import contextlib
import io
import tempfile
import time
from pathlib import Path

import psutil

import entworm
from entworm.folder.checkpoints import Checkpoints
from entworm.physics.parts import parts
from entworm.ranks.orders import Review

SCAN = {"kind": "entropy", "space": [16, 16], "nt": 16, "mu": 0.3, "region": [{"at": [0, 0], "side": 3}]}
SCAN |= {"streams": 126, "thermalise": 16}  # This measures no physics.


def job(updates: int) -> dict:
    return {
        "model": {"N": 4, "kappa": 1.2, "j3": 0.2},
        "scans": {"square": SCAN | {"stop": {"error": 1e-9, "updates": updates}}},
    }


def quietly(call):
    with contextlib.redirect_stdout(io.StringIO()):
        return call()


def main(out: Path) -> None:
    [(_, result)] = quietly(lambda: entworm.run(job(600), out)).rows
    stores = [Checkpoints(out, part, 0) for part in parts(result.point)]
    chains = [chain for store in stores for chain in store.measurements()]
    bins = sum(sums[: chain.bins.closed + 1].nbytes for chain in chains for sums in chain.bins.sums.values())
    folder = sum(path.stat().st_size for path in out.rglob("*") if path.is_file())
    print(f"{len(chains)} chains; filled bins {bins / 2**20:.1f} MiB; finished folder {folder / 2**20:.1f} MiB")

    looks = {
        "status": lambda: entworm.status(out),
        "gather": lambda: entworm.gather(out),
        "review": lambda: [Review(store, estimate=True).carry_out(lambda _: None) for store in stores],
    }
    for name, look in looks.items():
        before, start = psutil.Process().io_counters().read_chars, time.process_time()
        quietly(look)
        read = psutil.Process().io_counters().read_chars - before
        seconds = time.process_time() - start
        print(f"{name} reads {read / 2**20:.1f} MiB, {read / bins:.2f} times the bins, in {seconds:.1f} CPU s")

    [(_, longer)] = quietly(lambda: entworm.run(job(610), out)).rows
    assert longer.preparation_seconds == result.preparation_seconds
    print(f"extended from {result.updates} to {longer.updates} updates, with no chain started anew")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
