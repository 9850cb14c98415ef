"""Results that earlier releases wrote open, take arithmetic, and hold the values that their chains give today.

results/formatN.h5 was written by the release of that checkpoint format, from the chains in ../campaign/formatN.
"""

import math
import shutil
from pathlib import Path

import numpy as np
import pytest

import entworm
from entworm.derived.mu_scans.curves import MuScan
from entworm.derived.points.survey import Survey
from entworm.statistics.jackknife import jackknife_error

HERE = Path(__file__).parent
FILES = [HERE / "folder" / "results.h5", *sorted(HERE.glob("results/format*.h5"))]


@pytest.mark.parametrize("path", FILES[1:], ids=lambda path: path.stem)
def test_their_chains_gather_to_the_same_values(path, tmp_path):
    out = shutil.copytree(HERE.parent / "campaign" / path.stem, tmp_path / "out")
    stored, gathered = entworm.load_results(path), entworm.run(out / "job.yaml", out)
    for old, new in zip(stored, gathered, strict=True):
        assert {name: each.value for name, each in new.estimates.items()} == pytest.approx(
            {name: each.value for name, each in old.estimates.items()}, rel=1e-9
        )
    point = stored.rows[0][1].point
    old, new = (MuScan(Survey(each.rows[:1]), point).at([point.mu])[point.mu]["dH"] for each in (stored, gathered))
    assert new.value == pytest.approx(old.value) and new.error == pytest.approx(old.error, rel=0.3)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_they_take_arithmetic_with_the_correlations_of_their_samples(path):
    found, again = (entworm.load_results(path).select(mu=0.4, algorithm="fast")[0].estimates for _ in range(2))
    here, there = found["n_ell"], found["n_ell_next"]
    correlation = np.corrcoef(here.samples, there.samples)[0, 1]
    assert correlation > 0.5 and here.covariance(there) == pytest.approx(correlation * here.error * there.error)
    assert (there / here).error == pytest.approx(jackknife_error(there.samples / here.samples), rel=0.3)
    assert (here - again["n_ell"]).error == 0


def test_the_entropies_of_format_3_share_their_legs_and_their_warnings_have_codes():
    small, large = entworm.load_results(HERE / "results" / "squares-format3.h5")
    two, three = small.estimates["H"], large.estimates["H"]
    assert (three - two).error == pytest.approx(math.sqrt(three.error**2 - two.error**2))
    warned = entworm.load_results(HERE / "results" / "format3.h5").select(scan="sectors")[0].estimates.values()
    assert {warning.code for each in warned for warning in each.warnings} == {"too_short"}


def test_results_of_format_4_keep_their_variables_and_their_job_s_fits(tmp_path):
    """Release 0.6.0 wrote them, from the job in their provenance."""
    results = entworm.load_results(HERE / "results" / "variables-0.6.h5")
    assert [each.point.nt for each in results.select(L=3)] == [3, 6]
    results.save(tmp_path)
    entworm.report(tmp_path)
    assert (tmp_path / "tables" / "fit_line.csv").read_text().startswith("nt_entry,c0,c0_error,c1,")
