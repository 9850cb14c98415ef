"""Gluings and edges as points, and the legs that lead to them. No chain runs."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from cases import reference
from entworm import InputError, Model, Point, Region
from entworm.jobs.job import load_job
from entworm.physics.gluing import cycle
from entworm.physics.parts import leg_sums, parts
from entworm.results.table import describe
from exact import gluings

CASES = reference("gluings") | reference("lattices")
SOLVED = [name for name in CASES if not name.startswith(("rotor", "o4", "free-paper", "quantum-ising-chain"))]
FREE = Model(2, 0.2, 0.0, (0.1,), kappa_t=0.4)
LEFT, RIGHT = "2@0", "2@2"


def exact_sums(point):
    def step(leg):
        before, after = (leg.successors(end).astype(int) for end in (leg.leg.base, leg.leg.region))
        return (gluings.free_log_z(leg, before) - gluings.free_log_z(leg, after)) / (leg.replicas - 1)

    return {name: sum(n * step(leg) for leg, n in its.items()) for name, its in leg_sums(point).items()}


@pytest.mark.parametrize("name", SOLVED)
def test_the_solvers_give_the_references(name):
    point, expected = CASES[name]
    assert gluings.observables(point) == pytest.approx({key: value for key, (value, _) in expected.items()}, abs=3e-7)


@pytest.mark.parametrize("seed", range(24))
def test_the_exact_steps_of_the_legs_add_up(seed):
    draw = np.random.default_rng(seed)
    space = [(6,), (3, 3), (4, 3), (2, 2, 2)][seed % 4]
    labels = draw.permutation(np.arange(math.prod(space)) % 4).reshape(space)
    regions, r = [Region.of_mask(labels == n) for n in range(3)], int(draw.integers(3, 6))
    keys = [
        {"kind": "gluing", "glue": [{"region": each, "order": draw.permutation(r) + 1} for each in regions]},
        {"kind": "negativity", "region": regions[0], "other": regions[1] if seed % 2 else None, "witness": r == 3},
        {"kind": "entropy", "region": regions[0] | regions[1]},
    ][seed % 3]
    edges = [word for word in "xyz"[: len(space)] if draw.random() < 0.5]
    point = Point(model=FREE, space=space, nt=2, mu=0.2, replicas=r, open=edges, **keys)
    assert exact_sums(point) == pytest.approx(gluings.observables(point), abs=1e-10)
    assert all(Point.from_json(each.to_json()) == each for each in (point, *parts(point)))


def test_a_cycle_runs_on_the_legs_of_the_entropy():
    entropy = Point("entropy", FREE, (5, 4), 2, replicas=3, region="2x3@1:1")
    glued = Point("gluing", FREE, (5, 4), 2, glue=[{"region": "2x3@1:1", "order": cycle(3)}])
    assert leg_sums(glued)["G"] == {leg: 2 * n for leg, n in leg_sums(entropy)["H"].items()}


def test_an_open_chain_shares_legs_by_its_mirror_and_not_by_translation():
    def legs(region):
        return set(parts(Point("entropy", FREE, (8,), 2, region=region, open=["x"])))

    assert legs("3@0") == legs("3@5") < legs("6@0")
    assert not legs("3@0") & legs("3@2")


def test_the_negativity_needs_only_the_legs_of_the_smaller_region():
    point = Point("negativity", FREE, (8, 4), 2, region="6x4@0:0")
    assert [leg.leg.length for leg in parts(point)] == [4, 4]


def test_new_keys_at_their_defaults_leave_the_key_alone():
    point = Point("renyi", Model(2, 0.9), (3,), 3, 0.4, 2, 1)
    spelled = replace(point, model=Model(2, 0.9, kappa_t=0.9), open=[], glue=[], witness=False, asymmetry=False)
    assert spelled.key == point.key == "0f0272b9ba1cf727"
    assert not {"open", "glue", "order", "kappa_t"} & {
        *json.loads(point.to_json()),
        *json.loads(point.to_json())["model"],
    }
    assert len({point.key, replace(point, open=["x"]).key, replace(point, model=Model(2, 0.9, kappa_t=1)).key}) == 3


def test_open_edges_let_the_free_model_go_further():
    point = Point("fixed", Model(2, 0.6, 0.0), (2,), 4, open=["x"])
    assert point.hop == pytest.approx(0.9)
    with pytest.raises(InputError, match="unstable"):
        replace(point, open=[])


def test_a_job_scans_kappa_t_and_the_regions_of_a_gluing():
    glue = [{"region": [{"at": [0], "size": [[1, 2]]}], "order": [2, 1, 3]}, {"region": RIGHT, "order": [1, 3, 2]}]
    scan = {"kind": "gluing", "space": [5], "nt": 2, "open": ["x"], "glue": glue, "stop": {"updates": 1}}
    job = load_job({"model": {"N": 2, "kappa": 0.5, "kappa_t": [0.5, 2]}, "scans": {"a": scan}})
    points = [task.point for task in job.tasks]
    heading, lines = describe("a", points)
    assert "open x" in heading and "replicas 3" in heading
    assert [(line["kappa_t"], line["glue"]) for line in lines] == [
        (kappa_t, f"[1 3 2] on 2@2; [2 1 3] on {size}@0") for kappa_t in ("0.5", "2") for size in (1, 2)
    ]
    again = load_job({"model": points[-1].model, "scans": {"a": scan | {"glue": points[-1].glue}}})
    assert again.tasks[0].point == points[-1]


def piece(region, *order):
    return {"region": region, "order": list(order)}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"kind": "negativity", "region": LEFT, "replicas": 2}, "replicas 3"),
        ({"kind": "negativity", "region": LEFT, "replicas": 4, "witness": True}, "witness replicas 4"),
        ({"kind": "negativity", "region": "5@0"}, "region whole"),
        ({"kind": "negativity", "region": LEFT, "other": "2@1"}, "other region 1@1"),
        ({"kind": "negativity", "region": LEFT, "asymmetry": True}, "asymmetry entropy"),
        ({"kind": "entropy", "region": LEFT, "witness": True}, "witness negativity"),
        ({"kind": "entropy", "region": LEFT, "glue": [piece(RIGHT, 2, 1)]}, "glue gluing"),
        ({"kind": "entropy", "region": LEFT, "base": "1@0", "asymmetry": True}, "base asymmetry"),
        ({"kind": "entropy", "region": LEFT, "asymmetry": True, "model": Model(1, 0.3)}, "asymmetry U(1)"),
        ({"kind": "entropy", "region": "2@4", "open": ["x"]}, "region 2@4 open"),
        ({"kind": "gluing"}, "glue missing"),
        ({"kind": "gluing", "glue": [piece(LEFT, 2, 2)]}, "glue order once"),
        ({"kind": "gluing", "glue": [piece(LEFT, 1, 2)]}, "glue itself"),
        ({"kind": "gluing", "glue": [piece(LEFT, 2, 1), piece(RIGHT, 2, 3, 1)]}, "glue length"),
        ({"kind": "gluing", "glue": [piece(LEFT, 2, 1), piece("2@1", 2, 1)]}, "glue 1@1"),
        ({"kind": "gluing", "glue": [piece(LEFT, 2, 1)], "replicas": 3}, "replicas 3 2"),
        ({"kind": "gluing", "glue": [{"region": LEFT}]}, "glue order"),
        ({"kind": "fixed", "open": ["y"]}, "open y x"),
        ({"kind": "fixed", "open": ["t"]}, "open time"),
        ({"kind": "fixed", "open": ["x"], "correlators": True}, "correlators open fast"),
        ({"kind": "renyi", "ell": 1, "algorithm": "worm"}, "algorithm kappa_t fast"),
        ({"kind": "fixed", "mu": 1.5}, "kappa_t mu below"),
    ],
)
def test_refusals_name_their_key_and_cause(keys, words):
    keys = {"model": FREE, "space": (5,), "nt": 2} | keys
    for build in (lambda: Point(**keys), lambda: load_job({"scans": {"a": keys | {"stop": {"updates": 1}}}})):
        with pytest.raises(InputError) as caught:
            build()
        assert all(word in str(caught.value) for word in words.split())
