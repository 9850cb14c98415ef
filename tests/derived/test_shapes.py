"""No shape wraps round an open edge."""

import pytest

from entworm import Model, Point
from entworm.derived.points.shapes import IRREGULAR, outline, shape
from entworm.physics.region import Region
from surveys import made_up, tables_of

CORNERS = {"sites": [[0, 0], [0, 7], [7, 0], [7, 7]]}


@pytest.mark.parametrize(
    ("space", "given", "periodic", "open", "named"),
    [
        ((8, 8), CORNERS, "1x1", (0, 1), IRREGULAR),
        ((8, 8), CORNERS, "1x1", (1,), IRREGULAR),
        ((8,), {"sites": [[0], [7]]}, "1", (0,), IRREGULAR),
        ((8, 8), {"center": [0, 4], "radius": 2}, "disc", (0,), IRREGULAR),
        ((8, 8), {"center": [0, 4], "radius": 2}, "disc", (1,), "disc"),
        ((8, 8), {"at": [0, 7], "size": [2, 4]}, "2x1", (0,), "1x2"),
    ],
)
def test_a_shape_ends_at_an_open_edge(space, given, periodic, open, named):
    region = Region.of(space, given)
    assert (shape(region), shape(region, open)) == (periodic, named)


def test_all_tables_agree_on_the_area_of_a_disc_that_an_edge_cuts():
    geometry = {"region": {"center": [0, 4], "radius": 2}, "other": "1x1@5:4", "open": "x"}
    point = Point("entropy", Model(2, 0.5), (8, 8), 2, **geometry)
    found = tables_of([made_up(point, {"H": 1.0, "I": 0.1})])
    assert found["regions"][0]["area"] == 11 and found["regions"][0]["shape"] == IRREGULAR
    assert found["mutual_information"][0]["pair"] == "(9 sites, area 11) and 1x1"
    assert outline(point.region) == "(9 sites, area 16)"
