"""Huge or strange input is refused in a few short lines, and before it is expanded."""

import pytest

import entworm
from entworm import InputError, Model, Point
from entworm.folder import room
from entworm.jobs import scans, size, values
from entworm.jobs.job import parse_job

SLAB = "kind: renyi, space: [8], nt: 2, ell: 1, stop: {updates: 1}"
SUM = "kind: entropy, space: [40, 40], nt: 2, stop: {updates: 1}"
SQUARE, WIDE = "region: [{at: [0, 0], side: 8}]", "{from: 0, to: 300, step: 1}"
BOXES, LONG = ", ".join([f"{{at: [{WIDE}, {WIDE}], side: 1}}"] * 12), "9" * 100_000
SOURCES = ", ".join(f"j{i}: {{from: 0, to: 0.9, step: 1e-5}}" for i in range(1, 200))


def job(scan, name="a"):
    return parse_job(f"model: {{N: 2, kappa: 0.5}}\nscans:\n  {name}: {{{scan}}}\n", "job.yaml")


REFUSED = {
    "legs times streams": (f"{SUM}, {SQUARE}, streams: 100000", "chains, with one for each stream of each leg"),
    "legs times mu": (f"{SUM}, {SQUARE}, mu: {{from: 0, to: 0.9, step: 1e-5}}", "chains"),
    "legs times a variable": (f"{SUM}, {SQUARE}, for: {{m: {WIDE}}}, mu: m/300, streams: 300", "chains"),
    "legs alone": ("kind: entropy, space: [4000000], nt: 2, region: 2000000@0, stop: {updates: 1}", "chains"),
    "a huge last point": (
        f"{SLAB}, mu: {{from: 0, to: 0.1, step: 1e-5}}, replicas: [2, 64]".replace("[8]", "[999, 999]"),
        "sites",
    ),
    "moving boxes": (f"{SUM}, region: [{BOXES}]", "more regions than the 100_000"),
    "many ranges": (f"{SLAB}, model: {{N: 200, {SOURCES}}}", "500_000 values"),
    "a long list": (f"{SLAB}, mu: [{'0, ' * 600_000}]", "500_000 values"),
    "deep brackets": (f"{SLAB}, mu: {'[' * 50_000}{']' * 50_000}", "too deep"),
    "a long number": (f"{SLAB}, streams: {LONG}", "beyond the limit"),
    "a long real": (f"{SLAB}, mu: {LONG}", r"is outside \[-10, 10\]"),
    "a long word": (f"{SLAB}, mu: {LONG}x", "is not a number"),
    "a long step": (f"{SLAB}, mu: {{from: 0, to: 1, step: -{LONG}}}", "never lead"),
    "a long key": (f"{SLAB}, {'key ' * 200}: 1", "unknown key"),
    "a key with a newline": (f'{SLAB}, "a\\nb\\e": 1', r"a\\nb\\x1b: unknown key"),
    "many faults": ("kind: a, space: b, nt: c, mu: d, ell: e, stop: f", "and 3 more"),
    "a long order": (
        f"kind: gluing, space: [8], nt: 2, stop: {{updates: 1}}, glue: [{{region: 2@0, order: [{'1, ' * 5000}]}}]",
        "must name each of the replicas",
    ),
    "a long time step": (f"{SLAB}, model: {{N: 1, kappa: 100, kappa_t: 1e-250}}", "kappa_t: is so far from kappa"),
    "a short time step": (f"{SLAB}, model: {{N: 1, kappa: 1e-250, kappa_t: 100}}", "kappa_t: is so far from kappa"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_is_short_and_makes_next_to_nothing(case, monkeypatch):
    made = {"_point": 0, "_box": 0}

    def count(module, name):
        function = getattr(module, name)

        def counted(*arguments):
            made[name] += 1
            return function(*arguments)

        monkeypatch.setattr(module, name, counted)

    count(scans, "_point")
    count(values, "_box")
    with pytest.raises(InputError, match=REFUSED[case][1]) as caught:
        job(REFUSED[case][0])
    lines = str(caught.value).split("\n")
    assert len(lines) <= 4 and all(line.isprintable() and len(line) <= 601 for line in lines)
    assert made["_point"] <= 5 and (made["_box"] <= 2 or "variable" in case)


def test_a_name_with_a_newline_is_not_repeated_beside_another_fault():
    with pytest.raises(InputError, match=r"^[^\n]*cannot name a scan[^\n]*$"):
        job(f"{SLAB}, mu: x", name='"a\\nb"')


@pytest.mark.parametrize("number", [10**400, -(10**100_000)], ids=["beyond floats", "beyond printing"])
def test_a_huge_integer_in_python(number):
    for make in (lambda: Model(2, number), lambda: Point("fixed", Model(2, 1), (4,), number)):
        with pytest.raises(InputError, match=r"^.{20,150}$"):
            make()


def test_shared_legs_count_once(monkeypatch):
    nested = f"{SUM}, for: {{L: [3, 5, 8]}}, region: [{{at: [0, 0], side: L}}], mu: [0.1, 0.2], streams: 3"
    chains = sum(room.streams(job(nested)).values())
    monkeypatch.setattr(size, "MOST_CHAINS", chains)
    assert chains == 6 * len(entworm.physics.parts.parts(job(nested).tasks[-1].point))
    monkeypatch.setattr(size, "MOST_CHAINS", chains - 1)
    with pytest.raises(InputError, match="chains"):
        job(nested)


def test_a_long_file_reads_as_a_short_one_does():
    scan = f"{SLAB}, mu: [0.1, 0.2]"
    padded = f"{scan}, # {'μ' * 50_000}\n    "
    assert job(padded).tasks == job(scan).tasks
    with pytest.raises(InputError, match=r"job\.yaml:4: .*ambiguous"):
        job(padded + "model: {kappa: [0,5]}")
