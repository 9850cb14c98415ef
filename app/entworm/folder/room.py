"""Estimates of the disk space and the memory that a job needs, and warnings if it may not fit."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path

from entworm.folder.checkpoints import inventory
from entworm.jobs.job import Job, Task
from entworm.physics.point import Point
from entworm.planning import forecast

FILE_BYTES = 2**14  # of a checkpoint, besides its arrays
RESULT_COPIES = 4  # The arrays are held, packed, put into HDF5, and given a header.


def streams(job: Job) -> dict[Point, int]:
    return forecast.streams(job.tasks)


def rank_bytes(tasks: Sequence[Task]) -> int:
    """Give the most memory that any rank needs for a chain or its analysis."""
    return max(forecast.rank_bytes(task.point, task.streams) for task in tasks)


def results_bytes(tasks: Sequence[Task]) -> int:
    """Give what rank 0 needs besides, to hold all results and write their file."""
    held = {part: forecast.result_bytes(part, streams) for part, streams in forecast.streams(tasks).items()}
    return sum(size * (2 if part.correlators else RESULT_COPIES) for part, size in held.items())


def shared_bytes(tasks: Sequence[Task], ranks: int) -> int:
    """Give the most that the ranks of rank 0's node need on average, since they share their memory."""
    needs = [
        each
        for part, count in forecast.streams(tasks).items()
        for each in [forecast.rank_bytes(part, count)] * min(count, ranks)
    ]
    largest = sorted(needs, reverse=True)[:ranks]
    return (sum(largest) + forecast.PROGRAM_BYTES * (ranks - len(largest)) + results_bytes(tasks)) // ranks


def disk_bytes(job: Job, ranks: int = 1, out: Path | None = None) -> int:
    """Give the most that the chains need which `out` does not hold yet. Compression saves some of it."""
    held = inventory(out) if out else {}
    finished, while_running = 0, []
    for part, count in streams(job).items():
        size = forecast.chain_bytes(part) + FILE_BYTES
        new = sum((job.seed, stream) not in held.get(part.key, {}) for stream in range(count))
        files = 2 if part.traits.public else 1
        finished += new * files * size
        # A running chain has three files: the latest, the previous, and one that is being written.
        while_running += [(3 - files) * size] * min(new, ranks)
    return finished + sum(sorted(while_running)[-ranks:])


def disk_warning(job: Job, out: Path, ranks: int = 1) -> str:
    try:
        free = shutil.disk_usage(next(filter(os.path.exists, (out, *out.absolute().parents)))).free
        needed = disk_bytes(job, ranks, out) if disk_bytes(job, ranks) > free else 0
    except OSError:  # The run itself complains of a folder that it cannot use.
        return ""
    if needed <= free:
        return ""
    return (
        f"the disk may have no room for this job: its checkpoints need up to {size_text(needed)} more, but "
        f"{size_text(free)} is free at {out.absolute()}. Free some space, or choose another --out."
    )


def memory_warning(job: Job) -> str:
    """Only Slurm says what a rank may use, so there is no warning elsewhere."""
    megabytes, cores = os.environ.get("SLURM_MEM_PER_CPU", ""), os.environ.get("SLURM_CPUS_PER_TASK", "1")
    given = int(megabytes) * int(cores) * 2**20 if megabytes.isdecimal() and cores.isdecimal() else 0
    on_node = os.environ.get("SLURM_CPUS_ON_NODE", "")  # The ranks of a node share their memory.
    sharing = max(int(on_node) // int(cores), 1) if given and on_node.isdecimal() else 1
    if not given or (needed := shared_bytes(job.tasks, sharing)) <= given:
        return ""
    return f"a rank may need {size_text(needed)} of memory, but Slurm gives it {size_text(given)}; raise --mem-per-cpu."


def size_text(size: int) -> str:
    mebibytes = size / 2**20
    if mebibytes >= 1024:
        return f"{mebibytes / 1024:.1f} GiB"
    return f"{mebibytes:.0f} MiB" if mebibytes > 10 else f"{mebibytes:.1f} MiB"
