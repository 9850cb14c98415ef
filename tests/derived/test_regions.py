"""The tables of regions, from the free model's exact values."""

import functools
import math
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sparse

from entworm.derived.fits.size_fit import fit_range, size_fit
from entworm.derived.points import shapes
from entworm.derived.points.survey import Survey, place
from entworm.derived.topics import critical, regions
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.physics.region import Region
from entworm.results.summed import result_of
from entworm.statistics.estimate import Estimate
from exact import cuts, free, gas
from free_regions import box, cubes, entropies, entropy, free_model
from surveys import made_up, masses, only, survey, tables_of

RIGHT_ANGLE = -0.0064  # of one free scalar at r = 2
CRITICAL = 0.0125, (192, 192), 256  # mass, space and nt at which sides of 3 to 10 see no other scale


def fit_of(results):
    return only(tables_of(results)["region_fit"])


def formula(function):
    """Legs whose sum is `function` of the region."""
    return lambda part: {"dH": function(part.region) - (function(part.base) if part.base else 0)}


def test_the_exact_entropies_are_those_of_the_sparse_determinants():
    point = entropy(free_model(0.5, 3, N=3), (4, 3), 3, box(2, 2) + box(1, 1, at=[2, 0]), mu=0.2)
    joined, apart = (free.hops(point.space, point.nt, 2, ell) for ell in (4, 0))
    inside = sparse.diags(np.repeat(point.region.mask.ravel(), 2 * point.nt).astype(float))
    forward = [*apart[:-1], apart[-1] + inside @ (joined[-1] - apart[-1])]
    expected = free.log_z(point.model, apart, point.mu) - free.log_z(point.model, forward, point.mu)
    assert cuts.entropy(point, point.region) == pytest.approx(expected, rel=1e-9)


def test_shapes_and_distances_do_not_depend_on_the_place():
    def region(*boxes, space=(8, 8)):
        return Region.of_boxes(space, [each for (each,) in boxes])

    wrapped, corner = region(box(2, 4, at=[7, 6])), region(box(3, 1), box(1, 3))
    assert (shapes.shape(wrapped), shapes.size(wrapped)) == ("2x1", pytest.approx(math.sqrt(8)))
    assert shapes.shape(region(box(6, 3))) == "2x1" != shapes.shape(region(box(3, 6), space=(8, 9)))
    assert (shapes.shape(region(box(3, 8))), shapes.size(region(box(3, 8)))) == ("Lx1", 3)
    assert shapes.shape(corner) == shapes.shape(region(box(1, 2), box(1, 2, at=[4, 0]))) == "irregular"
    near, far = region(box(2, 2)), region(box(2, 2, at=[5, 4]))
    assert Point("entropy", Model(1, 0.1), near.space, 2, region=near, other=far).distance == math.hypot(2, 3)


def test_nested_regions_share_the_errors_of_their_legs():
    small, large = points = cubes(0.5, (8, 8), 4, (2, 3))
    found = survey(entropies(points, error=0.01)).entropies
    assert found[large]["H"].value == pytest.approx(cuts.entropy(large, large.region))
    assert found[large]["H"].error == pytest.approx(0.01 * math.sqrt(4))
    assert (found[large]["H"] - found[small]["H"]).error == pytest.approx(0.01 * math.sqrt(2))


def test_mutual_information_against_distance():
    model = free_model(0.3, 3)
    points = [entropy(model, (10, 10), 8, box(2, 2), other=box(2, 1, at=[x, 0])) for x in (2, 4, 7)]
    rows = tables_of(entropies(points))["mutual_information"]
    assert [(row["pair"], row["distance"]) for row in rows] == [("2x2 and 2x1", x) for x in (1, 3, 2)]
    for point, row in zip(points, rows, strict=True):
        a, b, union = (cuts.entropy(point, each) for each in (point.region, point.other, point.region | point.other))
        assert (row["I"], row["H_other"], row["H_union"]) == pytest.approx((a + b - union, b, union))


def test_the_fit_recovers_the_right_angle_of_the_free_field():
    row = fit_of(entropies(cubes(*CRITICAL, range(1, 11)), error=1e-5))
    print(row)
    assert (row["smallest"], row["largest"], row["warning"]) == (3, 10, "")
    # The data are exact, and a logarithm converges slowly: these are the manual's figures.
    assert (row["corner"], row["corner_systematic"]) == pytest.approx((-0.0058, 0.0018), abs=5e-5)
    assert abs(row["corner"] - RIGHT_ANGLE) < row["corner_systematic"] and row["corner_error"] < 0.0002


