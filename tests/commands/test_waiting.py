"""No long wait is silent. Each slow step here lasts until its sign has appeared."""

import io
import sys
import threading

import pytest

import entworm
from entworm import waiting
from entworm.sampling.chain import Chain

POINT = entworm.Point("fixed", entworm.Model(2, 0.9), (4,), 4, mu=0.3)
JOB = {"model": POINT.model, "scans": {"a": {"kind": "fixed", "space": [4], "nt": 4, "stop": {"updates": 50}}}}


class Screen(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty, self.written = lambda: is_terminal, threading.Condition()

    def write(self, text):
        with self.written:
            self.written.notify_all()
            return super().write(text)

    def slowed(self, function, words):
        def slow(*arguments, **options):
            with self.written:
                assert self.written.wait_for(lambda: words in self.getvalue(), 20)
            return function(*arguments, **options)

        return slow


@pytest.fixture(params=["terminal", "notebook"])
def screen(request, monkeypatch):
    monkeypatch.setattr(waiting, "QUIET", 0.01)
    if request.param == "notebook":
        monkeypatch.setitem(sys.modules, "ipykernel", None)
    return Screen(request.param == "terminal")


def test_measure_says_that_it_compiles(screen, monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(Chain, "compiled", screen.slowed(Chain.compiled, "compiles"))
    entworm.measure(POINT, updates=10)
    assert screen.getvalue().endswith(" \r")


def test_the_commands_say_what_they_do(screen, monkeypatch, tmp_path):
    entworm.run(JOB, tmp_path)
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(entworm.Results, "save", screen.slowed(entworm.Results.save, "gathering"))
    monkeypatch.setattr("entworm.report.publish.publish", screen.slowed(lambda *_: "page", "writing the report"))
    for command in (lambda: entworm.run(JOB, tmp_path), lambda: entworm.gather(tmp_path)):
        screen.seek(screen.truncate(0))
        assert len(command()) == 1
    assert entworm.report(tmp_path) == "page"


def test_a_run_in_a_notebook_keeps_one_line_up_to_date(monkeypatch, tmp_path, capsys):
    monkeypatch.setitem(sys.modules, "ipykernel", None)
    entworm.run(JOB, tmp_path)
    out, err = capsys.readouterr()
    assert "\r[0 s] points: 1" in err and "\n" not in out + err
