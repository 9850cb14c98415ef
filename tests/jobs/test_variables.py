"""Variables and expressions in a scan."""

import math

import numpy as np
import pytest

import entworm
from entworm import InputError
from entworm.jobs.expressions import Expression
from launching import assert_same_digits

SCAN = {
    "for": {"L": [4, 6], "h": [2.5, 3]},
    "kind": "renyi",
    "space": ["L"],
    "nt": "L",
    "ell": 1,
    "stop": {"updates": 300},
}


def job(**changes):
    return {"model": {"N": 2, "kappa": 0.9}, "scans": {"a": SCAN | changes}}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1*3", 0.3),
        ("0.1*3 - 0.3", 0),
        ("-2**2", -4),
        ("2**3**2", 512),
        ("2**-1", 0.5),
        ("7/2", 3.5),
        ("floor(0.3/0.1)", 3),
        ("010 + 2d-1", 10.2),
        ("lambda*δ − e", 5),
        ("atan(1)*4/pi", 1),
        ("round(L/3)", 3),
    ],
)
def test_expressions_mean_what_a_physicist_expects(text, value):
    assert Expression(text)({"L": 8, "lambda": 2, "δ": 3, "e": 1}) == value


def random_expression(rng, depth):
    """Give its text, and the same as a function."""
    if not depth:
        name = rng.choice(["a", "B", "0.3", "2"])
        return name, lambda values: values[name] if name in values else float(name)
    (left, f), (right, g) = (random_expression(rng, rng.integers(depth)) for _ in range(2))
    return [
        (f"({left} + {right})", lambda v: f(v) + g(v)),
        (f"{left}*({right})", lambda v: f(v) * g(v)),
        (f"({left})/({right})", lambda v: f(v) / g(v)),
        (f"sqrt({left})**2.5", lambda v: math.sqrt(f(v)) ** 2.5),
        (f"exp(-tanh({left}))", lambda v: math.exp(-math.tanh(f(v)))),
    ][rng.integers(5)]


def both_ways(seed):
    """Give a random job with variables, and the same job typed out."""
    rng = np.random.default_rng(seed)
    (text, function), ls = random_expression(rng, 3), sorted(rng.choice([2, 3, 4], 2, replace=False).tolist())
    variables = {"L": ls, "a": rng.uniform(0.1, 2, 2).round(3).tolist(), "B": [1.5]}

    def scan(L, kappa, nts, wide):
        shape = {"kind": "entropy", "region": [{"at": [0], "size": [L]}]} if seed % 2 else {"kind": "renyi", "ell": L}
        return shape | {"model": {"kappa": kappa}, "space": [wide], "nt": nts, "mu": 0.3, "stop": {"updates": 100}}

    short = {"a": scan("L", f"tanh({text})", ["L", "L + 1"], "2*L") | {"for": variables}}
    long = {
        f"{L} {a}": scan(L, float(f"{math.tanh(function({'a': a, 'B': 1.5})):.12g}"), [L, L + 1], 2 * L)
        for L in ls
        for a in variables["a"]
    }
    return ({"seed": seed, "model": {"N": 2}, "scans": scans} for scans in (short, long))


@pytest.mark.parametrize("seed", range(40))
def test_a_job_with_variables_has_the_keys_of_the_same_job_typed_out(seed):
    short, long = ([(t.point.key, t.stop) for t in entworm.load_job(each).tasks] for each in both_ways(seed))
    assert short == long and len(short) == 8


@pytest.mark.parametrize("seed", range(2))
def test_and_its_digits_and_it_reuses_those_chains(seed, tmp_path):
    short, long = both_ways(seed)
    ours, theirs = entworm.run(short, tmp_path / "a"), entworm.run(long, tmp_path / "b")
    assert [result.cpu_seconds for result in entworm.run(short, tmp_path / "b")] == [r.cpu_seconds for r in theirs]
    assert_same_digits(tmp_path / "a", tmp_path / "b")
    merged = entworm.merge([tmp_path / "a"], tmp_path / "c")
    for results in (ours, entworm.load_results(tmp_path / "a"), merged):
        L, a = (short["scans"]["a"]["for"][name][1] for name in ("L", "a"))
        assert [each.point.nt for each in results.select(L=L, a=a)] == [L, L + 1]
        assert list(results.records()[-1].items())[-4:] == [("L", L), ("a", a), ("B", 1.5), ("nt_entry", 2)]


