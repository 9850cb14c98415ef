"""The kinds of update in the paper's protocol."""

from entworm.physics.point import Point

UPDATES = ("generalized_worm", "plaquette", "boundary_worm")
GENERALIZED, PLAQUETTE, BOUNDARY_WORM = range(len(UPDATES))


def shares(point: Point) -> tuple[float, float, float]:
    """The probability of each kind."""
    if point.kind == "fixed":
        return 1.0, 0.0, 0.0
    plaquette = {"plaquette": 1.0, "mixed": point.p_plaquette}.get(point.algorithm, 0.0)
    return 1 - point.p_boundary, point.p_boundary * plaquette, point.p_boundary * (1 - plaquette)
