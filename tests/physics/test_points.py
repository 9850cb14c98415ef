"""A point or model that exists is valid, and one that is not is refused in the words of the job file."""

import math
import pickle
from dataclasses import fields, replace

import numpy as np
import pytest

import entworm
from entworm import InputError, Model, Point, Region, cli
from entworm.physics.parameters import OF_MODEL, OF_POINT

SLAB = {"kind": "renyi", "space": [6, 3], "nt": 3, "replicas": 2, "ell": 2}
BOX = [{"at": [0, 0], "size": [2, 2]}]
SQUARE = {"kind": "entropy", "space": [6, 3], "nt": 3, "replicas": 2, "region": BOX}


def box(at, size):
    return [{"at": at, "size": size}]


@pytest.mark.parametrize(
    ("model", "scan", "message"),
    [
        ({"N": 0}, SLAB, "model.N: must be at least 1"),
        ({"N": 2.5}, SLAB, "model.N: must be a whole number"),
        ({"kappa": math.nan}, SLAB, "is not a number"),
        ({"lambda": -1}, SLAB, "model.lambda: -1 is outside [0, inf]"),
        ({"lambda": 0}, SLAB, "the free model (lambda = 0) is unstable"),
        ({"j3": 0.1}, SLAB, "O(2) has the sources j1 to j2"),
        ({}, SLAB | {"algorithm": "wrom"}, "algorithm: cannot be 'wrom'; did you mean worm?"),
        ({}, SLAB | {"kind": "reny"}, "did you mean renyi?"),
        ({}, SLAB | {"nt": 1}, "nt: must be at least 2, not 1: a site cannot be its own neighbour"),
        ({}, SLAB | {"space": [2, 2, 2, 2]}, "d = 2, 3 or 4"),
        ({}, SLAB | {"mu": 11}, "mu: 11 is outside [-10, 10]"),
        ({}, SLAB | {"ell": 6}, "a slab of width ell + 1 does not fit"),
        ({}, SLAB | {"replicas": 1}, "needs 2 or more"),
        ({}, SLAB | {"p_boundary": 0.5}, "belongs to the algorithms"),
        ({}, SLAB | {"region": BOX}, "region: belongs to `kind: entropy`"),
        ({}, SLAB | {"resolve": True}, "resolve: belongs to `kind: entropy`"),
        ({}, SLAB | {"charge": 1, "mu": 0.1}, "charge: takes the place of mu"),
        ({}, SLAB | {"charge": 0.5}, "charge: must be a whole number"),
        ({}, SLAB | {"charge": 1, "algorithm": "worm"}, "`charge` needs the fast path"),
        ({"j1": 0.1}, SLAB | {"charge": 0}, "charge: a charged source (j1, j2) breaks the U(1) symmetry"),
        ({"j2": 0.1}, SQUARE | {"resolve": True}, "resolve: a charged source"),
        ({"N": 1}, SLAB | {"mu": 0.1}, "mu: N = 1 has no U(1) symmetry"),
        ({"N": 1}, SLAB | {"charge": 0}, "charge: N = 1 has no U(1) symmetry"),
        ({"N": 1}, SQUARE | {"resolve": True}, "resolve: N = 1 has no U(1) symmetry"),
        ({"N": 1}, SLAB | {"algorithm": "worm"}, "N = 1 runs on the fast path alone"),
        ({}, SQUARE | {"algorithm": "worm"}, "algorithm: belongs to `kind: renyi`"),
        ({}, SQUARE | {"ell": 2}, "ell: belongs to"),
        ({}, {key: SQUARE[key] for key in SQUARE if key != "region"}, "region: is missing"),
        ({}, SQUARE | {"region": []}, "region: is empty"),
        ({}, SQUARE | {"other": []}, "other: is empty"),
        ({}, SQUARE | {"region": box([0], [2])}, "one number for each dimension of the space 6x3"),
        ({}, SQUARE | {"region": box([0, 0], [2, 2, 1])}, "one number for each dimension"),
        ({}, SQUARE | {"region": box([0, 0], [2, 0])}, "size: must be at least 1, not 0: the box would be empty"),
        ({}, SQUARE | {"region": box([0, 0], [2, 4])}, "a box of size 2x4 is larger than the space 6x3"),
        ({}, SQUARE | {"region": box([0.5, 0], [2, 2])}, "must be a whole number"),
        ({}, SQUARE | {"region": [{"at": [0, 0]}]}, "each has the keys at and size"),
        ({}, SQUARE | {"region": [{"at": [0, 0], "side": 0}]}, "side: must be at least 1, not 0"),
        ({}, SQUARE | {"other": box([5, 1], [2, 1])}, "other: overlaps region in the sites 1x1@0:1"),
        ({}, SQUARE | {"base": box([1, 0], [2, 1])}, "must be a subset of region, but the sites 1x1@2:0"),
        ({}, SQUARE | {"base": BOX}, "so there is no step"),
        ({}, SQUARE | {"base": box([0, 0], [1, 1]), "resolve": True}, "`resolve` needs the whole entropy"),
    ],
)
def test_python_and_job_files_refuse_alike(model, scan, message):
    model = {"N": 2, "kappa": 0.9, "lambda": math.inf} | model
    sources = [model.get(f"j{i}", 0) for i in range(1, 4) if any(f"j{n}" in model for n in range(i, 4))]
    with pytest.raises(ValueError) as ours:
        Point(model=Model(model["N"], model["kappa"], model["lambda"], sources), **scan)
    with pytest.raises(InputError) as theirs:
        entworm.load_job({"model": model, "scans": {"a": scan | {"stop": {"updates": 1}}}})
    assert isinstance(ours.value, InputError) and str(pickle.loads(pickle.dumps(ours.value))) == str(ours.value)
    assert message in str(ours.value) and message in str(theirs.value)


