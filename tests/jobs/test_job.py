"""Job files as people type them: what is clear gives the clean file's job, and the rest says what is wrong."""

import math

import pytest

from entworm.errors import InputError
from entworm.jobs.job import Stop, load_job
from entworm.physics.model import Model
from entworm.physics.point import Point

CLEAN = """\
seed: 2026
model: {N: 4, kappa: 1.2, lambda: inf, j3: 0.2}  # Rényi
scans:
  slab:
    kind: renyi
    space: [36, 12]
    nt: [5, 8]
    mu: {from: 0.0, to: 0.6, step: 0.1}
    ell: 17
    streams: 2
    stop: {error: 0.005, updates: 1000000}
  bulk:
    kind: fixed
    space: [18, 18]
    nt: 18
    mu: 0.3
    model: {j3: [0.1, 0.2]}
    correlators: true
    stop: {seconds: 60}
"""


@pytest.fixture
def load(tmp_path):
    def write_and_load(content):
        (tmp_path / "job.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_job(tmp_path / "job.yaml")

    return write_and_load


def edited(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new, 1)


def test_a_scan_is_the_product_of_its_lists(load):
    job, model = load(CLEAN), Model(4, 1.2, math.inf, (0, 0, 0.2))
    assert (job.seed, job.text) == (2026, CLEAN)
    assert [task.point for task in job.tasks] == [
        *(Point("renyi", model, (36, 12), nt, tenths / 10, 2, 17) for nt in (5, 8) for tenths in range(7)),
        *(Point("fixed", Model(4, 1.2, math.inf, (0, 0, j)), (18, 18), 18, 0.3, correlators=True) for j in (0.1, 0.2)),
    ]
    assert {(task.scan, task.streams, task.stop) for task in job.tasks} == {
        ("slab", 2, Stop(updates=10**6, error=0.005)),
        ("bulk", 1, Stop(seconds=60)),
    }


def test_one_point_in_two_scans(load):
    job = load(edited("  slab:", "  slab: &slab") + "  again: {<<: *slab, nt: 5, mu: [3e-1, 0.30], stop: {seconds: 9}}")
    assert (len(job.tasks), len(job.by_point)) == (17, 16)
    assert [task.scan for task in job.by_point[job.tasks[-1].point]] == ["slab", "again"]


def test_options_reach_the_point(load):
    job = load(
        edited("ell: 17", "ell: 0\n    algorithm: mixed\n    p_plaquette: 0\n    p_boundary: .5\n    thermalise: 0")
    )
    point = job.tasks[0].point
    assert (point.algorithm, point.p_plaquette, point.p_boundary, point.thermalise) == ("mixed", 0, 0.5, 0)


def test_one_replica_has_no_slab(load):
    job = load(edited("correlators: true", "replicas: [1, 2]\n    ell: [4, 18]"))
    assert [(task.point.replicas, task.point.ell) for task in job.tasks[14:17]] == [(1, 0), (2, 4), (2, 18)]


@pytest.mark.parametrize("name", ["no", "010", "1e3", "Large Ell", "../up", "=1+1", "ℓ"])
def test_a_name_stays_text(load, name):
    assert load(edited("slab:", f"{name}:")).tasks[0].scan == name


SAME = {
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman")},
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
    "tabs that do not indent": CLEAN.replace(": ", ":\t").replace("\n", "\t\n\t\n"),
    "capitals": CLEAN.upper().replace("SLAB", "slab").replace("BULK", "bulk"),
    "exponents": edited("0.005, updates: 1000000", "5e-3, updates: 1e6"),
    "Fortran": edited("0.005, updates: 1000000", "5D-3, updates: 1_000_000"),
    "YAML's infinity": edited("inf", ".Inf"),
    "no lambda": edited("lambda: inf, ", ""),
    "leading zero": edited("ell: 17", "ell: 017"),
    "quotes": edited("ell: 17", "ell: '17'"),
    "space as in the results": edited("[36, 12]", "36x12"),
    "tight lists": edited("[5, 8]", "[5,8]").replace("[0.1, 0.2]", "[0.1,0.2]"),
    "a range in a list": edited("{from: 0.0, to: 0.6, step: 0.1}", "[−0.0, {from: .1, to: .6, step: .1}]"),
    "defaults": edited("ell: 17", "ell: 17\n    replicas: 2.0\n    algorithm: fast\n    thermalise: auto"),
}


@pytest.mark.parametrize("spelling", SAME)
def test_other_spellings_give_the_same_job(load, spelling):
    clean, job = load(CLEAN), load(SAME[spelling])
    assert job.tasks == clean.tasks == load(job.text).tasks
    assert [task.point.key for task in job.tasks] == [task.point.key for task in clean.tasks]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mu: 0.3", "mu: 0,3", "16: scans.bulk.mu: the comma in 0,3 is ambiguous"),
        ("kappa: 1.2", "kappa: 1,2", "2: model: the comma in 1,2 is ambiguous"),
        ("[0.1, 0.2]", "[0,1, 0,2]", "17: scans.bulk.model.j3: the comma in 0,1 is ambiguous"),
        ("1000000", "1,000,000", "the comma in 1,000 is ambiguous"),
        ("1000000", "10.000", "the point in 10.000 is ambiguous"),
        ("    ell", "\tell", "9: a tab indents this line"),
        ("[5, 8]", "[5, 8", "from line 7"),
        ("N: 4", "N:4", "model.n:4: unknown key; put a space after the colon"),
        ("streams", "stream", "10: scans.slab.stream: unknown key; did you mean streams?"),
        ("lambda", "lamda", "did you mean lambda?"),
        ("ell: 17", "ℓ: 17", "did you mean ell?"),
        ("streams: 2", "seconds: 2", "it belongs under stop"),
        ("streams: 2", "seed: 2", "it belongs at the top level"),
        ("streams: 2", "NT: 6", "10: scans.slab.nt: repeats the key of line 7"),
        ("bulk:", "slab:", "12: scans.slab: repeats the key of line 4"),
        ("renyi", "reny", "did you mean renyi?"),
        ("    stop: {seconds: 60}\n", "", "12: scans.bulk.stop: is missing"),
        ("{seconds: 60}", "{}", "would never end"),
        ("{seconds: 60}", "60", "scans.bulk.stop: needs `key: value` pairs"),
        ("{seconds: 60}", "{seconds: inf}", "outside (0, inf)"),
        ("N: 4, ", "", "model.N: is missing"),
        ("N: 4", "N: 0", "model.N: must be at least 1"),
        ("N: 4", "N: [3, 4]", "takes one number"),
        ("j3: 0.2", "j5: 0.2", "2: model.j5: in scan slab, O(4) has the sources j1 to j4"),
        ("j3: [", "j0: [", "17: scans.bulk.model.j0: O(4) has the sources"),
        ("mu: 0.3", "mu: .nan", "'.nan' is not a number"),
        ("mu: 0.3", "mu:", "has no value"),
        ("mu: 0.3", "mu: []", "the list is empty"),
        ("kappa: 1.2", "kappa: 0", "model.kappa: 0 is outside (0, 100]"),
        ("lambda: inf", "lambda: 0", "take kappa below 0.333333"),
        ("kappa: 1.2, lambda: inf", "kappa: 0.32, lambda: 0", "take kappa below 0.313926"),
        ("step: 0.1", "step: 0.25", "miss the end 0.6; end at 0.50 or 0.75"),
        ("step: 0.1", "step: -0.1", "never lead from"),
        ("step: 0.1", "by: 0.1", "a range needs the keys from, to and step"),
        ("nt: 18", "nt: 1", "must be at least 2, not 1: a site cannot be its own neighbour"),
        ("nt: 18", "nt: 2.5", "whole number"),
        ("[18, 18]", "[18, 1]", "scans.bulk.space: must be at least 2"),
        ("[18, 18]", "[4, 4, 4, 4]", "d = 2, 3 or 4"),
        ("ell: 17", "ell: 36", "9: scans.slab.ell: at 36, a slab of width ell + 1 does not fit N_x = 36; use 0 to 35"),
        ("    ell: 17\n", "", "scans.slab.ell: is missing"),
        ("ell: 17", "ell: 0\n    algorithm: plaquette", "cannot run at ell = 0"),
        ("ell: 17", "ell: 35\n    algorithm: plaquette", "needs a neighbour in"),
        ("[18, 18]\n", "[64, 64]\n    replicas: 2\n    ell: 9\n", "scans.bulk.correlators: the correlators need"),
        ("streams: 2", "replicas: 1", "needs 2 or more"),
        ("streams: 2", "correlators: true", "kind: fixed"),
        ("streams: 2", "p_boundary: 0.5", "belongs to the algorithms"),
        ("streams: 2", "p_plaquette: 0.5", "algorithm: mixed"),
        ("correlators: true", "ell: 3", "one replica has no slab"),
        ("correlators: true", "algorithm: worm", "belongs to `kind: renyi`"),
        ("[36, 12]", "[9000, 9000]", "sites, with nt and replicas, are beyond the limit"),
        ("step: 0.1", "step: 1e-30", "more values than the 100_000 points"),
        ("step: 0.1", "step: 1e-5", "120_002 points"),
        ("streams: 2", "streams: 1e5", "1_400_000 chains"),
        ("slab:", '"a\\nb":', "cannot name a scan"),
        ("mu: 0.3", "mu: &loop [*loop]", "too large or too deep"),
    ],
)
def test_refusals_name_file_key_and_cause(load, old, new, message):
    with pytest.raises(InputError, match=r"job\.yaml:\d+: ") as refusal:
        load(edited(old, new))
    assert message in str(refusal.value)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing\n", "is empty"),
        ("a,b\n1,2\n", "needs `key: value` pairs"),
        ("scans: {}", "at least one scan"),
        ("scans:\n  - kind: fixed", "scans: needs a name for each entry"),
        (b"\x89HDF\r\n\x1a\n\x00\x00", "not a job file"),
        (edited("slab", "größe").encode("cp1252"), "save the file as UTF-8"),
        ("#" * 5_000_000, "4 MiB at most"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_files_that_are_no_job(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"none\.yaml: cannot read the job file: No such file"):
        load_job(tmp_path / "none.yaml")
