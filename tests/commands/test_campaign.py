"""A job that is run piece by piece: some scans first, a drop, and a record of what made each result."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import entworm
from entworm import cli
from launching import BULK, SLAB, assert_same_digits, checkpoint_files, write_job


def updates(results):
    return {scan: result.updates for scan, result in results.rows}


def test_only_works_on_the_named_scans_and_keeps_the_others(tmp_path, caplog):
    out, scans = tmp_path / "out", {"a": SLAB, "b": BULK, "c": BULK | {"mu": 0.1}}
    job = write_job(tmp_path, **scans)
    assert cli.main(["run", str(job), "--out", str(out), "--only", "a,c"]) == 0
    assert updates(entworm.load_results(out)) == {"a": 2000, "c": 2000}

    job = write_job(tmp_path, **{name: scan | {"stop": {"updates": 3000}} for name, scan in scans.items()})
    assert updates(entworm.run(job, out, only="b")) == {"a": 2000, "b": 3000, "c": 2000}
    assert not caplog.text and not list(out.glob("history/earlier*"))
    for folder in (out, tmp_path / "whole"):
        entworm.run(job, folder)
    assert_same_digits(out, tmp_path / "whole")


@pytest.mark.parametrize("only", ["bulks", "", "bulk,", []])
def test_only_refuses_an_unknown_scan_before_any_work(tmp_path, only):
    with pytest.raises(entworm.InputError, match=r"--only.*bulk"):
        entworm.run(write_job(tmp_path, bulk=BULK), tmp_path / "out", only=only)
    assert not (tmp_path / "out").exists()


def test_a_scans_drop_is_that_of_gather_and_lasts(tmp_path, caplog):
    def values(results):
        return [result.estimates["n"].value for _, result in results.rows]

    other = BULK | {"mu": 0.1}
    whole = values(entworm.run(write_job(tmp_path, a=BULK, b=other), tmp_path / "out"))
    dropped = values(entworm.gather(tmp_path / "out", drop=0.3, out=tmp_path / "dropped"))
    chains = {path: path.read_bytes() for path in checkpoint_files(tmp_path / "out")}
    assert whole[0] != dropped[0] and whole[1] != dropped[1]

    job = write_job(tmp_path, a=BULK | {"drop": 0.3}, b=other)
    assert values(entworm.run(job, tmp_path / "out")) == [dropped[0], whole[1]]
    assert values(entworm.gather(tmp_path / "out")) == [dropped[0], whole[1]]
    assert values(entworm.merge(tmp_path / "out", tmp_path / "merged")) == [dropped[0], whole[1]]
    assert chains == {path: path.read_bytes() for path in checkpoint_files(tmp_path / "out")} and not caplog.text


@pytest.mark.parametrize("drop", [1, -0.1, "half"])
def test_a_drop_that_is_no_share_is_refused(tmp_path, drop):
    with pytest.raises(entworm.InputError, match="drop"):
        entworm.load_job(write_job(tmp_path, a=BULK | {"drop": drop}))


@pytest.mark.parametrize("command", ["run job.yaml --out out", "gather out"])
def test_a_command_that_undoes_a_drop_says_so_once(tmp_path, monkeypatch, caplog, command):
    monkeypatch.chdir(tmp_path)
    entworm.run(write_job(tmp_path, a=BULK), "out")
    entworm.gather("out", drop=0.3)
    entworm.gather("out", drop=0.4)
    assert not caplog.text
    assert cli.main(command.split()) == cli.main(command.split()) == 0
    assert caplog.text.count("--drop 0.4, which is now undone") == 1


def test_status_says_what_is_older_than_the_chains(tmp_path, capsys):
    def status():
        capsys.readouterr()
        entworm.status(tmp_path)
        return " ".join(capsys.readouterr().out.split())

    entworm.run(write_job(tmp_path, a=BULK), tmp_path)
    (tmp_path / "report.html").touch()
    assert "older" not in status()
    os.utime(tmp_path / "report.html", (1, 1))
    assert "report is older than the results" in status() and "results are older" not in status()
    os.utime(tmp_path / "results.h5", (1, 1))
    assert "results are older than the chains" in status() and "report is older than the chains" in status()


def test_results_name_the_source_the_command_and_the_processor(tmp_path):
    [run] = json.loads(entworm.run(write_job(tmp_path, a=BULK), tmp_path).provenance["runs"])
    assert run["processor"] and run["command"].startswith(sys.orig_argv[0])

    def origin_of_copy():
        program = "import json, entworm.folder.origin as o; print(json.dumps(o.origin()))"
        env = os.environ | {"PYTHONPATH": str(clone / "app")}
        return json.loads(subprocess.check_output([sys.executable, "-B", "-c", program], env=env, cwd=tmp_path))

    def git(*words):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        return subprocess.check_output(["git", *identity, *words], cwd=clone, text=True).strip()

    clone = tmp_path / "clone"
    package = clone / "app" / "entworm"
    shutil.copytree(Path(entworm.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    plain = origin_of_copy()
    assert plain["source"] == run["source"] and "commit" not in plain
    git("init"), git("add", "."), git("commit", "--message=all")
    assert origin_of_copy()["commit"] == git("rev-parse", "HEAD")
    with (package / "kernels" / "ends.py").open("a") as file:
        file.write("\n")
    changed = origin_of_copy()
    assert changed["source"] != run["source"] and changed["commit"] == git("rev-parse", "HEAD") + "+changes"
