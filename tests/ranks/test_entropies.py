"""Points of many chains in a folder: ranks, kills, merges and exports."""

import csv
import random
import signal

import numpy as np
import pyerrors
import pytest

import entworm
from launching import assert_same_digits, checkpoint_files, command, write_job

RING = {"kind": "entropy", "space": [6], "nt": 3, "thermalise": 32}


def job(folder, stop, seed=7):
    """Write a job whose first two scans share legs."""
    scans = {
        "grow": RING | {"mu": 0.3, "region": {"at": [0], "side": [1, 2]}, "resolve": True},
        "pair": RING | {"mu": 0.3, "region": {"at": [0], "side": 2}, "other": {"at": [3], "side": 1}, "streams": 2},
        "whole-charge": RING | {"charge": 1, "region": {"at": [0], "side": 1}},
    }
    return write_job(folder, seed, **{name: scan | {"stop": stop} for name, scan in scans.items()})


@pytest.mark.parametrize(
    "stop", [pytest.param({"updates": 600}, marks=pytest.mark.long), {"error": 0.003}], ids=["updates", "error"]
)
def test_ranks_and_kills_change_no_digit(tmp_path, stop):
    path, out, chance = job(tmp_path, stop), tmp_path / "killed", random.Random(1)
    calm = entworm.run(path, tmp_path / "calm")
    assert "updates" in stop or max(part.updates for part in calm.rows[0][1].parts.values()) > 2048
    for _ in range(2 if "error" in stop else 1):
        status, output = command("run", path, "--out", out, fault=f"kill-in-write:{chance.randint(8, 16)}")
        assert status == -signal.SIGKILL, output
    status, output = command("run", path, "--out", out, ranks=3)
    assert status == 0, output
    assert_same_digits(out, tmp_path / "calm")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("entropies")
    return folder, entworm.run(job(folder, {"updates": 600}), folder)


def test_a_shared_leg_runs_once_and_a_finished_job_not_again(finished):
    folder, results = finished
    one, two, pair, _ = (result for _, result in results.rows)
    assert one.estimates["H"].value == pair.estimates["H_other"].value
    assert two.estimates["H"].value == pair.estimates["H"].value
    before = {path: path.read_bytes() for path in checkpoint_files(folder)}
    assert len(before) == 3 * 2 + 4 + 1
    entworm.run(folder / "job.yaml", folder)
    assert {path: path.read_bytes() for path in checkpoint_files(folder)} == before
    assert all(status.finished for status in entworm.status(folder))


def test_results_are_stored_whole(finished):
    folder, results = finished
    for (_, ours), (_, theirs) in zip(results.rows, entworm.load_results(folder).rows, strict=True):
        assert list(ours.parts) == list(theirs.parts) and ours.updates == theirs.updates > 0
        np.testing.assert_equal(*({name: vars(e) for name, e in each.estimates.items()} for each in (ours, theirs)))
    with (folder / "results.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert ",point,charge,region,other,base,resolve," in ",".join(rows[0])  # newer columns come after these
    assert {"H", "H[-1]", "p1[0]", "pr[1]", "H_number", "I"} <= {row["observable"] for row in rows}
    assert (rows[-1]["charge"], rows[-1]["region"], rows[0]["charge"]) == ("1", "1@0", "")
    assert len(results.select(region="2@0")) == 2 and len(results.select(charge=1)) == 1


def test_pyerrors_knows_that_entropies_share_legs(finished, tmp_path):
    _, results = finished
    results.to_pyerrors(tmp_path / "all.json.gz")
    loaded = pyerrors.input.json.load_json(str(tmp_path / "all.json.gz"), verbose=False)
    pair = {obs.tag["observable"]: obs for obs in loaded if obs.tag["scan"] == "pair"}
    nothing = pair["H"] + pair["H_other"] - pair["H_union"] - pair["I"]
    for obs in (nothing, pair["I"]):
        obs.gamma_method()
    assert nothing.dvalue < 1e-12 and pair["I"].dvalue == pytest.approx(
        results.rows[2][1].estimates["I"].error, rel=0.3
    )


def test_two_seeds_merge_leg_by_leg(finished, tmp_path):
    folder, results = finished
    entworm.run(job(tmp_path, {"updates": 600}, seed=8), tmp_path / "other")
    merged = entworm.merge([folder, tmp_path / "other"], tmp_path / "both")
    assert [(scan, 2 * result.updates) for scan, result in results.rows] == [(s, r.updates) for s, r in merged.rows]


def test_an_entropy_with_a_leg_missing_has_no_value(finished, tmp_path):
    entworm.merge([finished[0]], tmp_path / "copy")
    for path in tmp_path.glob("copy/chains/*/leg*sites3*/*"):
        path.unlink()
    found = entworm.gather(tmp_path / "copy").select(scan="pair")[0].estimates
    assert np.isnan(found["I"].value) and [warning.code for warning in found["I"].warnings] == ["unmeasured"]
    assert found["H"].value > 0
