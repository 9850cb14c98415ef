"""Containers' wrapper scripts, a launcher's closed pipe, and systems on which entworm cannot run."""

import os
import signal
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

import entworm
from entworm.ranks import orphans
from launching import (
    BULK,
    ENDLESS,
    SLAB,
    checkpoint_files,
    command,
    descendants,
    ended,
    shell,
    snapshots,
    started,
    wait_for,
    wrapper,
    write_job,
)


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_signal_that_kills_the_wrapper_saves_and_ends_the_run(tmp_path, ranks):
    arguments = "run", write_job(tmp_path, slab=ENDLESS), "--out", tmp_path, "--walltime", "3"
    with started(*arguments, ranks=ranks, behind=wrapper(tmp_path)) as process:
        wait_for(lambda: len(checkpoint_files(tmp_path)) == 2, process)
        tried, family = sum(chain.bins.updates for chain in snapshots(tmp_path)), descendants(process.pid)
        time.sleep(0.3)
        process.send_signal(signal.SIGUSR1)
        try:
            output, _ = process.communicate(timeout=30)
        except subprocess.TimeoutExpired:
            subprocess.run(["kill", "-KILL", *map(str, family)], check=False)  # orphans are no one's descendants
            raise
    assert "with everything saved" in output and sum(chain.bins.updates for chain in snapshots(tmp_path)) > tried


@contextmanager
def wrapped_ranks(folder, patience=""):
    """Give the wrappers and the ranks, once both ranks have updates that are not saved."""
    job = write_job(folder, slab=ENDLESS)
    with started("run", job, "--out", folder, ranks=2, behind=wrapper(folder, f"mark-ranks:{patience}")) as process:
        wait_for(lambda: len(checkpoint_files(folder)) == len(list(folder.glob("rank*"))) == 2, process)
        family = list(map(psutil.Process, descendants(process.pid)))
        wrappers = [each for each in family if each.cmdline()[0] == "/bin/bash"]
        try:
            yield wrappers, [each.children()[0] for each in wrappers]
        finally:
            for each in filter(is_alive, family):
                each.kill()


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT], ids=["KILL", "INT"])
def test_each_rank_saves_when_the_launcher_signals_the_wrappers_groups(tmp_path, number):
    """A launcher kills them once one wrapper has died. At INT a shell stays, and waits for its rank."""
    with wrapped_ranks(tmp_path) as (wrappers, ranks):
        before = [chain.bins.updates for chain in snapshots(tmp_path)]
        for group in [os.getpgid(each.pid) for each in wrappers]:
            with suppress(ProcessLookupError):
                os.killpg(group, number)
        wait_for(lambda: not any(map(is_alive, ranks)))
    assert all(chain.bins.updates > saved for chain, saved in zip(snapshots(tmp_path), before, strict=True))


def test_a_signalled_orphan_does_not_wait_for_ever_for_a_dead_rank(tmp_path):
    with wrapped_ranks(tmp_path, patience=1) as (wrappers, (first, second)):
        second.kill()
        first.send_signal(signal.SIGUSR1)
        with suppress(psutil.NoSuchProcess):  # The launcher may have done that already.
            wrappers[0].kill()
        wait_for(lambda: not is_alive(first))


def test_an_orphan_that_has_waited_in_vain_leaves_with_the_status_of_a_stopped_run(monkeypatch):
    statuses = []
    monkeypatch.setattr("os._exit", statuses.append)
    monkeypatch.setattr(orphans, "PATIENCE", 0.0)
    monkeypatch.setattr("entworm.ranks.launcher.is_orphan", lambda: True)
    orphans._leave_in_time(threading.Event())
    assert statuses == [75]


