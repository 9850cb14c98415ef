import os
import signal
import warnings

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
    with pytest.warns(UserWarning, match="interrupted"):
        found = entworm.measure(POINT, 10**5)
    monkeypatch.undo()
    assert len(found.notes) == 1 and "interrupted" in found.notes[0]
    assert found.estimates["dH"].value == entworm.measure(POINT, 513).estimates["dH"].value


def interrupt_at(monkeypatch, updates):
    def interrupted(chain, *arguments, advance=Chain.advance):
        advance(chain, *arguments)
        if chain.bins.updates >= updates:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Chain, "advance", interrupted)


@pytest.mark.filterwarnings("ignore:Ctrl-C")
@pytest.mark.parametrize("stop", [{"updates": 10**9}, {"seconds": 1e9}, {"error": 1e-9}], ids=lambda stop: min(stop))
@pytest.mark.parametrize("point", [POINT, Point(model=POINT.model, replicas=2, **REGION)], ids=["slab", "region"])
def test_at_ctrl_c_all_legs_and_streams_have_come_about_equally_far(monkeypatch, point, stop):
    interrupt_at(monkeypatch, 300)
    try:
        found = entworm.measure(point, streams=4, **stop)
    except KeyboardInterrupt:
        pytest.fail("all is lost")
    for part in found.parts.values() or [found]:
        assert len(part.streams) == 4 and np.bincount(part.bins.stream, part.bins.updates).min() > 250


def test_each_ctrl_c_in_a_loop_warns(monkeypatch):
    interrupt_at(monkeypatch, 50)
    with warnings.catch_warnings(record=True) as shown:
        warnings.simplefilter("default")
        for mu in (0.1, 0.2):
            entworm.measure(Point("renyi", POINT.model, (4,), 3, mu, 2, 1), 10**9)
    assert [each.filename for each in shown] == [__file__] * 2


def test_ctrl_c_in_the_last_analysis_loses_nothing(monkeypatch):
    monkeypatch.setattr(measure, "merge", lambda s, merge=measure.merge: signal.raise_signal(signal.SIGINT) or merge(s))
    try:
        with pytest.warns(UserWarning, match="interrupted"):
            assert entworm.measure(POINT, 100).updates == 100
    except KeyboardInterrupt:
        pytest.fail("all is lost")


def test_an_error_that_suits_the_density_does_not_hold_up_a_scan_at_mu_zero():
    found = entworm.measure(Point("fixed", Model(2, 0.9), (4,), 3), error=1e-7, updates=20_000)
    assert found.updates < 20_000 and not found.estimates["energy"].warnings


@pytest.mark.parametrize("mu", [0.0, 0.3])
def test_decoupled_sites_have_exact_zeros_and_so_reach_any_error(mu):
    model = Model(2, 0.0)
    points = Point("renyi", model, (4,), 3, mu, 2, 1), Point("fixed", model, (4,), 3, mu)
    for point in (*points, Point(model=model, replicas=2, resolve=True, **REGION | {"mu": mu})):
        found = entworm.measure(point, error=1e-3, updates=20_000)
        assert found.updates < 20_000
        for name in found.estimates.keys() & {"dH", "n", "n_ell", "H", "H[0]", "q_variance", "H_number"}:
            assert (found.estimates[name].value, found.estimates[name].error, found.estimates[name].warning) == (
                0,
                0,
                "",
            )


@pytest.mark.parametrize("charge", [-7])
def test_a_fixed_charge_does_not_fluctuate_on_the_whole_lattice(charge):
    point = Point("entropy", POINT.model, (3,), 3, 0, 2, charge=charge, region=[{"at": [0], "side": 3}], resolve=True)
    found = entworm.measure(point, 600).estimates
    for name, value in {"q_variance": 0, "q_mean": charge, "H_number": 0, f"p1[{charge}]": 1}.items():
        assert (found[name].value, found[name].error, found[name].warning) == (value, 0, "")


@pytest.mark.parametrize(
    ("point", "options", "message"),
    [
        (POINT, {}, "updates.*seconds.*error"),
        (POINT, {"updates": 0}, r"updates: .*\b1\b"),
        (POINT, {"seconds": float("inf")}, "seconds: .*inf"),
        (POINT, {"error": 0.1, "seed": -1}, r"seed: .*\b0\b"),
        (POINT, {"error": 0.1, "streams": "2"}, "streams: .*'2'"),
        (SLAB, {"updates": 1}, "Point.*dict"),
    ],
)
def test_bad_input(point, options, message):
    with pytest.raises(entworm.InputError, match=message):
        entworm.measure(point, **options)
