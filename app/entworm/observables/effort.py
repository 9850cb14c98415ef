"""What each kind of update in the paper's protocol achieved and cost. Clock readings stay out of the estimates."""

from entworm.physics.channels import PLAQUETTE, UPDATES
from entworm.statistics.bins import Arrays

TALLIES = {"acceptance": "successes", "steps": "steps", "seconds": "seconds"}


def effort(totals: Arrays) -> dict[str, float]:
    """Give acceptance_plaquette, seconds_generalized_worm and so on, per attempt, from `PointResult.totals`.

    A generalized worm counts as accepted if it opens. Its time includes the local updates and the measurement.
    """
    if "successes" not in totals:  # The fast path has other updates.
        return {}
    tries, found = totals["tries"], {}
    if tries[PLAQUETTE] and "given_up" in totals:
        found["given_up_plaquette"] = float(totals["given_up"][0] / tries[PLAQUETTE])
    for kind, count in enumerate(tries):
        if count:
            found |= {f"{name}_{UPDATES[kind]}": float(totals[tally][kind] / count) for name, tally in TALLIES.items()}
    return found
