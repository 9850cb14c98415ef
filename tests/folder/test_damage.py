"""One flipped bit, in each part of a checkpoint, costs only the work that has to be done again."""

import json
import shutil

import h5py
import pytest

import entworm
from entworm.folder.checkpoints import ANNEXES
from launching import SLAB, assert_same_digits, checkpoint_files, write_job

STOPS = {"updates": {"updates": 1000}, "error": {"error": 0.005}}
EARLY = {"updates": 200}


def job(folder, stop):
    return write_job(folder, slab=SLAB | {"space": [8], "ell": 3, "mu": 0.2, "stop": stop})


def flip_a_bit(path, part):
    content = bytearray(path.read_bytes())
    with h5py.File(path) as file:
        sizes = {name: size for name, size, _ in json.loads(file.attrs["entworm.annexes"])}
    assert list(sizes) == list(ANNEXES)
    by_charge, state = sizes.values()
    middles = {
        "header": 40,
        "bins": (len(content) - by_charge - state) // 2,
        "by_charge": len(content) - state - by_charge // 2,
        "state": len(content) - state // 2,
    }
    content[middles[part]] ^= 1
    path.write_bytes(content)


@pytest.fixture(scope="module", params=STOPS)
def undisturbed(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    entworm.run(job(folder, EARLY), folder / "running")
    entworm.run(job(folder, STOPS[request.param]), shutil.copytree(folder / "running", folder / "finished"))
    return folder


@pytest.mark.parametrize("part", ["header", "bins", *ANNEXES])
@pytest.mark.parametrize("stage", ["running", "finished"])
def test_run_ends_with_the_digits_of_an_undisturbed_one(undisturbed, tmp_path, caplog, stage, part):
    out = shutil.copytree(undisturbed / stage, tmp_path / "out")
    [checkpoint] = checkpoint_files(out)
    flip_a_bit(checkpoint, part)
    entworm.run(undisturbed / "job.yaml", out)
    assert_same_digits(out, undisturbed / "finished")
    assert "is damaged" in caplog.text


@pytest.mark.parametrize("part", ["header", "bins", *ANNEXES])
def test_status_counts_no_more_work_than_the_results_hold(undisturbed, tmp_path, part):
    out = shutil.copytree(undisturbed / "finished", tmp_path / "out")
    flip_a_bit(checkpoint_files(out)[0], part)
    [status], [(_, result)] = entworm.status(out), entworm.gather(out).rows
    assert status.progress.updates == result.updates
