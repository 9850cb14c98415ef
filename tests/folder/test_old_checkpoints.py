"""Checkpoints of an earlier release go on, and give the right answer."""

import shutil
from pathlib import Path

import pytest

import entworm
from cases import reference
from entworm.derived.mu_scans.curves import MuScan
from entworm.derived.points.survey import Survey
from exact import rotor
from launching import checkpoint_files, snapshots
from pulls import assert_agrees


@pytest.mark.parametrize("kept", sorted(Path(__file__).parents[1].glob("campaign/format*")), ids=lambda path: path.name)
def test_kept_checkpoints_resume(kept, tmp_path):
    out = shutil.copytree(kept, tmp_path / "out")
    job = out / "job.yaml"
    entworm.run(job, out)
    assert [path.read_bytes() for path in checkpoint_files(out)] == [p.read_bytes() for p in checkpoint_files(kept)]
    before = snapshots(out)

    job.write_text(
        job.read_text()
        .replace("updates: 1001", "updates: 50000")
        .replace("true, stop: {updates: 50000", "true, stop: {updates: 5000")
    )
    results = entworm.run(job, out)
    for old, new in zip(before, snapshots(out), strict=True):
        assert (old.bins.updates, new.bins.updates) == (1001, 5000 if new.point.region else 50_000)
        assert new.preparation_seconds == old.preparation_seconds  # it did not start again

    _, expected = reference("renyi")["rotor"]
    fast, worm, fixed, *later = (result.estimates for _, result in results.rows)
    assert_agrees(fast, expected, {"dH": 3e-3, "n_ell": 6e-4})
    assert_agrees(worm, expected, {"dH": 5e-2, "n_ell": 5e-3})
    assert_agrees(fixed, {"n": expected["n_ell"]}, {"n": 1.5e-3})
    # The sums by charge of both estimators make one curve.
    point = results.rows[0][1].point
    curve = MuScan(Survey(results.rows[:1]), point).at([point.mu])[point.mu]
    assert_agrees(curve, expected, {"dH": 3e-3})
    assert results.rows[0][1].by_charge.updates.sum() == (48_999 if kept.name == "format1" else 50_000)
    assert results.rows[0][1].totals["hybrid_ends_tries"].sum() > 0.97 * results.rows[0][1].totals["visits"].sum()
    if later:
        spins, sectors = later
        assert_agrees(spins, rotor.renyi(results.rows[3][1].point), {"dH": 1e-3})
        expected = {"H": reference("charges")["rotor-canonical"][1]["H"], "q_mean": 2 / 3, "H[1]": 0.0}
        assert_agrees(sectors, expected, {"H": 3e-3, "q_mean": 0.01, "H[1]": 0.02})
