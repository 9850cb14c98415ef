"""Signals, time limits, kills and a full disk lose nothing."""

import os
import random
import signal
import time

import pytest

import entworm
from entworm.folder.checkpoints import Chains
from entworm.sampling.chain import Chain
from launching import (
    BULK,
    ENDLESS,
    SLAB,
    assert_same_digits,
    checkpoint_files,
    command,
    ended,
    kill,
    snapshots,
    started,
    wait_for,
    write_job,
)


def signal_at(monkeypatch, moment):
    """Send USR1 during the first slice that leaves a chain at this moment."""
    advance, sent = Chain.advance, []

    def advance_and_signal(chain, until):
        advance(chain, until, work=20_000)
        if not sent and moment(chain):
            sent.append((chain.sampler.ready, chain.bins.updates))
            os.kill(os.getpid(), signal.SIGUSR1)

    monkeypatch.setattr(Chain, "advance", advance_and_signal)
    return sent


def test_a_run_stopped_in_each_phase_resumes_to_the_same_digits(tmp_path, monkeypatch):
    job, out = write_job(tmp_path, slab=SLAB), tmp_path / "stopped"
    entworm.run(job, tmp_path / "calm")
    for moment in (lambda chain: not chain.sampler.ready, lambda chain: chain.bins.updates > 700):
        with monkeypatch.context() as patch, pytest.raises(entworm.Stopped, match="SIGUSR1"):
            sent = signal_at(patch, moment)
            entworm.run(job, out)
        assert [(chain.ready, chain.bins.updates) for chain in snapshots(out)] == sent
    with monkeypatch.context() as patch, pytest.raises(entworm.Stopped):
        patch.setattr(Chains, "measurements", signalling(Chains.measurements))
        entworm.run(job, out)
    entworm.run(job, out)
    assert_same_digits(out, tmp_path / "calm")
    assert signal.getsignal(signal.SIGUSR1) == signal.SIG_DFL


def signalling(function):
    return lambda *arguments: os.kill(os.getpid(), signal.SIGUSR1) or function(*arguments)


@pytest.mark.parametrize(("name", "ranks"), [("SIGUSR1", 2), ("SIGTERM", None), ("SIGINT", None)])
def test_a_signal_saves_and_exits_with_75(tmp_path, name, ranks):
    with started("run", write_job(tmp_path, slab=ENDLESS), "--out", tmp_path, ranks=ranks) as process:
        wait_for(lambda: len(checkpoint_files(tmp_path)) == 2, process)
        tried = sum(chain.bins.updates for chain in snapshots(tmp_path))
        time.sleep(1)
        process.send_signal(signal.Signals[name])
        status, output = ended(process)
    assert status == 75 and output.count(f"stopped by {name}") == 1, output
    assert sum(chain.bins.updates for chain in snapshots(tmp_path)) > tried


def test_a_signal_does_not_wait_for_the_compiler(tmp_path):
    status, output = command("run", write_job(tmp_path, slab=SLAB), "--out", tmp_path, fault="signal-in-compiler")
    assert status == 75, output


def test_the_time_limit_stops_a_run(tmp_path):
    entworm.run(write_job(tmp_path, slab=SLAB), tmp_path)
    with pytest.raises(entworm.Stopped, match="time limit"):
        entworm.run(write_job(tmp_path, slab=ENDLESS), tmp_path, walltime="0:02")
    assert sum(chain.bins.updates for chain in snapshots(tmp_path)) > 2000


def test_a_full_disk_leaves_the_checkpoints_whole(tmp_path):
    entworm.run(write_job(tmp_path, slab=SLAB), tmp_path)
    files = {path: path.read_bytes() for path in checkpoint_files(tmp_path)[0].parent.iterdir()}
    job = write_job(tmp_path, slab={**SLAB, "stop": {"updates": 3000}})
    status, output = command("run", job, "--out", tmp_path, fault="full-disk")
    assert status == 1 and "stream0.h5: File too large" in output and "Traceback" not in output, output
    assert {path: path.read_bytes() for path in checkpoint_files(tmp_path)[0].parent.iterdir()} == files


@pytest.mark.parametrize("kills", [6, pytest.param(50, marks=pytest.mark.long)])
def test_kills_at_any_moment_change_no_digit(tmp_path, kills):
    chance, out = random.Random(kills), tmp_path / "killed"

    def job(bulk=10**12, slab=10**12):
        scans = {"bulk": {**BULK, "stop": {"updates": bulk}}, "slab": {**ENDLESS, "stop": {"updates": slab}}}
        return write_job(tmp_path, **scans)

    entworm.run(job(1, 1), out)
    for number in range(kills):
        arguments = ("run", job(), "--out", out, "--checkpoint-every", 0.001)
        if fault := (None, "kill-in-write", None, "kill-in-rename")[number % 4]:
            status, output = command(*arguments, fault=f"{fault}:{chance.randint(3, 12)}")
            assert status == -signal.SIGKILL, output
            continue
        before = written(out)
        with started(*arguments, ranks=chance.choice([None, 2])) as process:
            wait_for(lambda before=before: written(out) != before, process)
            time.sleep(chance.uniform(0, 0.15))
            kill(process)
            assert "damaged" not in ended(process)[1]

    bulk, *slab = (chain.bins.updates for chain in snapshots(out))
    assert max(slab) > 1
    for folder in (out, tmp_path / "calm"):
        entworm.run(job(bulk + 100, max(slab) + 100), folder)
    assert_same_digits(out, tmp_path / "calm")
    assert not [path for path in out.glob("chains/**/*") if "partial" in path.name or "damaged" in path.name]


def written(out):
    """Give a value that changes whenever a checkpoint is replaced."""
    return {folder: folder.stat().st_mtime_ns for folder in out.glob("chains/*/*")}


def test_a_round_towards_an_error_that_is_cut_short_changes_no_digit(tmp_path, monkeypatch):
    job, out = write_job(tmp_path, slab={**SLAB, "streams": 2, "stop": {"error": 1.2e-3}}), tmp_path / "stopped"
    entworm.run(job, tmp_path / "calm")
    last = snapshots(tmp_path / "calm")[0].bins.updates
    assert last > 4096
    for stream, updates in ((0, 1500), (1, 0.95 * last)):
        with monkeypatch.context() as patch, pytest.raises(entworm.Stopped):
            signal_at(patch, lambda chain, at=(stream, updates): chain.stream == at[0] and chain.bins.updates > at[1])
            entworm.run(job, out)
        assert not entworm.status(out)[0].finished
    entworm.run(job, out)
    assert_same_digits(out, tmp_path / "calm")