def test_the_fit_has_pulls_of_unit_width():
    points, rng = cubes(0.1, (16, 16), 16, range(3, 10)), np.random.default_rng(1)
    exact = {"per_area": 0.02, "corner": -0.0064, "constant": 0.03, "inverse": 0.01}

    def form(region):
        side = math.sqrt(region.volume)
        return np.dot(list(exact.values()), [region.area, 4 * math.log(side), 1, 1 / side])

    values = functools.cache(formula(form))
    fits = [next(regions.fits(survey(entropies(points, 1e-5, rng, values))))[-1] for _ in range(100)]
    for name, value in exact.items():
        pulls = [(fit.coefficients[name].value - value) / fit.coefficients[name].error for fit in fits]
        assert abs(np.mean(pulls)) < 4 / math.sqrt(100) and abs(np.std(pulls) - 1) < 4 / math.sqrt(200)
    assert abs(np.mean([fit.chi2 for fit in fits]) - 3) < 4 * math.sqrt(6 / 100)
    assert fits[0].dof == 3 and fits[0].coefficients["corner"].error < 0.1 * abs(RIGHT_ANGLE)


@pytest.mark.long
def test_no_wrong_corner_is_silent():
    rng, silent, count = np.random.default_rng(1), [], 60
    for _ in range(count):
        mass, extent = 10 ** rng.uniform(-2.1, -1.6), int(rng.choice([96, 128, 192, 256]))
        points = cubes(mass, (extent, extent), int(rng.choice([128, 192, 256])), range(2, 13))
        for first, last in [(0, 5), (1, 6), (1, 7), (2, 8), (1, 9), (3, 11)]:
            row = fit_of(entropies(points[first:last], 10 ** rng.uniform(-6, -4), rng))
            if not row["warning"]:
                silent.append(row["corner"])
                assert abs(row["corner"] - RIGHT_ANGLE) < 5 * row["corner_error"] + row["corner_systematic"], row
    print(len(silent), "without a warning, from", min(silent), "to", max(silent))
    # Warning about everything is no pass. But the mass or the extents alone earn three fits in four a warning,
    # and noisy legs or few sizes leave the logarithm undetermined.
    assert len(silent) >= 10


@pytest.mark.parametrize(
    ("mass", "space", "nt", "sides", "error", "warning"),
    [
        (*CRITICAL, (3, 4, 5), 1e-5, "1/size term"),
        (*CRITICAL, (3, 4, 5, 6), 1e-5, "unchecked"),
        (*CRITICAL, (1, 2, 3, 4, 5), 1e-5, "too small for its form"),
        (*CRITICAL, range(3, 11), 1e-9, "fit is poor"),
        (*CRITICAL, range(3, 11), 1e-3, "undetermined"),
        (0.3, (64, 64), 128, range(3, 9), 1e-5, "a gap removes"),
        (0.002, (64, 64), 128, range(3, 9), 1e-5, "zero mode"),
        (0.015, (64, 64), 64, range(3, 9), 1e-5, "thermal entropy"),
        (0.015, (32, 32), 128, range(3, 9), 1e-5, "finite size"),
    ],
)
def test_the_fit_says_why_it_may_be_wrong(mass, space, nt, sides, error, warning):
    (row,) = regions.region_fit(survey(entropies(cubes(mass, space, nt, sides), error)))
    assert any(warning in text for text in row["corner"].warnings)


def test_intervals_are_fitted_in_the_chord_and_a_measured_gap_is_noticed():
    model = Model(2, 1.0)
    points = [entropy(model, (32,), 256, box(side)) for side in (3, 5, 8, 12, 16, 29)]
    results = entropies(points, 1e-5, values=formula(lambda a: math.log(math.sin(math.pi * a.volume / 32)) / 4))
    row = fit_of(results)
    assert (row["corner"], row["dof"]) == (pytest.approx(1 / 8), 2) and "per_area" not in row
    assert row["central_charge"] == pytest.approx(1) and row["warning"].startswith("criticality unchecked")
    assert "ξ = 10 " in fit_of([*results, masses(0.1, model=model, space=(64,), nt=64)])["warning"]


def test_a_source_is_taken_to_open_a_gap():
    points = [entropy(Model(2, 1.0, sources=(0.1,)), (32,), 256, box(side)) for side in (3, 5, 8, 12)]
    results = entropies(points, 1e-5, values=formula(lambda a: math.log(math.sin(math.pi * a.volume / 32)) / 4))
    assert "not_critical" in {each.code for each in next(regions.region_fit(survey(results)))["corner"].warnings}