def test_a_rank_does_not_wait_for_ever_for_one_whose_wrapper_was_killed_as_it_started(tmp_path):
    script = wrapper(tmp_path)
    late = "[[ ${PMI_RANK:-$OMPI_COMM_WORLD_RANK} == 1 ]] && exec sleep 100\n"
    script.write_text(script.read_text().replace("\n", f"\n{late}", 1))

    def in_mpi(pid):
        return any("mpi4py" in each.path for each in psutil.Process(pid).memory_maps())

    with started("run", write_job(tmp_path, slab=ENDLESS), "--out", tmp_path, ranks=2, behind=script) as process:
        wait_for(lambda: any(map(in_mpi, descendants(process.pid))), process)
        time.sleep(0.5)
        family = list(map(psutil.Process, descendants(process.pid)))
        process.send_signal(signal.SIGUSR1)
        try:
            wait_for(lambda: not any(map(is_alive, family)))
        finally:
            for each in filter(psutil.Process.is_running, family):
                each.kill()


def test_ranks_behind_a_wrapper_share_one_gather(tmp_path):
    entworm.run(write_job(tmp_path, slab=SLAB, bulk=BULK), tmp_path)
    status, output = command("gather", tmp_path, ranks=2, behind=wrapper(tmp_path))
    assert status == 0 and output.count("slab: kind renyi") == 1, output


@pytest.mark.skipif(not Path("/proc").exists(), reason="only Linux shows a launcher's output")
def test_a_launcher_whose_reader_has_left_is_given_nothing_more_to_print(tmp_path):
    job, (reading, writing) = write_job(tmp_path, slab=SLAB), os.pipe()
    os.close(reading)
    with started("run", job, "--out", tmp_path, ranks=2, stdout=writing) as process:
        os.close(writing)
        assert ended(process)[0] == 0
    assert entworm.load_results(tmp_path).rows[0][1].updates == 2000


def test_a_finished_job_compiles_nothing_and_an_extended_one_only_what_runs(tmp_path, monkeypatch):
    entworm.run(job := write_job(tmp_path, slab=SLAB, bulk=BULK), tmp_path)
    compiled = []
    monkeypatch.setattr("entworm.ranks.orders.Compile.carry_out", lambda order, _: compiled.extend(order.points))
    entworm.run(job, tmp_path)
    assert not compiled
    entworm.run(write_job(tmp_path, slab=SLAB, bulk=BULK | {"streams": 2}), tmp_path)
    assert [point.kind for point in compiled] == ["fixed"]


def test_both_precisions_are_compiled_before_any_chain(tmp_path, monkeypatch):
    def stop(order, _):
        raise entworm.InputError(f"compiles {sorted(point.kappa for point in order.points)}")

    monkeypatch.setattr("entworm.ranks.orders.Compile.carry_out", stop)
    free = SLAB | {"space": [8], "mu": 0, "model": {"lambda": 0, "kappa": [0.47, 0.49999]}}
    with pytest.raises(entworm.InputError, match=r"compiles \[0.47, 0.49999\]"):
        entworm.run(write_job(tmp_path, slab=free), tmp_path)


def test_without_the_compiler_a_run_is_refused(tmp_path):
    status, output = command("run", write_job(tmp_path, slab=SLAB), "--out", tmp_path, env={"NUMBA_DISABLE_JIT": "1"})
    assert status == 2 and output.splitlines()[-1].startswith("entworm: NUMBA_DISABLE_JIT is set"), output


def test_native_windows_is_pointed_to_wsl(tmp_path):
    """As far as Linux can pretend. The libraries are imported first, since they would believe it."""
    Path(tmp_path, "windows.py").write_text(
        "import logging, os, runpy, signal, subprocess, sys, tempfile, psutil\n"
        "sys.platform = 'win32'\n"
        "del signal.SIGUSR1, signal.SIGHUP, signal.pthread_sigmask, os.register_at_fork\n"
        "runpy.run_module('entworm', run_name='__main__')"
    )
    status, output = shell("$PYTHON windows.py check job.yaml", tmp_path)
    assert status == 2 and len(output.splitlines()) == 1 and "WSL" in output, output


@pytest.mark.parametrize("name", ["run", "check", "status", "merge"])
def test_so_are_the_functions_that_would_hang_or_crash_there(tmp_path, monkeypatch, name):
    function = getattr(entworm, name)
    monkeypatch.setattr("sys.platform", "win32")
    with pytest.raises(entworm.InputError, match="WSL"):
        function(*[tmp_path] * (2 if name in ("run", "merge") else 1))