def test_an_expression_may_stand_wherever_a_number_may():
    region = [{"center": ["L/2", "L/2"], "radius": {"from": 1, "to": "L/4", "step": "1/2"}}]
    scan = {"for": {"L": 8, "l": ["1/4"]}, "kind": "entropy", "space": ["L", "L"], "nt": "1/l", "region": region}
    scan |= {"model": {"j1": "l", "lambda": "inf"}, "streams": "L/4", "thermalise": "10*L", "stop": {"seconds": "l"}}
    tasks = entworm.load_job({"model": {"N": 2, "kappa": 0.9}, "scans": {"a": scan}}).tasks
    assert [task.point.region.volume for task in tasks] == [5, 9, 13]
    first = tasks[0]
    assert (first.streams, first.stop.seconds, first.point.thermalise, first.point.model.sources) == (
        2,
        0.25,
        80,
        (0.25, 0),
    )


@pytest.mark.parametrize(
    ("space", "spaces"), [([[4, 4], [8, 8]], [(4, 4), (8, 8)]), (["4x4", "8x2"], [(4, 4), (8, 2)]), ([4, 8], [(4, 8)])]
)
def test_a_list_of_spaces_scans_the_size(space, spaces):
    scan = {"kind": "fixed", "space": space, "nt": 4, "stop": {"updates": 1}}
    assert [
        task.point.space for task in entworm.load_job({"model": {"N": 1, "kappa": 1}, "scans": {"a": scan}}).tasks
    ] == spaces


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"nt": "l"}, r"a.nt: l is no known number.*\(with L = 4, h = 2.5\)"),
        ({"nt": "12/(6 - L)"}, r"a.nt: .* divides by zero \(with L = 6, h = 3\)"),
        ({"nt": "L*h/4"}, r"a.nt: must be a whole number, not 2.5 \(with L = 4, h = 2.5\)"),
        ({"ell": "L"}, r"a.ell: .*does not fit.*\(with L = 4"),
        ({"mu": "log(-h)"}, "undefined"),
        ({"mu": "9**9**9**9"}, "too large"),
        ({"mu": "(" * 140 + "1" + ")" * 140 + "+"}, "no expression"),
        ({"mu": "-" * 100_000 + "1"}, "longer than"),
        ({"mu": "L^2"}, r"L\*\*2"),
        ({"mu": "2L"}, "no expression"),
        ({"mu": "lg(L)"}, "did you mean log"),
        ({"mu": "__import__('os').getpid()"}, "no expression"),
        ({"mu": "L.real"}, "no expression"),
        ({"mu": "L//2"}, "no expression"),
        ({"mu": "log(*L)"}, "no expression"),
        ({"space": "LxL"}, "LxL is no known number"),
        ({"for": {name: [1] for name in ["L", "Mu"]}}, "key of a job"),
        *(
            ({"for": {"L": [4], name: [1]}}, "cannot name a variable")
            for name in ("N", "j3", "side", "value", "c0", "log", "pi", "a b", "$")
        ),
        ({"for": {"L": [4], "M": "2*L"}}, "for.M: L is no known number"),
        ({"for": [4, 6]}, "needs a name"),
        ({"for": {name: {"from": 2, "to": 1000, "step": 1} for name in "LhABCD"}}, "more combinations"),
        ({"for": {"L": {"from": 2, "to": 90_000, "step": 1}}, "mu": [0.1, 0.2]}, "beyond the limit"),
    ],
)
def test_bad_input_names_the_key_and_the_values(changes, words):
    with pytest.raises(InputError, match=words) as caught:
        entworm.load_job(job(**changes))
    assert len(str(caught.value)) < 400


def test_a_file_s_message_has_the_line(tmp_path):
    path = tmp_path / "job.yaml"
    keys = ["for: {L: [4, 5]}", "kind: fixed", "model: {N: 1, kappa: 1}", "space: [L/2]", "nt: 2", "stop: {updates: 1}"]
    path.write_text("\n    ".join(["scans:\n  a:", *keys]))
    with pytest.raises(InputError, match=r"job.yaml:6: scans.a.space: .*2.5 \(with L = 5\)$"):
        entworm.load_job(path)
