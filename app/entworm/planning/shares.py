"""How the time of a point is shared among its parts. A point that is no sum is its own only part, and gets it all.

A part's *noise* is the error that it would add to the sum from one unit of time. The sum has the least error for its
time if each part's time is in proportion to its noise.
"""

from collections.abc import Mapping

from entworm.observables.formulas import target_name
from entworm.physics.parts import cut_parts, leg_sums, parts, sector_parts
from entworm.physics.point import Point

# These are the shares of the parts that the main observable does not rest on.
OTHER_LEGS = 0.1
WITNESS_LEGS = 0.5
EACH_HISTOGRAM = 0.25


def main_parts(point: Point) -> dict[Point, int]:
    """Give the parts that the main observable is a sum of, and how often each counts in it."""
    if point.is_sum:
        return leg_sums(point)[target_name(point)]
    return {point: 1}


def time_shares(point: Point, noise: Mapping[Point, float]) -> dict[Point, float]:
    """Give each part's share of the time. `noise` is that of each part's own observable."""
    main = main_parts(point)
    histograms = [*sector_parts(point), *cut_parts(point)]
    others = [part for part in parts(point) if part not in main and part not in histograms]

    def divided(share: float, members: list[Point]) -> dict[Point, float]:
        weighted = {part: abs(main.get(part, 1)) * noise[part] for part in members}
        total = sum(weighted.values())
        return {part: share * each / total for part, each in weighted.items()}

    shares = dict.fromkeys(histograms, EACH_HISTOGRAM)
    shares |= divided(WITNESS_LEGS if point.witness else OTHER_LEGS, others)
    return shares | divided(1 - sum(shares.values()), list(main))


def time_for_error(point: Point, noise: Mapping[Point, float], error: float) -> dict[Point, float]:
    """Give the time that each part needs, over all its streams, for the main observable to reach this error."""
    main, shares = main_parts(point), time_shares(point, noise)
    ratio = sum(abs(count) * noise[part] for part, count in main.items()) / error
    total = min(ratio, 1e100) ** 2 / sum(shares[part] for part in main)
    return {part: share * total for part, share in shares.items()}
