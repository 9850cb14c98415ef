import math
from dataclasses import replace

import pytest

from entworm.cli import main
from entworm.commands import bench
from entworm.physics.model import Model
from entworm.physics.point import Point
from running import simulate_point


def test_the_best_case_is_the_cost_when_every_attempt_is_independent():
    """At small κ the lattice is nearly empty, and the boundary walks freely."""
    point = Point("renyi", Model(4, 0.05), (4, 4), 2, replicas=2, ell=1, algorithm="plaquette")
    result = simulate_point(point, 400_000)
    assert bench.cost(result) / bench.best_case(result) == pytest.approx(1, abs=0.4)


@pytest.fixture
def tiny_lattices(monkeypatch):
    tiny = replace(bench.SMALL_SLAB, space=(4, 2), ell=1)
    monkeypatch.setattr(bench, "SLABS", [tiny])
    monkeypatch.setattr(bench, "SMALL_SLAB", tiny)
    monkeypatch.setattr(bench, "XY", replace(bench.XY, space=(4,)))


def test_every_table_is_filled(tiny_lattices):
    fast, protocol, _, density, steps = bench.bench(0.1).values()
    figures = [fast[0]["cost/s"], protocol[1]["over fast"], density[1]["cost/s"], steps[0]["ns"], steps[1]["ns"]]
    assert all(0 < float(figure.rstrip("!")) < math.inf for figure in figures)


def test_the_command_prints_the_tables(tiny_lattices, capsys):
    assert main(["bench", "--seconds", "0.1"]) == 0
    assert "BEST CASE" in capsys.readouterr().out


def test_a_time_too_short_is_refused(capsys):
    assert main(["bench", "--seconds", "0"]) == 2
    message = capsys.readouterr().err
    assert "--seconds" in message and "0.1" in message
