"""What each kind of update in the paper's protocol achieved and cost. Clock readings stay out of the estimates."""

from entworm.physics.channels import PLAQUETTE, UPDATES
from entworm.statistics.bins import Arrays

TALLIES = {"acceptance": "successes", "steps": "steps", "seconds": "seconds"}


def effort(totals: Arrays) -> dict[str, float]:
    """Per attempt, from `PointResult.totals`: acceptance_plaquette, seconds_generalized_worm and so on.

    A generalized worm counts as accepted if it opens. Its time includes the local updates and the measurement.
    """
    if "successes" not in totals:  # the fast path has other updates
        return {}
    plaquettes = totals["tries"][PLAQUETTE]
    given_up = (
        {"given_up_plaquette": float(totals["given_up"][0] / plaquettes)} if plaquettes and "given_up" in totals else {}
    )
    return given_up | {
        f"{name}_{UPDATES[kind]}": float(totals[tally][kind] / tries)
        for kind, tries in enumerate(totals["tries"])
        if tries
        for name, tally in TALLIES.items()
    }
