"""What was written against release 0.1.0, or by it, still works."""

import csv
import shutil
import subprocess
import sys
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import entworm
from entworm.aliases import ALIASES
from entworm.report import report
from entworm.results.pooling import merge
from exact import rotor
from launching import snapshots
from pulls import assert_agrees
from running import run_chain

HERE = Path(__file__).parent
# Every name that the README, the manual, analysis/ and benchmarks/ imported, and some that have moved since 0.2.0.
IMPORTS = {
    "bench": "SLAB bench describe_cost measure",
    "campaign.checkpoints": "Checkpoints",
    "campaign.dispatcher": "Dispatcher",
    "campaign.orders": "Leg Review",
    "campaign.progress": "Progress Standing",
    "campaign.schedule": "Schedule",
    "campaign.worker": "Done Hello",
    "derived.topics": "TOPICS Topic",
    "derived.topics.entropy": "against charge_density entropy_density",
    "estimates.effort": "effort",
    "estimates.estimate": "with_error",
    "estimates.jackknife": "jackknife_error",
    "estimates.thermo.entropy": "against entropy_density",
    "estimates.thermo.scales": "BEYOND WITHIN",
    "estimates.thermo.survey": "Row",
    "jobs.stopping": "next_limits",
    "physics.channels": "labels",
    "report": "report",
    "report.derived": "write_tables",
    "report.figures": "draw_figures",
    "report.page": "missing_section",
    "report.plots": "Axis DH DH_AXIS MAXWELL MIXED MU PLOTS Plot S_R Trace",
    "report.sheets": "read_sheet write_sheet",
    "report.table": "aligned",
}


def test_every_released_import_works():
    for path, names in IMPORTS.items():
        assert set(names.split()) <= set(dir(import_module(f"entworm.{path}")))
    assert all(import_module(f"entworm.{old.partition(':')[0]}") for old in ALIASES)
    assert entworm.estimates.effort.effort({}) == {}


def test_a_module_that_has_moved_is_still_an_attribute_of_its_package():
    """In a new process, because importing the old path would set the attribute."""
    old = "entworm.jobs.budget, entworm.derived.survey, entworm.derived.topics.entropy, entworm.report.plots"
    subprocess.run([sys.executable, "-c", f"import entworm.derived.topics, entworm.jobs; {old}"], check=True)


@pytest.fixture
def out(tmp_path):
    return shutil.copytree(HERE / "folder", tmp_path / "out")


def table(folder):
    with (folder / "results.csv").open() as file:
        return list(csv.DictReader(file))


def test_a_folder_opens_gathers_to_the_same_numbers_and_reports(out):
    stored, before = entworm.load_results(out), table(out)
    assert report(out).exists() and (out / "tables" / "mixed_derivative.csv").exists()
    gathered = entworm.gather(out)
    assert len(before) == 3 * 6 + 5
    for old, new, loaded in zip(before, table(out), stored.records(), strict=True):
        assert list(new)[: len(old)] == list(old) and loaded["value"] == float(old["value"])
        for name, cell in old.items():
            # Errors are made by today's rule, which takes the same bins apart in another way.
            if tolerance := {"value": 1e-9, "error": 0.3, "tau_int": 0.7}.get(name):
                assert float(new[name]) == pytest.approx(float(cell), rel=tolerance, nan_ok=True)
            else:
                assert new[name] == cell
    np.testing.assert_equal(stored.rows[0][1].histogram, gathered.rows[0][1].histogram)


def test_its_chains_go_on_with_the_new_estimator_beside_new_streams(out):
    before = snapshots(out)
    job = (HERE / "job.yaml").read_text().replace("stop: {updates: 20000}", "streams: 2, stop: {updates: 30000}")
    (out / "job.yaml").write_text(job)
    results = entworm.run(out / "job.yaml", out)
    for old, new in zip(before[:-1], snapshots(out)[::2], strict=False):
        assert new.preparation_seconds == old.preparation_seconds and new.bins.updates == 30_000
    for _, result in results.rows:
        point = result.point
        expected = rotor.renyi(point) if point.replicas > 1 else rotor.fixed(point)
        limits = {"dH": 2e-3, "n_ell": 1e-3, "dmu_dH": 0.01} if point.replicas > 1 else {"n": 5e-3}
        assert_agrees(result.estimates, expected, limits if point.mu else {"dH": 2e-3})
    assert not np.isnan(results.rows[2][1].estimates["dH"].tau_int)


def test_two_estimators_are_combined_by_their_ratios_and_not_by_their_sums(out):
    """Either alone is right whatever the scale of its chances, but their sum is not."""
    old = snapshots(out)[2]
    new = run_chain(old.point, 3000, stream=1).snapshot()
    alone = [merge([chain]).estimates["dH"].value for chain in (old, new)]
    both = merge([old, new]).estimates["dH"].value
    assert min(alone) < both < max(alone)
    scaled = {name: sums * (7 if "chance" in name else 1) for name, sums in new.bins.sums.items()}
    assert merge([old, replace(new, bins=replace(new.bins, sums=scaled))]).estimates["dH"].value == pytest.approx(both)
