"""The distribution of a region's charge q."""

import numpy as np

from entworm.causes import NARROW_HISTOGRAM, TOO_SHORT
from entworm.physics.point import Point
from entworm.statistics.bins import Arrays
from entworm.statistics.histogram import lowest_value, unwrapped
from entworm.statistics.jackknife import jackknife_error

FEWEST_VISITS = 100  # A sector with fewer is left out.
ROUGH = 0.3  # the relative error above which a probability is too skewed for its error to be trusted


@np.errstate(all="ignore")
def observables(point: Point, sums: Arrays) -> Arrays:
    total = sums["sectors"].sum(axis=1)
    mean, visits = sums["q"][:, 0] / total, sums["sector_visits"][0]
    lowest = lowest_value(visits, near=mean[0])
    p = unwrapped(sums["sectors"], lowest) / total[:, None]
    variance = sums["q2"][:, 0] / total - mean**2
    if np.count_nonzero(visits) == 1:  # Rounding would pass for a fluctuation.
        mean, variance = mean.round(), np.zeros_like(mean)
    return {
        "q_mean": mean,
        "q_variance": variance,
        "H_number": np.where(p > 0, -p * np.log(p), 0).sum(axis=1),
        **{f"p[{lowest + i}]": p[:, i] for i in np.flatnonzero(unwrapped(visits, lowest) >= FEWEST_VISITS)},
    }


def warnings(point: Point, sums: Arrays) -> dict[str, str]:
    sectors = {name: rows for name, rows in observables(point, sums).items() if not name.startswith("q_")}
    if (visits := sums["sector_visits"][0]).all():
        wide = NARROW_HISTOGRAM(f"q takes more than the {len(visits)} values that its histogram tells apart")
        return dict.fromkeys(sectors, wide)
    rough = (name for name, rows in sectors.items() if not jackknife_error(rows[1:]) <= ROUGH * rows[0])
    return dict.fromkeys(rough, TOO_SHORT(f"its error is above {ROUGH:.0%}, and may be too small"))
