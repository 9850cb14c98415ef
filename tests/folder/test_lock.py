import os
import shutil
import signal
import time
from pathlib import Path
from unittest.mock import Mock

import psutil
import pytest

import entworm
from entworm.folder import lock
from launching import ENDLESS, SLAB, checkpoint_files, ended, started, wait_for, write_job


def test_a_live_run_is_left_alone_and_a_dead_one_blocks_nothing(tmp_path, capsys):
    out = tmp_path / "out"
    with started("run", write_job(tmp_path, slab=ENDLESS), "--out", out) as process:
        wait_for(lambda: checkpoint_files(out), process)
        job = write_job(tmp_path, seed=8, slab=SLAB)
        with pytest.raises(entworm.InputError, match=rf"\b{process.pid}\b"):
            entworm.run(job, out)
        entworm.status(out)
        assert f"Running: process {process.pid}" in capsys.readouterr().out
        results = entworm.gather(out)
        assert results.provenance["seed"] == 7 and results.rows[0][1].updates > 0
        process.send_signal(signal.SIGKILL)  # and not waited for: a zombie is dead too
        entworm.run(job, out)
    assert not list((out / "history" / "lock").iterdir())


def test_a_run_that_loses_its_lock_saves_and_ends(tmp_path):
    with started("run", write_job(tmp_path, slab=ENDLESS), "--out", tmp_path) as process:
        wait_for(lambda: checkpoint_files(tmp_path), process)
        shutil.rmtree(tmp_path / "history" / "lock")
        status, output = ended(process)
    assert status == 1 and str(tmp_path / "history" / "lock") in output, output


@pytest.fixture
def elsewhere(tmp_path):
    claim = tmp_path / "other-host+1+4242+99"
    claim.touch()
    return claim


def test_a_heartbeat_from_another_host_keeps_the_folder(tmp_path, elsewhere):
    with pytest.raises(entworm.InputError, match=r"4242.*other-host"), lock.Lock(tmp_path, elsewhere.touch):
        pass
    assert list(tmp_path.iterdir()) == [elsewhere]


def test_a_long_silent_host_is_not_waited_for(tmp_path, elsewhere):
    os.utime(elsewhere, (0, 0))
    with lock.Lock(tmp_path, poll=lambda: pytest.fail("waited")):
        assert not elsewhere.exists()


@pytest.mark.parametrize("ahead", [0, 86400])
def test_a_host_that_falls_silent_loses_the_folder_whatever_its_clock(tmp_path, elsewhere, monkeypatch, ahead):
    monkeypatch.setattr(lock, "SILENCE", 0.3)
    os.utime(elsewhere, (time.time() + ahead,) * 2)
    with lock.Lock(tmp_path):
        assert not elsewhere.exists()


def test_the_holder_has_a_heartbeat(tmp_path, monkeypatch):
    monkeypatch.setattr(lock, "HEARTBEAT", 0.01)
    with lock.Lock(tmp_path):
        [claim] = tmp_path.iterdir()
        os.utime(claim, (0, 0))
        wait_for(lambda: claim.stat().st_mtime > 0)


def test_a_copy_of_a_running_jobs_folder_is_free(tmp_path):
    out, copy = tmp_path / "out", tmp_path / "copy"
    with started("run", write_job(tmp_path, slab=ENDLESS), "--out", out) as process:
        wait_for(lambda: len(checkpoint_files(out)) == 2, process)
        shutil.copytree(out, copy)
        assert lock.holder(out / "history" / "lock") and not lock.holder(copy / "history" / "lock")
        assert entworm.run(write_job(tmp_path, slab=SLAB), copy).rows and process.poll() is None


def test_a_copied_claim_from_another_host_is_not_waited_for_long(tmp_path, elsewhere):
    elsewhere.write_text("1 1")
    os.utime(elsewhere, (time.time() - lock.SILENCE_IF_COPIED - 1,) * 2)
    with lock.Lock(tmp_path, poll=lambda: pytest.fail("waited")):
        assert not elsewhere.exists()


@pytest.mark.parametrize("hidden", [False, True], ids=["as on macOS", "from psutil too"])
def test_without_proc_a_later_process_with_the_number_of_a_dead_run_blocks_nothing(tmp_path, monkeypatch, hidden):
    def absent(path, *arguments, read=Path.read_text, **options):
        return read(tmp_path / "absent" if path.is_relative_to("/proc") else path, *arguments, **options)

    monkeypatch.setattr(Path, "read_text", absent)
    if hidden:
        monkeypatch.setattr(psutil, "Process", Mock(side_effect=psutil.AccessDenied))
    with lock.Lock(tmp_path):
        [ours] = tmp_path.iterdir()
        assert lock.holder(tmp_path)
        if not hidden:  # Setting the clock moves a live process's start time.
            monkeypatch.setattr(psutil.Process, "create_time", lambda _: 1.5)
            assert lock.holder(tmp_path)
    (dead := ours.with_name(f"{ours.name.rsplit('+', 2)[0]}+{os.getppid()}+{'unknown' if hidden else 1.5}")).touch()
    os.utime(dead, (0, 0))
    assert not lock.holder(tmp_path)
    with lock.Lock(tmp_path):
        assert not dead.exists()
