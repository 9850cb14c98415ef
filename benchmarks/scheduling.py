"""What running a campaign costs beside the physics: `python benchmarks/scheduling.py [PART]`, on an idle machine.

uneven  two ranks against one, on chains of very different length (the default; under a minute)
rank    memory, start, stop and checkpoints of one rank on the paper's lattice
many    time and memory to run, resume and gather 500 and 5,000 tiny chains (some minutes)
load    rank 0's time for each message, with 4,000 make-believe ranks
"""

import contextlib
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path
from types import SimpleNamespace

import yaml

import entworm
from entworm.folder.checkpoints import Checkpoints
from entworm.planning.progress import Progress, Standing
from entworm.ranks.dispatcher import Dispatcher
from entworm.ranks.orders import Review, RunChain
from entworm.ranks.schedule import Schedule
from entworm.ranks.worker import Done, Hello

PAPER = {"kind": "renyi", "space": [36, 12], "nt": 10, "mu": 0.3, "ell": 17}
TINY = {"kind": "fixed", "space": [2, 2], "nt": 2, "thermalise": 16}
MPIEXEC = shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


def write_job(**scans):
    job = {"seed": 1, "model": {"N": 4, "kappa": 1.2, "lambda": "inf", "j3": 0.2}, "scans": scans}
    Path("job.yaml").write_text(yaml.safe_dump(job, sort_keys=False))
    return "job.yaml"


def start(*arguments, ranks=None):
    launcher = [MPIEXEC, "-n", str(ranks)] if ranks else []
    return subprocess.Popen([*launcher, sys.executable, "-m", "entworm", *arguments], stdout=subprocess.DEVNULL)


def finish(process, expected=0):
    """Wait for a process, and give the seconds from now, its CPU seconds in all and its peak megabytes."""
    begun = time.monotonic()
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) == expected
    return SimpleNamespace(wall=time.monotonic() - begun, cpu=usage.ru_utime + usage.ru_stime, mb=usage.ru_maxrss / 1e3)


def uneven():
    small = {**PAPER, "space": [8, 4], "nt": 4, "ell": 3}
    finish(start("run", write_job(pace={**small, "stop": {"seconds": 0.5}}), "--out", "pace"))
    [(_, pace)] = entworm.load_results("pace").rows
    # The longest chain is listed last, where it would hold up a plain queue.
    seconds = [0.03, 0.03, 0.1, 0.1, 0.3, 0.3, 1, 1, 3, 3, 6, 13]
    scans = {
        f"chain{i}": {**small, "mu": 0.3 + i / 1000, "stop": {"updates": round(s * pace.updates / pace.cpu_seconds)}}
        for i, s in enumerate(seconds)
    }
    one, two = (finish(start("run", write_job(**scans), "--out", f"{n}", ranks=n)) for n in (1, 2))
    print(f"one rank {one.wall:.1f} s, two ranks {two.wall:.1f} s: {one.wall / two.wall:.2f} times as fast")
    print(f"cores kept busy: {one.cpu / one.wall:.2f} and {two.cpu / two.wall:.2f}")


def rank():
    finish(start("run", write_job(paper={**PAPER, "stop": {"updates": 1000}}), "--out", "out"))
    warm = finish(start("run", write_job(paper={**PAPER, "stop": {"updates": 1001}}), "--out", "out", ranks=1))
    print(f"warm start, one update and gather: {warm.wall:.1f} s ({warm.cpu:.1f} CPU s), {warm.mb:.0f} MB")

    process = start("run", write_job(paper={**PAPER, "stop": {"seconds": 1000}}), "--out", "out")
    time.sleep(2 * warm.wall)
    process.send_signal(signal.SIGUSR1)
    print(f"from USR1 to exit: {finish(process, 75).wall:.2f} s")

    store = Checkpoints(Path("out"), entworm.load_job("job.yaml").tasks[0].point, 1)
    snapshot = store.load(0)
    for name, action in (("write", lambda: store.save(snapshot)), ("read", lambda: store.load(0))):
        print(f"checkpoint {name}: {1e3 * timeit.timeit(action, timer=time.process_time, number=20) / 20:.0f} CPU ms")
    print(f"checkpoint size: {store.files(0)[0].stat().st_size / 1e6:.2f} MB")


def tiny_job(chains, streams, updates):
    mu = [i / chains for i in range(chains // streams)]
    return write_job(tiny={**TINY, "mu": mu, "streams": streams, "stop": {"updates": updates}})


def many():
    finish(start("run", tiny_job(2, 1, 1), "--out", "warm"))
    for chains in (500, 5000):
        out = f"{chains}"
        costs = {
            "run": finish(start("run", tiny_job(chains, 5, 16), "--out", out)),
            "resume": finish(start("run", tiny_job(chains, 5, 32), "--out", out)),
            "gather": finish(start("gather", out)),
        }
        assert sum(result.updates for _, result in entworm.load_results(out).rows) == 32 * chains
        print(f"{chains} chains:", "; ".join(f"{name} {c.cpu:.1f} CPU s, {c.mb:.0f} MB" for name, c in costs.items()))


def load(ranks=4000):
    """Pickling is counted, on both sides; the network is not."""
    schedule = Schedule(entworm.load_job(tiny_job(4 * ranks, 4, 1000)), Path("out"), ranks, 300)
    inbox, sent, messages = [(rank, Hello(f"node{rank // 128}")) for rank in range(ranks)], [], 0
    world = SimpleNamespace(
        size=ranks,
        send=lambda rank, _, order: sent.append((rank, pickle.loads(pickle.dumps(order)))),
        receive=lambda _: ((rank, pickle.loads(pickle.dumps(message))) for rank, message in inbox),
    )
    dispatcher, begun = Dispatcher(world, schedule, lambda _: None), time.process_time()
    while schedule.open:
        sent.clear()
        dispatcher.serve()
        messages += len(inbox)
        answers = {Review: Progress, RunChain: lambda: Standing(1000, 1.0)}
        inbox = [(rank, Done(answers.get(type(order), lambda: None)())) for rank, order in sent]
    print(f"{messages} messages, {1e6 * (time.process_time() - begun) / messages:.0f} µs each with its answer")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (uneven, rank, many, load)}
    name = sys.argv[1] if sys.argv[1:] else "uneven"
    if name not in parts:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        parts[name]()
