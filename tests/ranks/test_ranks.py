"""Real MPI: the number of ranks changes no digit, and one rank's trouble ends the job cleanly."""

import os
import sys
from contextlib import suppress

import pytest

import entworm
from launching import BULK, ENDLESS, SLAB, assert_same_digits, command, ended, snapshots, started, write_job


def test_any_number_of_ranks_gives_the_same_digits(tmp_path):
    rounds = {**BULK, "streams": 2, "stop": {"error": 2e-3}}
    job = write_job(tmp_path, slab={**SLAB, "mu": [0.0, 0.3], "streams": 2}, rounds=rounds)
    entworm.run(job, tmp_path / "alone")
    for ranks in (1, 3):
        status, output = command("run", job, "--out", tmp_path / f"{ranks}", ranks=ranks)
        assert status == 0 and output.count("slab: kind renyi") == 1 and "\x1b" not in output, output
        assert_same_digits(tmp_path / f"{ranks}", tmp_path / "alone")
    provenance = entworm.load_results(tmp_path / "3").provenance
    assert provenance["ranks"] == 3 and "MPI" in provenance["mpi"]


def test_more_ranks_than_chains_on_a_terminal(tmp_path):
    job, (screen, terminal), shown = write_job(tmp_path, slab=SLAB), os.openpty(), b""
    with started("run", job, "--out", tmp_path, ranks=3, env={"TERM": "xterm"}, stdout=terminal) as process:
        os.close(terminal)
        with open(screen, "rb", buffering=0) as file, suppress(OSError):  # how Linux says that all writers are gone
            while more := file.read(4096):
                shown += more
        assert ended(process)[0] == 0, shown
    assert [chain.bins.updates for chain in snapshots(tmp_path)] == [2000]
    assert b"\x1b[" in shown or sys.platform != "linux"


def assert_saved_where_it_was(out, rank):
    stream, updates = map(int, (out / f"rank{rank}").read_text().split())
    assert snapshots(out)[stream].bins.updates >= updates > 0


@pytest.mark.parametrize("failing", [0, 1])
def test_an_exception_on_one_rank_is_told_once_and_the_other_rank_saves(tmp_path, failing):
    job = write_job(tmp_path, slab=ENDLESS)
    status, output = command("run", job, "--out", tmp_path, ranks=2, fault=f"error:{failing}")
    assert status == 1 and output.count("ZeroDivisionError: a bug") == 1 and "Traceback" not in output, output
    assert f"rank {failing} failed while running stream" in output
    assert "raise_error" in (tmp_path / "history" / "failure.txt").read_text()
    assert_saved_where_it_was(tmp_path, 1 - failing)


def test_a_rank_that_hangs_after_a_failure_is_aborted(tmp_path):
    job = write_job(tmp_path, slab=ENDLESS)
    status, output = command("run", job, "--out", tmp_path, ranks=2, fault="error-and-hang")
    assert status == 1 and "a bug" in output, output


def test_a_signal_to_one_rank_stops_all(tmp_path):
    job = write_job(tmp_path, slab=ENDLESS)
    status, output = command("run", job, "--out", tmp_path, ranks=2, fault="signal-to-one-rank")
    assert status == 75 and output.count("stopped by SIGTERM") == 1, output
    for rank in (0, 1):
        assert_saved_where_it_was(tmp_path, rank)


def test_bad_input_is_told_once_before_any_work(tmp_path):
    job = write_job(tmp_path, slab={**SLAB, "strems": 2})
    status, output = command("run", job, "--out", tmp_path / "out", ranks=2)
    assert status == 2 and output.count("entworm:") == 1 and "strems" in output and "Traceback" not in output, output
    assert not (tmp_path / "out").exists()


def test_a_launcher_that_mpi_does_not_understand_is_refused(tmp_path):
    """With the wrong --mpi, srun starts tasks that are each rank 0 of 1."""
    srun = {"SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": "0"}
    status, output = command("run", write_job(tmp_path, slab=SLAB), "--out", tmp_path / "out", env=srun)
    assert status == 2 and "started 2 tasks" in output and "--mpi=pmi2" in output, output
    assert not (tmp_path / "out").exists()


def test_a_bare_command_in_a_batch_script_runs_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("SLURM_NTASKS", "8")
    monkeypatch.setenv("SLURM_PROCID", "0")
    assert entworm.run(write_job(tmp_path, slab=SLAB), tmp_path).provenance["ranks"] == 1
