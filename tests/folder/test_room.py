"""What a job takes of a cluster's disk and memory."""

import io
import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

import entworm
from entworm.folder import room
from launching import BULK, assert_same_digits, checkpoint_files, snapshots, write_job

ROOT = Path(__file__).parents[2]
REGION = {"kind": "entropy", "space": [64], "nt": 64, "mu": 0.1, "thermalise": 16, "region": [{"at": [0], "size": [2]}]}


def run(folder, name, updates):
    entworm.run(write_job(folder, region=REGION | {"stop": {"updates": updates}}), folder / name)
    return folder / name


def test_a_finished_leg_keeps_one_checkpoint_and_can_be_extended(tmp_path):
    run(tmp_path, "out", 20)
    out = run(tmp_path, "out", 40)
    assert sorted(path for path in out.glob("chains/**/*.*") if path.is_file()) == checkpoint_files(out)
    assert_same_digits(out, run(tmp_path, "calm", 40))


def test_looking_at_a_job_reads_no_configuration_but_running_it_checks_them(tmp_path, caplog):
    out = run(tmp_path, "out", 20)
    table = (out / "results.csv").read_text()
    for path in checkpoint_files(out):
        path.write_bytes(path.read_bytes()[:-100] + b"?" * 100)
    entworm.status(out), entworm.gather(out)
    assert "damaged" not in caplog.text and (out / "results.csv").read_text() == table
    assert_same_digits(run(tmp_path, "out", 40), run(tmp_path, "calm", 40))
    assert caplog.text.count("is damaged") == len(snapshots(out))


@pytest.mark.parametrize("look", ["status", "gather", "run"])
def test_damage_to_the_bins_is_caught_by_all_who_read_them(tmp_path, caplog, look):
    out = run(tmp_path, "out", 20)
    with (path := checkpoint_files(out)[0]).open("r+b") as file:
        file.seek(3000)
        byte = file.read(1)[0]
        file.seek(-1, io.SEEK_CUR)
        file.write(bytes([byte ^ 1]))
    run(tmp_path, "out", 20) if look == "run" else getattr(entworm, look)(out)
    assert f"{path} is damaged" in caplog.text


def test_check_and_run_warn_of_a_disk_without_room(tmp_path, monkeypatch, capsys, caplog):
    def warnings(free):
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free))
        caplog.clear()
        entworm.check(job), entworm.run(job, tmp_path / str(free) / "out")
        return ["--out" in text for text in (capsys.readouterr().out, caplog.text)]

    job = write_job(tmp_path, bulk=BULK | {"streams": 3})
    assert warnings(10**8) == [False, False]
    taken = sum(path.stat().st_size for path in tmp_path.glob("*/out/chains/**/seed*"))
    assert warnings(taken - 1) == [True, True]
    assert warnings(taken - 1) == [True, False]  # that folder has all its chains now
    entworm.check(job, out=tmp_path / str(taken - 1) / "out")
    assert "--out" not in capsys.readouterr().out


@pytest.mark.parametrize(("megabytes", "warned"), [("100", True), ("2048", False), ("0", False)])
def test_run_warns_of_too_little_memory_from_slurm(tmp_path, monkeypatch, caplog, megabytes, warned):
    monkeypatch.setenv("SLURM_MEM_PER_CPU", megabytes)
    entworm.run(write_job(tmp_path, bulk=BULK), tmp_path)
    assert ("--mem-per-cpu" in caplog.text) == warned


@pytest.mark.parametrize("job", sorted(ROOT.glob("jobs/*.yaml")), ids=lambda path: path.name)
def test_each_shipped_job_fits_the_memory_that_the_script_asks_for(job):
    [(number, unit)] = re.findall(r"#SBATCH --mem-per-cpu=(\d+)([MG])", (ROOT / "slurm/entworm.sbatch").read_text())
    needed = room.shared_bytes(entworm.load_job(job).tasks, 10)  # The manual asks for no fewer ranks.
    assert needed <= int(number) * {"M": 2**20, "G": 2**30}[unit]
