"""A command whose writing is cut short leaves the earlier output as it was."""

import errno
import itertools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import entworm
from entworm import cli, storage
from launching import BULK, shell, write_job


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    """`out` has results and a report, which the chains of `longer` would change."""
    folder = tmp_path_factory.mktemp("earlier")
    for name, updates in (("longer", 600), ("out", 300)):
        entworm.run(write_job(folder, bulk=BULK | {"mu": [0.1, 0.2, 0.3], "stop": {"updates": updates}}), folder / name)
    entworm.merge(folder / "out", folder / "merged")
    entworm.gather(folder / "out", out=folder / "copy")
    shutil.copytree(folder / "copy", folder / "shown")
    assert cli.main(["report", str(folder / "shown")]) == 0 and list(folder.glob("shown/figures/*.png"))
    return folder


@pytest.fixture
def folder(earlier, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(earlier, tmp_path / "folder"))
    return tmp_path / "folder"


@pytest.mark.parametrize(
    ("command", "target"),
    [
        ("run longer/history/job.yaml --out out", "out"),
        ("gather longer --out copy", "copy"),
        ("merge longer --out merged", "merged"),
        ("report longer --out shown", "shown"),
    ],
    ids=lambda words: words.split()[0],
)
def test_a_disk_that_fills_up(folder, monkeypatch, capsys, command, target):
    def output():
        return {path: x for path, x in contents(folder / target).items() if path.parts[0] not in ("chains", "history")}

    before, saved = output(), shutil.copytree(folder / target, folder / "saved")
    for room in (0, *(2**n for n in range(10))):  # files

        def fsync(descriptor, written=itertools.count(), room=room):  # noqa: B008
            if next(written) >= room:
                os.ftruncate(descriptor, 10)
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", fsync)
            if not (status := cli.main(command.split())):
                break
        [message] = capsys.readouterr().err.splitlines()
        assert status == 1 and "No space" in message and str(folder / target) in message and "partial" not in message
        assert output() == before
        assert all(len(content) > 10 and "partial" not in str(path) for path, content in contents(folder).items())
        shutil.rmtree(folder / target)
        shutil.copytree(saved, folder / target)
    assert not status and room >= 2 and output().keys() == before.keys() and output() != before


def test_a_disk_that_is_full_from_the_start_is_named(folder, monkeypatch, capsys):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_text", full)
    monkeypatch.setattr(os, "fsync", full)
    assert cli.main(["run", "longer/history/job.yaml", "--out", "new"]) == 1
    [message] = capsys.readouterr().err.splitlines()
    assert "No space" in message and str(folder / "new") in message


def test_a_report_beyond_the_limit_on_file_sizes(folder):
    before = contents(folder / "shown")
    status, output = shell("ulimit -f 20; $ENTWORM report longer --out shown", folder)
    assert status == 1 and len(output.splitlines()) == 1 and "File too large" in output, output
    assert contents(folder / "shown") == before


def test_ctrl_c_in_a_report_keeps_the_old_one(folder, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    before = contents(folder / "shown")
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", interrupt)
    assert cli.main(["report", "longer", "--out", "shown"]) == 130 and contents(folder / "shown") == before


def test_a_report_removes_what_is_outdated_and_nothing_else(folder):
    outdated, own = ("tables/peaks.csv", "figures/curves-9.pdf"), ("tables/mine.csv", "figures/curves_talk.pdf")
    for name in (*outdated, *own):
        (folder / "shown" / name).touch()
    assert entworm.report("longer", "shown") == folder / "shown" / "report.html"
    assert [(folder / "shown" / name).exists() for name in (*outdated, *own)] == [False, False, True, True]


def test_a_new_job_that_cannot_be_recorded_leaves_the_old_one_in_place(folder, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before, job = contents(folder / "out"), write_job(folder, seed=8, bulk=BULK)
    monkeypatch.setattr(os, "fsync", full)
    assert cli.main(["run", str(job), "--out", "out"]) == 1 and contents(folder / "out") == before


def test_a_report_removes_what_a_killed_one_left_and_not_what_a_live_one_writes(folder):
    shown = folder / "shown"
    killed = "import os; os.fsync = lambda _: os.kill(os.getpid(), 15); from entworm import storage as s; "
    subprocess.run([sys.executable, "-c", f"{killed}s.replace('shown/figures/a.png', b'')"], check=False)
    (shown / ".report.abcd1234.partial" / "figures").mkdir(parents=True)  # as release 0.3 left it
    assert len(list(shown.rglob("*.partial"))) == 2
    with storage.staged({shown / "other": b""}):
        entworm.report("longer", "shown")
    assert (shown / "other").exists() and not list(shown.rglob("*.partial"))
