import os
import signal

import numpy as np
import pytest

import entworm
from entworm import Model, Point
from entworm.commands import measure
from entworm.sampling.chain import Chain
from launching import BULK, SLAB, write_job

POINT = Point("renyi", Model(2, 0.9), (4,), nt=3, mu=0.3, replicas=2, ell=1)
REGION = {"kind": "entropy", "space": [5], "nt": 3, "mu": 0.3, "region": [{"at": [0], "size": [2]}]}


@pytest.mark.parametrize("stop", [{"updates": 700}, {"error": 0.006}], ids=["updates", "error"])
def test_the_digits_are_those_of_a_run(tmp_path, stop):
    scans = {name: scan | {"stop": stop, "streams": 2} for name, scan in {"a": SLAB, "b": BULK, "c": REGION}.items()}
    for _, theirs in entworm.run(write_job(tmp_path, **scans), tmp_path).rows:
        ours = entworm.measure(theirs.point, seed=7, streams=2, **stop)
        assert ours.updates == theirs.updates and list(ours.estimates) == list(theirs.estimates)
        for name, estimate in ours.estimates.items():
            np.testing.assert_equal(vars(estimate), vars(theirs.estimates[name]))


def test_long_work_shows_its_progress_and_writes_no_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(measure, "QUIET", 0)
    monkeypatch.setattr(measure, "PAUSE_IN_LOG", 0)
    entworm.measure(POINT, 2000, progress=False)
    assert capsys.readouterr() == ("", "")
    entworm.measure(POINT, 2000)
    assert "done 50%, updates 1000" in capsys.readouterr().err and not list(tmp_path.iterdir())


@pytest.mark.parametrize("stream", [None, object()], ids=["none", "no stream at all"])
def test_whatever_stands_in_for_stderr_costs_no_result(stream, monkeypatch):
    monkeypatch.setattr(measure, "QUIET", 0)
    monkeypatch.setattr("sys.stderr", stream)
    assert entworm.measure(POINT, 200).updates == 200


def test_ctrl_c_returns_what_was_measured(monkeypatch):
    advance = Chain.advance

    def interrupted(chain, *arguments):
        if chain.bins.updates == 512:
            os.kill(os.getpid(), signal.SIGINT)
        advance(chain, *arguments)

    monkeypatch.setattr(Chain, "advance", interrupted)
    found = entworm.measure(POINT, 10**5)
    monkeypatch.undo()
    assert found.notes == ["interrupted before its stop was reached"]
    assert found.estimates["dH"].value == entworm.measure(POINT, 513).estimates["dH"].value


@pytest.mark.parametrize(
    ("point", "options", "message"),
    [
        (POINT, {}, "would never end"),
        (POINT, {"updates": 0}, "updates: must be at least 1"),
        (POINT, {"seconds": float("inf")}, "seconds: inf is outside"),
        (POINT, {"error": 0.1, "seed": -1}, "seed: must be at least 0"),
        (POINT, {"error": 0.1, "streams": "2"}, "streams: '2' is not a number"),
        (SLAB, {"updates": 1}, "takes a Point, not a dict"),
    ],
)
def test_bad_input(point, options, message):
    with pytest.raises(entworm.InputError, match=message):
        entworm.measure(point, **options)