def test_boxes_in_four_dimensions_need_four_sizes_and_have_an_edge_term():
    def form(region):
        return 0.02 * region.area - 0.03 * sum(region.boxes[0].size) + 0.016 * math.log(region.volume) / 3 + 0.1

    points = [entropy(Model(1, 0.1), (9, 9, 9), 4, box(2 * n, n, n)) for n in (1, 2, 3, 4)]
    results = entropies(points, 1e-5, values=formula(form))
    row = fit_of(results)
    assert [row[name] for name in ("per_area", "per_edge", "corner")] == pytest.approx([0.02, -0.0075, 0.002])
    assert not tables_of(results[:3])["region_fit"]
    assert next(regions.fit_gaps(survey(results[:3]))).startswith("4 sizes")


def test_translates_slabs_and_steps_are_no_further_sizes_and_no_slabs():
    model, space = free_model(0.5, 3), (6, 6)
    boxes = [box(2, 2), box(2, 2, at=[5, 5]), box(3, 3), box(1, 6), box(2, 6), box(3, 6)]
    points = [entropy(model, space, 4, each) for each in boxes]
    steps = [entropy(model, space, nt, box(4, 4), base=box(3, 3)) for nt in (2, 4, 8)]
    found = tables_of(entropies(points + steps))
    assert {name for name, rows in found.items() if rows} == {"scans", "regions"}
    assert ["H" in row for row in found["regions"]] == [True] * 6 + [False] * 3


def test_an_unfinished_entropy_has_no_value_and_a_legs_warning_is_passed_on():
    small, large = cubes(0.5, (8,), 4, (1, 2))
    legs = {leg: made_up(leg, {"dH": 0.1}, 0.01, warning="drifts") for leg in entropies([small])[0].parts}
    done, waiting = tables_of([result_of(small, legs), result_of(large, legs)])["regions"]
    assert done["H"] == 0.1 and "A=1@0: drifts" in done["warning"]
    assert "H" not in waiting and "not every leg" in waiting["warning"]


def test_the_c_function_of_the_free_field_approaches_its_known_value():
    slabs = [Point("renyi", free_model(0.01, 3, N=2), (256, 256), 256, replicas=2, ell=ell) for ell in (1, 4, 12)]
    rows = tables_of(made_up(point, gas.slab(point)) for point in slabs)["c_function"]
    print([row["c"] / 2 for row in rows])
    # The data are exact, and the approach is slow: ℓ = 12 is still 14% short.
    assert rows[0]["c"] < rows[1]["c"] < rows[2]["c"] and 0.85 < rows[2]["c"] / (2 * 0.0227998) < 0.88
    assert not any(row["warning"] for row in rows)


@pytest.mark.parametrize(
    ("changes", "c", "warning"),
    [
        ({}, 6.25 / 20, ""),
        ({"space": (20,)}, 2.5, ""),
        ({"space": (20, 20, 30)}, 15.625 / 600, ""),
        ({"nt": 39}, 6.25 / 20, "N_t = 39"),
        ({"space": (19, 20)}, 6.25 / 20, "space 19x20"),
        ({"space": (20, 10)}, 6.25 / 10, "space 20x10"),
    ],
)
def test_the_c_function_warns_of_each_short_extent(changes, c, warning):
    point = replace(Point("renyi", Model(1, 0.2), (20, 20), 40, replicas=2, ell=2), **changes)
    (row,) = critical.c_function(Survey([("a", made_up(point, {"dH": 1.0}, 0.1))]))
    assert (row["c"].value, row["c"].error) == pytest.approx((c, 0.1 * c))
    assert [warning in text for text in row["c"].warnings] == [True] * bool(warning)


def test_the_fitted_form_is_listed_beside_the_data_and_has_the_chords_constant():
    def form(a):
        return math.log(32 / math.pi * math.sin(math.pi * a.volume / 32)) / 4 + 0.3

    points = [entropy(Model(2, 1.0), (32,), 256, box(side)) for side in (3, 5, 8)]
    results = entropies(points, 1e-5, values=formula(form))
    assert fit_of(results)["constant"] == pytest.approx(0.3) and not list(regions.fit_gaps(survey(results)))
    assert [row["fit"].value for row in regions.regions(survey(results))] == pytest.approx(
        [form(p.region) for p in points]
    )
    assert shapes.outline(Region.of_boxes((8, 8), box(3, 1) + box(1, 3))) == "(5 sites, area 12)"
    assert next(regions.fit_gaps(survey(results[:2]))) == "3 sizes of the boxes like 5 on 32, nt = 256, κ = 1, not 2"


def squares(sides, function, error=1e-3):
    return {
        Region.of_boxes((16, 16), box(side, side)): Estimate(function(side), {side: np.array([error])})
        for side in sides
    }


def bent(side):
    return 0.08 * side - 0.03 * math.log(side) + 0.1 + 0.02 / side + 0.01 * math.cos(side)


def by_hand(sides, *extra):
    """(per_area, corner, constant, …), and the sum of the squared residuals"""
    design = [[4 * side, 4 * math.log(side), 1, *(side**power for power in extra)] for side in sides]
    return np.linalg.lstsq(np.array(design, float), [bent(side) for side in sides], rcond=None)[:2]


