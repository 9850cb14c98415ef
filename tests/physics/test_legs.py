"""Regions, and the legs that lead to them. No chain runs."""

import hashlib
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from entworm import Model, Point, Region
from entworm.physics.legs import GluedLeg, layers
from entworm.physics.parts import leg_sums, parts
from entworm.physics.region import Leg
from exact import regions

quick = settings(derandomize=True, deadline=None, max_examples=40, database=None)
SPACES = st.sampled_from([(7,), (4, 4), (5, 3), (3, 3, 2)])
masks = arrays(bool, SPACES, fill=st.nothing()).filter(np.any)


def entropy(mask, **keys):
    return Point("entropy", Model(2, 0.2, 0.0), mask.shape, 2, 0.3, 2, region=Region.of_mask(mask), **keys)


def legs(base, region):
    return layers(GluedLeg(Leg(base, region)))


def square(side, at=0, space=(12, 12)):
    return Region.of_boxes(space, [{"at": [at, 0], "size": [side, side]}])


@quick
@given(masks)
def test_a_set_of_sites_has_one_spelling(mask):
    region, point = Region.of_mask(mask), entropy(mask)
    sites = [{"at": at - mask.shape, "size": [1] * mask.ndim} for at in np.argwhere(mask)[::-1]]
    assert (region.mask == mask).all() and region.volume == mask.sum()
    assert Region.of_boxes(mask.shape, sites + sites[:1]) == region
    assert Point.from_json(point.to_json()) == point


@quick
@given(masks, st.randoms(use_true_random=False))
def test_translates_mirror_images_and_rotations_have_the_same_parts(mask, draw):
    image = np.roll(mask, [draw.randrange(n) for n in mask.shape], range(mask.ndim))
    image = np.flip(image, [axis for axis in range(mask.ndim) if draw.random() < 0.5])
    if mask.ndim > 1 and mask.shape[0] == mask.shape[1] and draw.random() < 0.5:
        image = image.swapaxes(0, 1)
    assert parts(entropy(image, resolve=True)) == parts(entropy(mask, resolve=True))


@settings(quick, max_examples=12)
@given(arrays(np.int8, SPACES, elements=st.integers(0, 2), fill=st.nothing()).filter(lambda a: {1, 2} <= set(a.flat)))
def test_the_exact_steps_of_the_legs_add_up(labels):
    ours, theirs, both = labels == 1, labels == 2, labels > 0
    point, step = entropy(ours, other=Region.of_mask(theirs)), entropy(both, base=Region.of_mask(ours))
    a, b, union = (regions.entropy(point, mask) for mask in (ours, theirs, both))
    steps = {
        leg: np.diff([regions.entropy(point, end.mask) for end in vars(leg.leg).values()])[0]
        for leg in {*parts(point), *parts(step)}
    }
    sums = {
        name: sum(n * steps[leg] for leg, n in its.items()) for name, its in (leg_sums(point) | leg_sums(step)).items()
    }
    assert sums == pytest.approx(
        {"H": a, "H_other": b, "H_union": union, "I": a + b - union, "dH": union - a}, abs=1e-10
    )


def test_a_square_is_reached_through_the_smaller_ones():
    empty = Region((12, 12))
    assert legs(empty, square(5)) == legs(empty, square(4, at=9)) + legs(square(4), square(5))
    assert [each.leg.length for each in legs(square(4), square(5))] == [4, 5]


def test_the_mutual_information_needs_no_leg_of_the_larger_region():
    point = entropy(square(2).mask, other=square(5, at=4))
    assert sum(leg.leg.length for leg in leg_sums(point)["I"]) == 2 * 4


def test_the_area_and_the_edge():
    assert (square(4, at=10).area, square(4, at=10).edge.volume, Region.slab((12, 12), 3).area) == (16, 12, 24)


def test_the_legs_have_the_keys_that_release_0_3_gave_them():
    draw, keys = random.Random(1), []
    for space in 12 * [(9,), (6, 6), (7, 5), (4, 4, 4), (4, 3, 4)]:
        share = draw.random()
        labels = np.reshape([draw.random() < share and 1 + (draw.random() < 0.3) for _ in np.ndindex(space)], space)
        edges = [axis for axis in "xyz"[: len(space)] if draw.random() < 0.25]
        if {1, 2} <= set(labels.flat):
            pair = {"region": labels == 1, "other": labels == 2, "open": edges}
            for point in (Point(kind, Model(2, 0.5), space, 2, 0, 3, **pair) for kind in ("entropy", "negativity")):
                keys += [point.distance, *(part.key for part in parts(point))]
    assert (len(keys), hashlib.sha256(str(keys).encode()).hexdigest()[:16]) == (962, "bc1e09556da02526")


def test_planning_makes_no_array_of_the_lattices_size(monkeypatch):
    monkeypatch.delattr(Region, "mask")
    pair = {"region": {"center": [0, 0, 0], "radius": 1}, "other": "2x2x2@7:0:0"}
    point = Point("entropy", Model(1, 0.2), (256, 256, 256), 2, **pair)
    assert point.distance == 6 and sum(part.leg.length * n for part, n in leg_sums(point)["H"].items()) == 7
