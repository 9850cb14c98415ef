"""Python input means what the same input means in a job file, or is refused."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import yaml

import entworm
from entworm import InputError, Model, Point, PointResult, Region, Results

MODEL, SPACE = Model(4, 1.2, sources=(0, 0, 0.2)), (4, 3)
BOXES = [{"at": [0, 0], "size": [2, 2]}]
SQUARE = Region.of_boxes(SPACE, BOXES)


def from_mapping(model, **scan):
    [task] = entworm.load_job({"model": model, "scans": {"a": scan | {"stop": {"updates": 1}}}}).tasks
    return task.point


@pytest.mark.parametrize("seed", range(40))
def test_a_point_a_mapping_and_a_file_give_one_key(tmp_path, seed):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def real(x):
        kinds = (float, np.float32, np.float64, np.longdouble, Decimal, Fraction, lambda x: np.array(x, "f4"))
        return pick(*kinds)(str(x))

    def whole(n):
        return pick(int, float, np.int8, np.uint64, np.float32, np.array)(n)

    def spelled(key, value):
        if key == "space":
            return pick(list, tuple, np.array, lambda space: "x".join(map(str, space)))(value)
        if key == "region":
            region = Region.of_boxes(space, value)
            return pick(value, region, str(region), region.mask, region.boxes, [str(box) for box in region.boxes])
        return {float: real, int: whole}.get(type(value), pick(str, np.str_))(value)

    space, kind = rng.integers(3, 7, rng.integers(1, 4)).tolist(), pick("fixed", "renyi", "entropy")
    kappa, lam, source, mu = rng.uniform(0.01, 2, 4).round(rng.integers(2, 6)).tolist()
    model = {"N": 4, "kappa": kappa, "lambda": lam, "j3": source}
    scan = {"kind": kind, "space": space, "nt": int(rng.integers(2, 9))}
    scan |= pick({}, {"mu": mu}, {"mu": -mu}, {"mu": -0.0}, {"charge": 2}) | pick({}, {"thermalise": pick(9, "auto")})
    scan |= {} if kind == "fixed" else pick({}, {"replicas": 2}, {"replicas": 3})
    boxes = [{"at": rng.integers(-3, 7, len(space)).tolist(), "size": [n] * len(space)} for n in (1, 2)]
    scan |= {"renyi": {"ell": 1}, "entropy": {"region": boxes}}.get(kind, {})

    job = {"model": model, "scans": {"a": scan | {"stop": {"updates": 1}}}}
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(job))
    [filed] = entworm.load_job(tmp_path / "job.yaml").tasks
    own = Model(whole(4), real(kappa), real(lam), pick((0, 0, real(source)), {3: real(source)}, {"j3": real(source)}))
    point = Point(model=own, **{key: spelled(key, value) for key, value in scan.items()})
    couplings = pick(own, {key: spelled(key, value) for key, value in model.items()})
    mapped = from_mapping(couplings, **{key: spelled(key, value) for key, value in scan.items()})
    assert point.key == mapped.key == filed.point.key


def test_sources_by_number():
    assert Model(4, 1.2, sources={3: 0.2}) == MODEL


@pytest.mark.parametrize("sources", [{0.2, 0.1}, b"12", {0: 0.2}, {5: 0.2}, {3: 0.2, "j3": 0.1}, np.array(0.2)])
def test_sources_without_an_order_are_refused(sources):
    with pytest.raises(InputError, match="sources"):
        Model(4, 1.2, sources=sources)


@pytest.mark.parametrize("space", [{4, 3}, b"\x04\x03", {4: 0, 3: 0}.keys(), np.array(4)])
def test_so_is_such_a_space(space):
    with pytest.raises(InputError, match="space"):
        Point("fixed", MODEL, space, 3)


@pytest.mark.parametrize(
    "change",
    [
        {"mu": [0.1, 0.2]},
        {"mu": np.linspace(0, 1, 3)},
        {"nt": range(2, 4)},
        {"mu": {"from": 0, "to": 1, "step": 0.5}},
        {"region": [{"at": [0, 0], "size": [[1, 2], 2]}]},
        {"region": [{"at": [[0, 1], 0], "side": 2}]},
        {"region": [{"at": [0, 0], "side": [1, 2]}]},
    ],
)
def test_several_values_in_a_point_are_pointed_to_scans(change):
    with pytest.raises(InputError, match="scan"):
        Point(**{"kind": "entropy", "model": MODEL, "space": SPACE, "nt": 3, "replicas": 2, "region": BOXES} | change)


def test_replicas_default_as_in_a_job():
    assert Point("entropy", MODEL, SPACE, 3, region=BOXES) == Point("entropy", MODEL, SPACE, 3, 0, 2, region=BOXES)
    assert (Point("renyi", MODEL, SPACE, 3).replicas, Point("fixed", MODEL, SPACE, 3).replicas) == (2, 1)
    with pytest.raises(InputError, match="2 or more"):
        Point("renyi", MODEL, SPACE, 3, replicas=1)


@pytest.mark.parametrize("region", [SQUARE, SQUARE.mask])
def test_a_region_of_another_space_is_refused(region):
    with pytest.raises(InputError, match=r"scans.a.region: lies in the space \(4, 3\)"):
        from_mapping(MODEL, kind="entropy", space=[4, 4], nt=3, region=region)


def test_regions_of_different_spaces_do_not_combine():
    with pytest.raises(InputError, match="lies in the space"):
        SQUARE | Region.slab((3,), 1)


SLAB, PATCH = Point("renyi", MODEL, SPACE, 3, 0.3, 2, 1), Point("entropy", MODEL, SPACE, 3, 0.1 + 0.7, 2, region=BOXES)
RING = Point("entropy", Model(2, 0.9), (8,), 3, replicas=2, region=[{"at": [0], "size": [5]}])
RESULTS = Results([(scan, PointResult(p)) for scan, p in zip("abca", (SLAB, PATCH, RING, PATCH), strict=True)])


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        *(({"space": space}, [SLAB, PATCH]) for space in (SPACE, [4, 3], np.array(SPACE), "4x3")),
        *(({"region": region}, [PATCH]) for region in (SQUARE, BOXES, SQUARE.mask, "2x2@0:0", "1x2@1:0+1x2@4:0")),
        *(({"point": point}, [SLAB]) for point in (SLAB, SLAB.key)),
        *(({"mu": mu}, [SLAB]) for mu in (0.3, np.float32(0.3), 0.1 + 0.2, Decimal("0.3"))),
        ({"mu": 0.8, "scan": "a"}, [PATCH]),
        ({"model": MODEL, "region": None}, [SLAB]),
        ({"lambda": math.inf, "N": np.int8(2), "resolve": np.False_, "charge": None}, [RING]),
        ({"mu": 0.3001}, []),
    ],
)
def test_select_takes_values_as_a_point_does(wanted, expected):
    assert [found.point for found in RESULTS.select(**wanted)] == expected


@pytest.mark.parametrize("wanted", [{"mu": [0.3]}, {"mu": "0.3"}, {"scan": ["a"]}, {"region": "2x2"}, {"space": 4}])
def test_select_refuses_what_could_match_nothing(wanted):
    with pytest.raises(InputError, match=next(iter(wanted))):
        RESULTS.select(**wanted)


def test_results_are_a_collection_of_their_points():
    assert [found.point for found in RESULTS] == [SLAB, PATCH, RING] and len(RESULTS) == 3 and Results([])


@pytest.mark.parametrize("options", [{"rebin": 1.5}, {"drop": "0.1"}, {"drop": [0.1]}])
def test_gather_takes_numbers(tmp_path, options):
    with pytest.raises(InputError, match=f"--{next(iter(options))}"):
        entworm.gather(tmp_path, **options)


@pytest.mark.parametrize(
    "text",
    [
        "model: {N: 2, kappa: 0.9}\nscans:\n  a: &a {kind: fixed, space: [4], nt: 3, stop: {updates: 1}}\n  'no': *a",
        "Seed: &n 4\nmodel: {N: 2, kappa: 0.9}\nscans: {μ: {kind: fixed, space: [*n], nt: 3, stop: {error: 1}}}",
        '{"model": {N: 2, kappa: 1}, "scans": {"a": {kind: fixed, space: "4", nt: 3, stop: {error: 1}}}}',
    ],
)
def test_the_text_of_a_job_follows_its_new_seed(tmp_path, text):
    (path := tmp_path / "job.yaml").write_text(text, "utf-8")
    job = entworm.load_job(path, seed=11)
    path.write_text(job.text, "utf-8")
    assert entworm.load_job(path) == job and job.seed == 11
