"""The charged two-point function on a replica lattice, for a few telling tails."""

from itertools import product

from entworm.derived.description import has_charge, topic
from entworm.derived.points.survey import Rows, Survey, physical
from entworm.statistics.estimate import Estimate

CHARGED = 0  # This is the channel ⟨φ⁻(tail) φ⁺(head)⟩.


@topic(
    "two_point",
    "Replica two-point function",
    needs="kind: fixed with correlators: true, replicas: 2 or more, and ell",
    possible=has_charge,
    gives="C x0 t0 dx dt",
)
def maps(survey: Survey) -> Rows:
    """The charged two-point function is summed over the transverse directions, for tails in A and in B."""
    mapped = {
        physical(point): result for point, result in survey.results.items() if "two_point_map" in result.estimates
    }
    for point, result in mapped.items():
        estimate = result.estimates["two_point_map"]
        where, (nx, *_, period) = survey.row(point), point.lattice.shape
        tails = sorted({point.ell // 2, point.ell % nx, (point.ell + nx) // 2 % nx})
        for x0, t0, x, t in product(tails, sorted({0, point.nt // 2}), range(nx), range(period)):
            at = (CHARGED, x0, t0, x - x0, t - t0)  # Negative separations wrap around.
            value = Estimate(float(estimate.value[at]), float(estimate.error[at]), warnings=estimate.warnings)
            yield where | {"x0": x0, "t0": t0, "dx": x - x0, "dt": t - t0, "C": value}
