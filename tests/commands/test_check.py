import re
from pathlib import Path

import numpy as np
import pytest

import entworm
from entworm import cli
from entworm.commands.check import ENDLESS
from entworm.folder import room
from entworm.jobs.job import Stop, Task
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.planning import forecast
from entworm.sampling.chain import Chain

MODEL = Model(4, 1.2, sources=(0, 0, 0.2))
SLAB = Point("renyi", MODEL, (36, 12), 5, 0.3, replicas=2, ell=17)
JOB = """
model: {N: 4, kappa: 1.2, j3: 0.2}
scans:
  long: &long {kind: renyi, space: [36, 12], nt: 5, ell: 17, mu: [0.1, 0.2, 0.3], streams: 4, stop: {seconds: 3600}}
  short: {<<: *long, mu: [0.3, 0.4], streams: 2, stop: {seconds: 1800}}
"""


def test_a_shared_point_counts_once(tmp_path, capsys):
    (tmp_path / "job.yaml").write_text(JOB)
    assert cli.main(["check", str(tmp_path / "job.yaml")]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    for words in ("streams 4, stop at seconds 3600", "counted above", "points 4", "chains 14", "core-hours 13 Times"):
        assert words in printed
    assert ENDLESS not in printed
    assert [path.name for path in tmp_path.iterdir()] == ["job.yaml"]


def test_an_error_alone_gets_a_range_and_a_caution(tmp_path, capsys):
    (tmp_path / "job.yaml").write_text(JOB.replace("seconds: 1800", "error: 1e-4"))
    assert cli.main(["check", str(tmp_path / "job.yaml")]) == 0
    printed = capsys.readouterr().out
    assert ENDLESS in printed and " to " in printed.split("core-hours")[-1].splitlines()[0]


def test_the_first_rule_reached_sets_the_time():
    def seconds(streams=1, **stop):
        return np.array(forecast.core_seconds([Task("a", SLAB, streams, Stop(**stop))]))

    assert seconds(error=1e-4) == pytest.approx(4 * seconds(error=2e-4), rel=1e-3)
    assert seconds(8, error=1e-4) == pytest.approx(seconds(error=1e-4), rel=1e-3)
    assert seconds(8, updates=10**8) == pytest.approx(8 * seconds(updates=10**8))
    assert seconds(error=1e-6, updates=10**12, seconds=1000) == pytest.approx([1000, 1000], rel=0.01)


@pytest.mark.parametrize(
    "point",
    [
        SLAB,
        Point("fixed", Model(2, 1.0), (64,), 64),
        Point("renyi", Model(9, 1.0), (8, 8, 8), 4, replicas=3, ell=2),
        Point("renyi", Model(9, 1.0), (8, 8, 8), 4, 0.1, 3, 2),
    ],
)
def test_the_memory_rule_is_near_the_arrays_of_a_chain(point):
    snapshot = Chain(point, 1).snapshot()
    held = sum(array.nbytes for array in (*snapshot.state.values(), *snapshot.bins.sums.values()))
    held += snapshot.by_charge.packed()["closed"]["sums"].nbytes if snapshot.by_charge else 0
    assert forecast.chain_bytes(point) == pytest.approx(held, rel=0.3)


def printed_by_check(capsys, *arguments):
    assert cli.main(["check", *map(str, arguments)]) == 0
    return " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("options", "words", "warning"),
    [
        ("--ranks 2 --time 4:00:00", "wall time 6.5 h on 2 ranks allocations 2 of 4.0 h", ""),
        ("--ranks 14", r"wall time (60\.\d min to )?60\.\d min on 14 ranks", ""),
        ("--ranks 20", r"wall time (60\.\d min to )?60\.\d min on 20 ranks", "6 of these ranks would idle"),
        ("--ranks 1 --time 30", "allocations 29 of 30.0 min", "stops after 21 allocations"),
    ],
)
def test_the_plan_of_an_allocation(tmp_path, capsys, options, words, warning):
    """The job has twelve chains of an hour, and two of half an hour."""
    (tmp_path / "job.yaml").write_text(JOB)
    printed = printed_by_check(capsys, tmp_path / "job.yaml", *options.split())
    assert re.search(words, printed) and warning in printed and ("Warning" in printed) == bool(warning)


@pytest.mark.parametrize("options", ["--ranks 0", "--time 4h"])
def test_a_bad_allocation_is_refused_by_its_option(tmp_path, capsys, options):
    (tmp_path / "job.yaml").write_text(JOB)
    assert cli.main(["check", str(tmp_path / "job.yaml"), *options.split()]) == 2
    assert options.split()[0] in capsys.readouterr().err


def test_each_submission_in_the_manual_can_finish_in_the_memory_that_it_gets(capsys):
    root = Path(__file__).parents[2]
    given = int(re.search(r"mem-per-cpu=(\d+)M", (root / "slurm" / "entworm.sbatch").read_text())[1]) * 2**20
    lines = re.findall(r"^(?:sbatch|slurm/seeds.sh) .*", (root / "docs" / "clusters.md").read_text("utf-8"), re.M)
    assert len(lines) >= 2
    for line in lines:
        job, ranks, time = (re.search(each, line)[1] for each in (r"(jobs/\S+)", r"ntasks=(\d+)", r"time=(\S+)"))
        assert "Warning" not in printed_by_check(capsys, root / job, "--ranks", ranks, "--time", time)
        tasks = entworm.load_job(root / job).tasks
        assert room.shared_bytes(tasks, int(ranks)) <= given
