"""Jobs given in Python, and results as a notebook has them."""

import math
import re

import numpy as np
import pytest
import yaml

import entworm
from launching import SLAB, assert_same_digits, write_job

MODEL = {"N": 2, "kappa": 0.9}


def test_a_mapping_of_arrays_runs_like_its_file_and_is_kept_as_one(tmp_path, capsys):
    scan = {
        "kind": np.str_("renyi"),
        "space": (np.int32(4),),
        "nt": range(2, 4),
        "mu": np.array([1e-7, 0.3]),
        "ell": np.array(1),
        "correlators": np.False_,
        "stop": {"updates": 2e3},
    }
    job = {"seed": np.uint8(7), "model": {"N": 2, "kappa": np.float32(0.9), "lambda": math.inf}, "scans": {"μ": scan}}
    entworm.run(job, tmp_path / "mapping")
    entworm.run(write_job(tmp_path, μ={**SLAB, "nt": [2, 3], "mu": [1e-7, 0.3]}), tmp_path / "file")
    assert_same_digits(tmp_path / "mapping", tmp_path / "file")
    assert entworm.load_job(tmp_path / "mapping/history/job.yaml").tasks == entworm.check(job).tasks
    assert "The job is valid" in capsys.readouterr().out


@pytest.mark.parametrize(
    "change", [{"strems": 2}, {"nt": 2.5}, {"mu": math.nan}, {"mu": []}, {"ell": 9}, {"stop": None}]
)
def test_a_mapping_gets_the_messages_of_a_file(tmp_path, change):
    job, messages = {"model": MODEL, "scans": {"a": SLAB | change}}, []
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(job))
    for given in (job, tmp_path / "job.yaml"):
        with pytest.raises(entworm.InputError) as refusal:
            entworm.load_job(given)
        messages.append(str(refusal.value))
    assert messages[0] == re.sub(r"\S+\.yaml:\d+", "job", messages[1])


@pytest.mark.parametrize(
    ("mu", "cause"), [({0.1}, "a set"), (np.array([1j]), "a complex"), (range(10**12), "more than")]
)
def test_what_no_file_could_hold_is_named(mu, cause):
    with pytest.raises(entworm.InputError, match=rf"scans\.a\.mu: .*{cause}"):
        entworm.load_job({"model": MODEL, "scans": {"a": SLAB | {"mu": mu}}})


def test_results_show_themselves_and_convert_to_pandas(tmp_path):
    results = entworm.run({"model": MODEL, "scans": {"<b>": SLAB, "007": SLAB}}, tmp_path)
    found = results.rows[0][1]
    for shown in (repr(results), repr(found), results._repr_html_(), found._repr_html_()):
        assert str(found.estimates["dH"]) in shown and "kappa 0.9" in shown and "0.3" in shown
    assert "&lt;b&gt;" in results._repr_html_() and "<table>" in found._repr_html_()
    frame = results.to_pandas()
    assert set(frame.scan) == {"<b>", "007"} and set(frame.point) == {found.point.key}
    assert list(frame.value[frame.observable == "dH"]) == [found.estimates["dH"].value] * 2
    assert list(entworm.Results([]).to_pandas().columns) == list(frame.columns)
