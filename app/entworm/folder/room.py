"""Whether a job fits its disk and its memory."""

import os
import shutil
from pathlib import Path

from entworm.folder.checkpoints import inventory
from entworm.jobs.job import Job
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.planning import forecast

FILE_BYTES = 2**14  # of a checkpoint, besides its arrays


def streams(job: Job) -> dict[Point, int]:
    """Of each part."""
    return {part: task.streams for task in sorted(job.tasks, key=lambda t: t.streams) for part in parts(task.point)}


def disk_bytes(job: Job, ranks: int = 1, out: Path | None = None) -> int:
    """At most, for the chains that `out` does not hold yet. Compression saves some of it."""
    held, resting, running = inventory(out) if out else {}, 0, []
    for part, count in streams(job).items():
        names, size = held.get(part.key, {}), forecast.chain_bytes(part) + FILE_BYTES
        new, files = sum((job.seed, stream) not in names for stream in range(count)), 2 if part.traits.public else 1
        resting += new * files * size
        running += [(3 - files) * size] * min(new, ranks)  # the latest, the previous, and one being written
    return resting + sum(sorted(running)[-ranks:])


def on_disk(job: Job, out: Path, ranks: int = 1) -> str:
    """A warning, or nothing."""
    try:
        free = shutil.disk_usage(next(filter(os.path.exists, (out, *out.absolute().parents)))).free
        needed = disk_bytes(job, ranks, out) if disk_bytes(job, ranks) > free else 0
    except OSError:  # the run itself names a folder that it cannot use
        return ""
    if needed <= free:
        return ""
    return (
        f"the disk may have no room for this job: its checkpoints need up to {size_text(needed)} more, but "
        f"{size_text(free)} is free at {out.absolute()}. Free some space, or choose another --out."
    )


def in_memory(job: Job) -> str:
    """A warning, or nothing. Only Slurm says what a rank may use."""
    megabytes, cores = os.environ.get("SLURM_MEM_PER_CPU", ""), os.environ.get("SLURM_CPUS_PER_TASK", "1")
    given = int(megabytes) * int(cores) * 2**20 if megabytes.isdecimal() and cores.isdecimal() else 0
    if not given or (needed := max(map(forecast.rank_bytes, streams(job)))) <= given:
        return ""
    return f"a rank may need {size_text(needed)} of memory, but Slurm gives it {size_text(given)}; raise --mem-per-cpu."


def size_text(size: int) -> str:
    return f"{size / 2**30:.1f} GiB" if size >= 2**30 else f"{size / 2**20:.{0 if size > 10 * 2**20 else 1}f} MiB"
