"""Balls and listed sites, and refusals that lead to the right key."""

import csv
import itertools
import math

import numpy as np
import pytest

from entworm import InputError, Model, Point, Region, Results, load_job, load_results
from entworm.derived.points import shapes
from surveys import made_up

JOB = "model: {N: 2, kappa: 0.4}\nscans:\n  a: {kind: entropy, space: [8, 6], nt: 4, stop: {updates: 9}, %s}\n"


def points(tmp_path, keys):
    (tmp_path / "job.yaml").write_text(JOB % keys)
    return [task.point for task in load_job(tmp_path / "job.yaml").tasks]


def apart(space, a, b):
    return math.hypot(*(min((x - y) % n, (y - x) % n) for x, y, n in zip(a, b, space, strict=True)))


@pytest.mark.parametrize("space", [(9,), (8, 5), (4, 5, 6)])
def test_a_ball_holds_the_sites_within_its_radius_the_shortest_way_round(space):
    for center, radius in itertools.product([(0, 0, 0), (7.5, -1, 2.5), (3.3, 20.1, 0.4)], [1, 2, 2.7, 50]):
        center = center[: len(space)]
        wanted = [list(site) for site in np.ndindex(space) if apart(space, site, center) <= radius]
        assert np.argwhere(Region.of(space, {"center": center, "radius": radius}).mask).tolist() == wanted


def test_every_spelling_of_a_shape_is_one_point(tmp_path):
    sites = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, 5]]
    [point] = points(tmp_path, "region: [{center: [0,0], radius: 1}]")
    for spelled in ("{centre: [8, 6], radius: 1.2}", f"{{sites: {sites}}}".replace(", ", ","), point.region):
        assert points(tmp_path, f"region: [{spelled}]") == [point]
    for given in ({"sites": np.array(sites)}, {"center": np.zeros(2), "radius": 1}, point.region.mask):
        scan = {"kind": "entropy", "space": [8, 6], "nt": 4, "stop": {"updates": 9}, "region": [given]}
        [task] = load_job({"model": point.model, "scans": {"a": scan}}).tasks
        assert task.point == Point("entropy", point.model, (8, 6), 4, region=given) == point


def test_the_numbers_of_a_ball_scan(tmp_path):
    found = points(tmp_path, "region: [{center: [[2, 3], 2], radius: {from: 1, to: 2, step: 0.5}}]")
    assert [point.region.volume for point in found] == [5, 5, 9, 9, 13, 13]


def test_discs_are_told_from_other_shapes():
    for center, radius in itertools.product([(0, 0), (3.5, 15.5), (8, 7.5)], [2.6, 3.2, 5]):
        disc = Region.of((16, 16), {"center": center, "radius": radius})
        assert shapes.shape(disc) == "disc" and shapes.radius(disc) == pytest.approx(radius, abs=0.3)
        assert shapes.shape(disc.edge) == "irregular"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("region: [{center: [0.5, 0.5], radius: 0.5}]", "give a larger radius"),
        ("region: [{center: [1, 2,5], radius: 2}]", "one number for each dimension"),
        ("region: [{center: [1, 2], radius: 2,5}]", "comma"),
        ("region: [{center: [1, 2], radius: -1}]", "radius: -1 is outside"),
        ("region: [{center: 1, radius: 1}]", "`center` needs a list"),
        ("region: [{center: [1, 2]}]", "center and radius"),
        ("region: [{sites: [1, 2]}]", "a list of sites"),
        ("region: [{sites: []}]", "a list of sites"),
        ("region: [{sites: [[1, 2.5]]}]", "whole number"),
        ("region: [{sites: [[1, [2, 3]]]}]", "one number"),
        ("region: [{at: [0, 0], size: 4}]", "write `side: 4`"),
        ("region: [{at: [0, 0], size: 4x4}]", r"write `size: \[4, 4\]`"),
        ("size: 4", "`space`.*region: "),
        ("T: 0.1", "`nt`"),
        ("beta: 0.4", "`nt`.*`kappa`"),
        ("L: 8", "`space`.*`ell`"),
    ],
)
def test_a_refusal_leads_to_the_right_spelling(tmp_path, keys, words):
    with pytest.raises(InputError, match=f"job.yaml:3: .*{words}"):
        points(tmp_path, keys)


def test_results_have_the_distance_of_two_regions(tmp_path):
    model, rng, rows = Model(1, 0.2), np.random.default_rng(1), []
    for _ in range(20):
        sites = rng.permutation(list(np.ndindex(9, 12)))[:4]
        point = Point("entropy", model, (9, 12), 4, region={"sites": sites[:2]}, other={"sites": sites[2:]})
        assert point.distance == pytest.approx(min(apart((9, 12), a, b) for a in sites[:2] for b in sites[2:]))
        rows.append(("pairs", made_up(point, {"I": 0.1})))
    Results([*rows, ("plain", made_up(Point("fixed", model, (4,), 4), {"energy": 0.1}))]).save(tmp_path)
    with (tmp_path / "results.csv").open() as file:
        assert [row["distance"] for row in csv.DictReader(file)] == [*(str(r.point.distance) for _, r in rows), ""]
    assert point in [found.point for found in load_results(tmp_path).select(distance=point.distance)]
    assert point.kappa == 0.2


def test_neither_a_disc_nor_a_distance_crosses_an_open_edge():
    half = {"center": [0, 0], "radius": 1}
    point = Point("entropy", Model(1, 0.2), (8, 6), 4, open=["x"], region=half, other="1x1@7:0")
    assert np.argwhere(point.region.mask).tolist() == [[0, 0], [0, 1], [0, 5], [1, 0]]
    assert point.distance == 6