def test_a_typed_mu_of_zero_is_refused_beside_a_charge(tmp_path, capsys):
    scan = "{kind: fixed, space: [3], nt: 3, mu: 0, charge: 1, stop: {updates: 1}}"
    (tmp_path / "job.yaml").write_text(f"model: {{N: 2, kappa: 1}}\nscans:\n  a: {scan}")
    assert cli.main(["check", str(tmp_path / "job.yaml")]) == 2
    assert "job.yaml:3: scans.a.charge: takes the place of mu" in capsys.readouterr().err


def test_keys_are_those_of_format_1_whatever_the_types():
    point = Point("renyi", Model(2, 0.9), (3,), 3, 0.4, 2, 1)
    same = Point("renyi", Model(np.int64(2), np.float64(0.9), sources=[-0.0]), np.array([3]), 3.0, 0.4, np.int8(2), 1)
    assert point == same and point.key == same.key == "0f0272b9ba1cf727"
    assert replace(point, algorithm="worm").key == "1f19ef0337417df9"


def test_a_side_serves_in_python_too():
    assert Region.of_boxes((6, 3), [{"at": [5, 0], "side": 2}]) == Region.of_boxes((6, 3), box([5, 0], [2, 2]))


def test_boxes_scan_their_size_and_place(tmp_path):
    (tmp_path / "job.yaml").write_text("""
model: {N: 1, kappa: 0.2}
scans:
  sides: &a {kind: entropy, space: [12,12], nt: 4, region: {at: [0,0], side: [2,4,6]}, stop: {updates: 1}}
  apart: {<<: *a, region: [{at: [0,0], size: [2, [2,3]]}], other: [{at: [{from: 3, to: 4, step: 1}, -1], side: 2}]}
""")
    found = [
        (str(task.point.region), str(task.point.other or "")) for task in entworm.load_job(tmp_path / "job.yaml").tasks
    ]
    assert found[:3] == [("2x2@0:0", ""), ("4x4@0:0", ""), ("6x6@0:0", "")]
    assert found[3:] == [(f"2x{n}@0:0", f"2x1@{x}:0+2x1@{x}:11") for n in (2, 3) for x in (3, 4)]


def test_the_table_of_parameters_has_every_field_that_a_job_can_set():
    assert {each.field for each in OF_MODEL} == {field.name for field in fields(Model)} - {"sources"}
    assert {each.field for each in OF_POINT} == {field.name for field in fields(Point)} - {"model", "order"}