def test_the_fit_and_its_variations_are_plain_least_squares():
    sides = [3, 4, 5, 7, 8, 11]
    (expected, (squared,)), fit = by_hand(sides, -1), size_fit(squares([11, 2, *sides[:-1]], bent))
    assert [each.value for each in fit.coefficients.values()] == pytest.approx(expected)
    assert (fit.chi2, fit.dof, fit.p_value) == pytest.approx((1e6 * squared, 2, math.exp(-1e6 * squared / 2)))
    pairs = [(sides[1:], -1), (sides, -1, -2)], [(sides[:-1], -1), (sides, -1, 2)]
    changes = sum(np.max([abs(by_hand(*each)[0][:4] - expected) for each in pair], axis=0) for pair in pairs)
    # The fit is poor, so its errors are enlarged too.
    enlarged = np.array([each.error for each in fit.coefficients.values()]) * math.sqrt(fit.chi2 / fit.dof - 1)
    assert [each.systematic for each in fit.coefficients.values()] == pytest.approx(2 * changes + enlarged)


def test_a_fit_without_freedom_is_set_against_its_leading_terms():
    fit, sides = size_fit(squares([3, 4, 5, 7], bent)), [3, 4, 5, 7]
    changes = [*abs(by_hand(sides)[0] - by_hand(sides, -1)[0][:3]), 0]
    assert [each.systematic for each in fit.coefficients.values()] == pytest.approx(2 * np.array(changes))
    assert fit.quality == {"dof": 0} and {each.code for each in fit["constant"].warnings} == {"doubtful_fit"}


@pytest.mark.parametrize(("errors", "undetermined"), [(1.9, True), (2.1, False)])
def test_the_logarithm_is_undetermined_within_two_errors(errors, undetermined):
    error = size_fit(squares(range(3, 8), bent)).coefficients["corner"].error
    corner = size_fit(squares(range(3, 8), lambda side: -4 * errors * error * math.log(side))).coefficients["corner"]
    assert bool(corner.warnings) == undetermined


def test_the_columns_of_regions():
    points = cubes(0.5, (9, 9), 4, (1, 2, 3, 4, 5, 6, 7))
    ell = replace(points[0], region=box(3, 1) + box(1, 3))
    rows = list(regions.regions(survey(entropies([*points, ell], 1e-3, values=formula(lambda a: 0.1 * a.area)))))
    assert [row["H_per_area"].value for row in rows] == pytest.approx([0.1] * 8)
    assert ["fit" in row for row in rows] == [False] * 2 + [True] * 5 + [False]
    assert rows[-1]["size"] == pytest.approx(math.sqrt(5)) and not any("warning" in row for row in rows)
    assert [regions.probed(point.region) for point in points] == [1, 2, 3, 4, 5, 6, 7]
    tiny = squares([1, 2, 3, 4, 5, 6], bent, error=1)
    assert shapes.size(fit_range(list(tiny))[0]) == 2 and size_fit(tiny)["constant"].warnings


def test_what_else_spoils_the_logarithm():
    point, nothing = entropy(free_model(0.01, 2, N=2), (64,), 64, box(3)), survey([])
    assert "log log" in regions.phase_warning(nothing, point, 3)
    for changes in ({"mu": 0.001}, {"charge": 1}):
        assert "need not be the vacuum's" in regions.phase_warning(nothing, replace(point, **changes), 3)
    assert regions.free_mass(replace(point, model=Model(2, 0.0, 0.0))) == math.inf


def test_an_unfinished_pair_has_no_mutual_information():
    point = entropy(free_model(0.5, 2), (8,), 4, box(2))
    legs = entropies([point])[0].parts
    assert not list(regions.mutual_information(survey([result_of(replace(point, other=box(1, at=[4])), legs)])))


def test_a_fit_is_listed_by_its_lattice_and_scans():
    points = [entropy(free_model(0.1, 2), (32,), 256, box(side)) for side in (3, 5, 8)]
    rows = [("rings", each) for each in entropies(points, 1e-5, values=formula(lambda a: math.log(a.volume)))]
    rows += [("hot", entropies([replace(points[0], nt=2)])[0])]
    (row,) = regions.region_fit(Survey(rows))
    assert (row["scan"], row["space"], row["dof"]) == ("rings", "32", 0)
    assert not row.keys() & {"region", "ell", "resolve", "chi2"}
    assert not any("finite size" in text for text in row["corner"].warnings)  # the chord allows for it
    assert place(replace(points[0], model=Model(2, 1.0), charge=2)) == "κ=1 32 nt=256 Q=2 A=3@0"
