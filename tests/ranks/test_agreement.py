"""Ranks that were given different work, or that do not see one folder, are refused before any work."""

from pathlib import Path

import pytest

import entworm
from launching import BULK, SLAB, command, shell, side_by_side, snapshots, write_job

ENTWORM = ("-m", "entworm")
FAULTY = Path(__file__).parents[1] / "faults.py"
RUN = ("run", "job.yaml", "--out", "out")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, seed in (("same", 7), ("other", 8)):
        (tmp_path / name).mkdir()
        write_job(tmp_path / name, seed=seed, slab={**SLAB, "streams": 4})
    write_job(tmp_path, slab={**SLAB, "streams": 4})


@pytest.mark.parametrize(
    ("options", "arguments", "cause"),
    [
        ((), (*ENTWORM, "run", "job.yaml", "--out", "o2"), "its own mpiexec"),
        (("-wdir", "same"), (*ENTWORM, *RUN), "do not see one folder"),
        (("-wdir", "other"), (*ENTWORM, "run", "job.yaml", "--out", "../out"), "different jobs"),
        pytest.param((), (*ENTWORM, "run", "absent.yaml", "--out", "out"), "different jobs", marks=pytest.mark.long),
        pytest.param((), (*ENTWORM, *RUN, "--walltime", "5"), "differ in --walltime", marks=pytest.mark.long),
        pytest.param(
            (), (*ENTWORM, *RUN, "--walltime", "soon"), "on rank 1: --walltime 'soon'", marks=pytest.mark.long
        ),
        pytest.param((), (*ENTWORM, *RUN, "--fast"), "on rank 1: unrecognized arguments", marks=pytest.mark.long),
        pytest.param((), (*ENTWORM, "check", "job.yaml"), "differ in command", marks=pytest.mark.long),
        pytest.param((), (*ENTWORM, "--version"), "differ in command", marks=pytest.mark.long),
        pytest.param((), (FAULTY, "other-version", *RUN), "rank 1 has 9.9", marks=pytest.mark.long),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_ranks_that_differ_are_refused_once_and_leave_nothing(tmp_path, options, arguments, cause):
    before = set(tmp_path.rglob("*"))
    status, output = side_by_side(((), (*ENTWORM, *RUN)), (options, arguments))
    assert status == 2 and cause in output and output.count("entworm: ") == 1, output
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.long
def test_other_paths_to_the_same_job_and_folder_agree(tmp_path):
    status, output = side_by_side(((), (*ENTWORM, *RUN)), (("-wdir", "same"), (*ENTWORM, *RUN[:3], "../out")))
    assert status == 0, output
    assert [chain.bins.updates for chain in snapshots(tmp_path / "out")] == [2000] * 4
    assert not (tmp_path / "same" / "out").exists()


@pytest.mark.long
def test_another_command_on_several_ranks_is_done_once():
    status, output = command("check", "job.yaml", ranks=2)
    assert status == 0 and output.count("is valid") == 1, output


def test_a_shell_from_srun_runs_alone(tmp_path):
    pty = {"SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": "0", "SLURM_PTY_PORT": "1", "PMI_RANK": "0", "PMI_SIZE": "2"}
    status, output = shell("$ENTWORM run job.yaml --out out", **pty)
    assert status == 0 and entworm.load_results("out").provenance["ranks"] == 1, output
    assert command(*RUN, ranks=2, env={"SLURM_PTY_PORT": "1"})[0] == 0
    assert entworm.load_results("out").provenance["ranks"] == 2


def test_every_rank_gathers_at_the_end_of_a_run_and_under_a_launcher(tmp_path):
    job = write_job(tmp_path, bulk={**BULK, "mu": [0.1, 0.2, 0.3]})
    for folder, arguments in (("same", ("run", job, "--out", "out")), ("other", ("gather", "out"))):
        status, output = command(*arguments, ranks=2, fault=f"mark-gatherers:{folder}")
        assert status == 0 and output.count("bulk: kind fixed") == 1, output
        assert len(list(Path(folder).glob("gatherer*"))) == 2
        together = Path("out/results.csv").read_text()
        entworm.gather("out")
        assert Path("out/results.csv").read_text() == together
