import subprocess
import sys

import pytest

import entworm
from entworm import cli
from entworm.folder.history import History
from entworm.ranks import display
from launching import BULK, ENDLESS, checkpoint_files, write_job


@pytest.fixture
def out(tmp_path):
    entworm.run(write_job(tmp_path, bulk={**BULK, "mu": [0.1, 0.3], "stop": {"updates": 4096}}), tmp_path / "out")
    return tmp_path / "out"


def test_gather_drops_and_rebins(out, capsys):
    whole = entworm.load_results(out).rows[0][1]
    assert cli.main(["gather", str(out), "--drop", "0.25", "--rebin", "32"]) == 0
    results = entworm.load_results(out)
    part = results.rows[0][1]
    assert (whole.updates, part.updates) == (4096, 3072) and part.bin_length >= 32 * 32 > whole.bin_length
    assert results.provenance["drop"] == 0.25 and str(part.estimates["n"]) in capsys.readouterr().out


def test_gather_says_what_is_missing(out, caplog):
    for path in checkpoint_files(out)[0].parent.iterdir():
        path.unlink()
    assert len(entworm.gather(out).rows) == 1 and "skipped 1 " in caplog.text


def test_status_tells_progress_error_and_time_left(out, capsys):
    spent = entworm.load_results(out).select(mu=0.3)[0].cpu_seconds
    job = write_job(out.parent, bulk={**BULK, "mu": [0.1, 0.3, 0.5], "stop": {"updates": 4 * 4096}})
    History(out).record(entworm.load_job(job), ranks=2, mpi="none")
    _, started, waiting = entworm.status(out)
    assert started.seconds_left == pytest.approx(3 * spent) and not waiting.progress.chains
    printed = capsys.readouterr().out
    for words in ("25%", str(started.progress.estimate), "not measuring yet", "0 of 3", "2 ranks", "Not running"):
        assert words in printed


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_is_drawn_on_a_terminal_and_plain_in_a_log(tmp_path, out, capsys, monkeypatch, terminal):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    monkeypatch.setattr(display, "LIVE_PAUSE", 0)
    monkeypatch.setattr(display, "LEAST_PAUSE", 0)
    entworm.run(write_job(tmp_path, **{"[b]": {**ENDLESS, "stop": {"seconds": 0.5}}}), tmp_path)
    printed = capsys.readouterr().out
    assert "[b], mu 0.3: done " in printed and " left on 1 rank" in printed and ("\x1b[" in printed) == terminal


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "usage"),
        (["gather", "nowhere"], "nowhere"),
        (["status", "nowhere"], "nowhere"),
        (["gather", ".", "--drop", "1"], "--drop"),
        (["gather", ".", "--rebin", "0"], "--rebin"),
        (["check", "nowhere.yaml"], "nowhere.yaml"),
    ],
)
def test_bad_input_exits_with_2(arguments, cause, capsys):
    assert cli.main(arguments) == 2
    assert cause in capsys.readouterr().err


def test_every_public_name_exists():
    assert all(callable(getattr(entworm, name)) for name in entworm.__all__)


@pytest.mark.parametrize(
    ("modules", "unwanted"),
    [
        ("entworm.cli", "numpy mpi4py"),  # or a signal could come before its handler
        (
            "entworm.commands.run, entworm.sampling.fast.seam",
            "matplotlib pydantic rich scipy.optimize",
        ),  # a compute rank
    ],
)
def test_imports_stay_light(modules, unwanted):
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "entworm" in loaded and not set(loaded) & set(unwanted.split())
