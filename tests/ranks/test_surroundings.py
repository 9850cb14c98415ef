"""Output streams, locale, signals, paths, threads and child processes cost no result."""

import io
import multiprocessing
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

import entworm
from entworm import cli
from entworm.ranks import alarm, display
from entworm.report import report
from entworm.sampling.chain import Chain
from launching import (
    BULK,
    ENDLESS,
    PATIENCE,
    SLAB,
    checkpoint_files,
    descendants,
    ended,
    shell,
    snapshots,
    started,
    wait_for,
    write_job,
)


@pytest.mark.parametrize(
    "redirection",
    ["| head -c 1", *(pytest.param(each, marks=pytest.mark.long) for each in (">/dev/full 2>&1", "<&- >&- 2>&-"))],
)
def test_a_lost_display_never_stops_the_work(tmp_path, redirection):
    write_job(tmp_path, slab=SLAB)
    line = f"set -eo pipefail; $ENTWORM run job.yaml --out out {redirection}; $ENTWORM check job.yaml {redirection}"
    status, output = shell(line, tmp_path)
    assert status == 0 and "Error" not in output, output
    assert entworm.load_results(tmp_path / "out").rows[0][1].updates == 2000


@pytest.mark.long
def test_a_reader_that_takes_nothing_holds_up_no_run(tmp_path):
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with suppress(BlockingIOError):
        while True:
            os.write(writing, bytes(4096))
    os.set_blocking(writing, True)
    with started("run", write_job(tmp_path, slab=SLAB), "--out", tmp_path, stdout=writing) as process:
        assert ended(process)[0] == 0
    os.close(reading)
    os.close(writing)
    assert entworm.load_results(tmp_path).rows[0][1].updates == 2000


def test_a_callers_closed_or_narrow_stream_stops_nothing(tmp_path, monkeypatch):
    job, stream = write_job(tmp_path, **{"μ scan": SLAB}), io.TextIOWrapper(io.BytesIO(), "latin-1")
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(display, "LEAST_PAUSE", 0)
    for call in (lambda: entworm.run(job, tmp_path), lambda: entworm.check(job), lambda: entworm.status(tmp_path)):
        call()
        assert b"\\u03bc scan" in stream.buffer.getvalue()
        stream.buffer.truncate(0)
    stream.close()
    assert entworm.run(job, tmp_path / "closed").rows and entworm.status(tmp_path)


def test_every_command_works_in_a_locale_without_greek(tmp_path):
    write_job(tmp_path, **{"μ scan": BULK})
    calls = ["check job.yaml", "run job.yaml --out κ", "status κ", "gather κ", "merge κ --out λ", "report λ", "--help"]
    Path(tmp_path, "all.py").write_text(
        "import sys\nfrom entworm import cli\nfor call in sys.argv[1:]:\n    assert cli.main(call.split()) == 0"
    )
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "latin-1"}
    status, output = shell("$PYTHON all.py " + " ".join(f"'{call}'" for call in calls), tmp_path, **ascii_only)
    assert status == 0 and "\\u03bc scan" in output and "usage" in output, output
    assert "μ scan" in (tmp_path / "λ" / "report.html").read_text(encoding="utf-8")


def signal_while_measuring(monkeypatch, number):
    advance, waiting = Chain.advance, [number]

    def advance_and_signal(chain, until):
        advance(chain, until)
        if chain.bins.updates > 100 and waiting:
            signal.raise_signal(waiting.pop())

    monkeypatch.setattr(Chain, "advance", advance_and_signal)


@pytest.fixture
def handlers():
    before = {number: signal.getsignal(number) for number in (*alarm.ALWAYS, *alarm.IF_FATAL)}
    yield before
    for number, handler in before.items():
        signal.signal(number, handler)


@pytest.mark.parametrize("name", ["SIGHUP", "SIGUSR2", "SIGXCPU", "SIGALRM", "SIGQUIT"])
def test_a_signal_that_would_kill_saves_and_one_that_is_ignored_stays_so(tmp_path, monkeypatch, handlers, name):
    number, arguments = signal.Signals[name], ["run", str(write_job(tmp_path, slab=SLAB)), "--out", str(tmp_path)]
    for handler, status in ((signal.SIG_DFL, 75), (signal.SIG_IGN, 0)):
        signal.signal(number, handler)
        with monkeypatch.context() as patch:
            signal_while_measuring(patch, number)
            assert cli.main(arguments) == status
        assert snapshots(tmp_path)[0].bins.updates > 100 and signal.getsignal(number) == handler


def test_a_caller_gets_its_handlers_streams_and_environment_back(tmp_path, monkeypatch, handlers):
    monkeypatch.setenv("OMP_NUM_THREADS", "7")
    before = dict(os.environ), sys.stdout, sys.stderr
    assert cli.main(["run", str(write_job(tmp_path, slab=SLAB)), "--out", str(tmp_path)]) == 0
    assert (dict(os.environ), sys.stdout, sys.stderr) == before
    assert {number: signal.getsignal(number) for number in handlers} == handlers


