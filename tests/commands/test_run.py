"""Stop rules, extending a job and changing it, in one process."""

import json
import math
from dataclasses import replace

import pytest

import entworm
from cases import reference
from entworm.planning import progress
from launching import BULK, SLAB, assert_same_digits, checkpoint_files, snapshots, write_job
from pulls import assert_agrees


def test_a_job_gives_the_exact_value_to_the_error_asked_for(tmp_path):
    point, expected = reference("renyi")["rotor"]
    scan = {**SLAB, "space": list(point.space), "nt": point.nt, "mu": point.mu, "ell": point.ell}
    job = write_job(tmp_path, rotor={**scan, "streams": 3, "stop": {"error": 3e-3}})
    [(_, result)] = entworm.run(job, tmp_path).rows
    assert result.point == point
    assert_agrees(result.estimates, expected, {"dH": 3e-3})
    assert result.estimates["dH"].error > 1.5e-3 and not result.estimates["dH"].warning
    assert len({chain.bins.updates for chain in snapshots(tmp_path)}) == 1


def test_a_warned_estimate_never_meets_the_error(tmp_path, monkeypatch):
    job = write_job(tmp_path, bulk={**BULK, "stop": {"error": 1.0, "updates": 50_000}})
    entworm.run(job, tmp_path / "trusted")
    target = progress.target
    monkeypatch.setattr(progress, "target", lambda *data: replace(target(*data), warning="drifts"))
    entworm.run(job, tmp_path / "warned")
    assert snapshots(tmp_path / "trusted")[0].bins.updates < snapshots(tmp_path / "warned")[0].bins.updates == 50_000


def test_seconds_count_measurement_alone_and_over_all_runs(tmp_path):
    for seconds in (0.2, 0.3):
        entworm.run(write_job(tmp_path, bulk={**BULK, "stop": {"seconds": seconds, "updates": 10**12}}), tmp_path)
        [chain] = snapshots(tmp_path)
        assert chain.cpu_seconds >= seconds and chain.preparation_seconds > 0
    entworm.run(tmp_path / "job.yaml", tmp_path)
    assert snapshots(tmp_path)[0].bins.updates == chain.bins.updates


def test_an_extended_job_reuses_its_chains_and_equals_a_fresh_one(tmp_path):
    out = tmp_path / "extended"
    entworm.run(write_job(tmp_path, slab=SLAB), out)
    [first] = snapshots(out)
    job = write_job(tmp_path, slab={**SLAB, "mu": [0.3, 0.1], "streams": 2, "stop": {"updates": 3000}}, z=BULK)
    for folder in (out, tmp_path / "fresh"):
        entworm.run(job, folder)
    assert_same_digits(out, tmp_path / "fresh")
    assert snapshots(out)[0].preparation_seconds == first.preparation_seconds


def test_a_point_of_two_scans_runs_once_to_the_more_demanding_stop(tmp_path):
    job = write_job(tmp_path, long={**BULK, "stop": {"updates": 3000}}, wide={**BULK, "streams": 2})
    assert [scan for scan, _ in entworm.run(job, tmp_path).rows] == ["long", "wide"]
    assert [chain.bins.updates for chain in snapshots(tmp_path)] == [3000, 2000]


@pytest.mark.parametrize("change", [{"kappa": 0.9000001}, {"seed": 8}])
def test_a_changed_job_neither_merges_nor_overwrites(tmp_path, change, caplog):
    out = tmp_path / "out"
    entworm.run(write_job(tmp_path, bulk=BULK), out)
    old = {path: path.read_bytes() for path in checkpoint_files(out)}
    table = (out / "results.csv").read_text()

    for folder in (out, tmp_path / "fresh"):
        entworm.run(write_job(tmp_path, **change, bulk=BULK), folder)
    assert_same_digits(out, tmp_path / "fresh")
    assert (out / "history" / "earlier1" / "results.csv").read_text() == table and "earlier1" in caplog.text

    entworm.run(out / "history" / "earlier1" / "job.yaml", out)
    assert (out / "results.csv").read_text() == table
    assert all(path.read_bytes() == content for path, content in old.items())


def test_results_record_the_job_the_seed_and_every_run(tmp_path):
    job = write_job(tmp_path, bulk=BULK)
    entworm.run(job, tmp_path)
    entworm.run(job, tmp_path)
    provenance = entworm.load_results(tmp_path).provenance
    assert (provenance["job"], provenance["seed"], provenance["entworm"]) == (job.read_text(), 7, entworm.__version__)
    assert [{"numba", "numpy", "mpi", "host"} <= run.keys() for run in json.loads(provenance["runs"])] == [True] * 2


def test_a_scan_name_is_never_a_path(tmp_path):
    out = tmp_path / "a" / "out"
    entworm.run(write_job(tmp_path, **{"../../[red]x": BULK}), out)
    assert {path.name for path in out.iterdir()} == {"chains", "history", "results.csv", "results.h5"}
    assert {path.name for path in tmp_path.iterdir()} == {"a", "job.yaml"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"walltime": "2h"}, "H:M:S"), ({"checkpoint_every": math.nan}, "positive"), ({"out": "job.yaml"}, "folder")],
)
def test_bad_options_are_refused(tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(entworm.InputError, match=cause):
        entworm.run(write_job(tmp_path, bulk=BULK), **{"out": "out", **options})


def test_a_display_that_fails_ends_no_run(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("entworm.ranks.display.Display._show", lambda *_: 1 / 0)
    [(_, result)] = entworm.run(write_job(tmp_path, bulk={**BULK, "stop": {"updates": 300}}), tmp_path).rows
    assert result.updates == 300 * len(result.streams)
    assert caplog.text.count("ZeroDivisionError") == 1