def test_a_signal_too_late_to_stop_the_run_reaches_the_caller(handlers):
    heard = []
    signal.signal(signal.SIGTERM, lambda *_: heard.append("TERM"))
    with alarm.armed():
        signal.raise_signal(signal.SIGTERM)
        assert not heard
    assert heard == ["TERM"]


def test_the_time_limit_counts_from_the_start_of_the_command():
    with alarm.armed() as command, alarm.armed() as run:
        assert run.start == command.start


def test_a_tilde_is_the_home_folder_in_every_path(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    write_job(tmp_path, bulk=BULK)
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    calls = [
        "check ~/job.yaml",
        "run ~/job.yaml --out=~/a",
        "status ~/a",
        "gather ~/a --out=~/b",
        "merge ~/a --out=~/c",
    ]
    assert [cli.main(call.split()) for call in calls] == [0] * 5
    results = entworm.load_results("~/b")
    results.save("~/d")
    results.to_pyerrors("~/e.json")
    assert report("~/c", "~/f") == tmp_path / "f" / "report.html"
    assert {"a", "b", "c", "d", "e.json"} < set(os.listdir(tmp_path)) and not os.listdir()


@pytest.mark.parametrize("out", ["a\0b", "x" * 300, "job.yaml/below", None])
def test_an_impossible_folder_is_bad_input(tmp_path, monkeypatch, out):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(entworm.InputError, match="cannot be"):
        entworm.run(write_job(tmp_path, slab=SLAB), out)


def test_a_folder_stays_put_when_the_caller_changes_directory(tmp_path, monkeypatch):
    job, advance = write_job(tmp_path, slab=SLAB), Chain.advance
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Chain, "advance", lambda *arguments: os.chdir(tmp_path.parent) or advance(*arguments))
    entworm.run(job, "[a] b*")
    assert entworm.load_results(tmp_path / "[a] b*").rows[0][1].updates == 2000


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_leaving_a_pool_saves_and_ends_its_workers(tmp_path):
    job = write_job(tmp_path, slab=ENDLESS)
    pool = multiprocessing.get_context("fork").Pool(1)
    [worker] = pool._pool
    try:
        pool.starmap_async(entworm.run, [(job, tmp_path / name) for name in "ab"], chunksize=1)
        wait_for(lambda: checkpoint_files(tmp_path / "a"))
        threading.Thread(target=pool.terminate, daemon=True).start()
        wait_for(lambda: worker.exitcode is not None)
        assert worker.exitcode == -signal.SIGTERM and not list((tmp_path / "a" / "history" / "lock").iterdir())
    finally:
        worker.kill()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_that_is_forked_during_a_run_has_the_callers_handlers():
    with alarm.armed(), multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(signal.getsignal, [signal.SIGTERM]) == signal.SIG_DFL


def test_each_thread_is_charged_its_own_time(tmp_path):
    job = write_job(tmp_path, slab={**SLAB, "stop": {"seconds": 0.5}})
    entworm.run(job, tmp_path / "warm")

    def charged_and_spent(name):
        start = time.thread_time()
        return entworm.run(job, tmp_path / name).rows[0][1].cpu_seconds, time.thread_time() - start

    with ThreadPoolExecutor(2) as threads:
        assert all(0.5 <= charged <= spent for charged, spent in threads.map(charged_and_spent, "ab"))


def test_a_second_thread_is_refused_the_same_folder(tmp_path, monkeypatch):
    job, advance = write_job(tmp_path, slab=SLAB), Chain.advance
    working, refused = threading.Event(), threading.Event()
    monkeypatch.setattr(Chain, "advance", lambda *given: (working.set(), refused.wait(PATIENCE), advance(*given)))
    with ThreadPoolExecutor(1) as threads:
        first = threads.submit(entworm.run, job, tmp_path)
        assert working.wait(PATIENCE)
        try:
            with pytest.raises(entworm.InputError, match="another thread"):
                entworm.run(job, tmp_path, walltime="0:01")
        finally:
            refused.set()
        assert first.result().rows[0][1].updates == 2000


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_ranks_start_no_blas_threads_and_save_at_a_hangup(tmp_path):
    def threads_of_ranks(out, blas):
        env = {"OPENBLAS_NUM_THREADS": blas, "OMP_NUM_THREADS": blas}
        with started("run", write_job(tmp_path, slab=ENDLESS), "--out", out, ranks=2, env=env) as process:
            wait_for(lambda: len(checkpoint_files(out)) == 2, process)
            ranks = [pid for pid in descendants(process.pid) if "python" in Path(f"/proc/{pid}/comm").read_text()]
            # The thread in which a rank loads its kernels may still be there at first.
            counts = [
                min(time.sleep(0.01) or len(os.listdir(f"/proc/{pid}/task")) for _ in range(300)) for pid in ranks
            ]
            os.kill(ranks[1], signal.SIGHUP)
            status, output = ended(process)
        assert status == 75 and "stopped by SIGHUP" in output, output
        return sorted(counts)

    assert threads_of_ranks(tmp_path / "many", "8") == threads_of_ranks(tmp_path / "one", "1")
