"""The charge in a region at its cuts, and its histogram, flattened so that its tails are seen."""

import numpy as np

from entworm.kernels.stages import ITERATIONS_PER_UPDATE
from entworm.physics.point import Point
from entworm.sampling.fast.base import FastSampler
from entworm.statistics.histogram import unwrapped

RAREST = 1e-7  # The flattening ends at this probability on a plain lattice, and at its r-th power with r replicas.
CORE = 8.0  # The likeliest sector gets this many times more visits than the tails, on top of theirs.
STEEPEST = 5.0  # The log of a cut's weight changes by no more between two sectors, since a worm would wait there.
WELL_SEEN = 30  # So many visits make a sector known.
RECALL = 1.0  # The likeliest sector's log weight gains this much after an epoch without a visit.
DENSE = 2000  # Only worms change the charge, so they get the work that worms of this length get in a condensate.
EDGE_SHARE = 0.4  # A column on the region's edge gets this share of the work of a column of a moving boundary.


class CutSampler(FastSampler):
    """The charge changes by loops round the region's edge at the cut, and by world lines anywhere in it."""

    iterations = ITERATIONS_PER_UPDATE
    focused_epochs = 4
    focused_updates = 64

    def __init__(self, point: Point, seed: np.random.SeedSequence, variables: str) -> None:
        region = point.leg.region
        # A source makes charge anywhere in the region.
        focus = region if point.model.charged_source else (region.edge or region)
        super().__init__(point, seed, variables, focus)
        self._links = EDGE_SHARE * point.replicas * focus.volume

    def focus(self) -> None:
        self.concentrate(self._links, bulk=6.0, worm=DENSE)


class SectorSampler(CutSampler):
    focused_epochs = 40

    def __init__(self, point: Point, seed: np.random.SeedSequence, variables: str) -> None:
        super().__init__(point, seed, variables)
        # The rows are the weighted sum of the estimates of log p(q + 1) - log p(q), and the sum of their weights.
        self._slopes = self.state["slopes"] = np.zeros((2, len(self.trial.sectors) - 1))

    def tune_weights(self, epoch: int) -> None:
        trial, lowest = self.trial, self.state["gate_lowest"]
        if epoch == 0:
            lowest[0] = np.median(self.state["gate_flux"][0]) - len(trial.sectors) // 2
        elif (visits := unwrapped(self.trial_sum("sector_visits"), lowest[0])).any():
            self._recall(visits)
            self._flatten(unwrapped(self.trial_sum("sectors"), lowest[0]), visits)
        for tally in trial:
            tally[:] = 0

    def _recall(self, visits: np.ndarray) -> None:
        """If the chain has kept away from the likeliest sector, lower the slopes that lead there.

        A slow winding makes the first slopes too steep. They then hold the chain in a tail, where it cannot learn.
        """
        total, trust = self._slopes
        weights, visited = self.state["gate_weights"], np.flatnonzero(visits)
        likeliest = weights.argmin() if np.ptp(weights) else visited[0]
        if distance := likeliest.clip(visited[0], visited[-1]) - likeliest:
            between = slice(*sorted((likeliest, likeliest + distance)))
            total[between] += RECALL / distance * trust[between]

    @np.errstate(divide="ignore", invalid="ignore")
    def _flatten(self, weighted: np.ndarray, visits: np.ndarray) -> None:
        """Update the slopes by Berg's recursion. Two sectors beyond the known ones get theirs from few visits."""
        trust = np.nan_to_num(visits[1:] * visits[:-1] / (visits[1:] + visits[:-1]))
        self._slopes += np.where(trust > 0, trust * np.diff(np.log(weighted)), 0), trust
        (total, trust), steps, r = self._slopes, np.arange(len(trust)), self.point.replicas
        known = np.flatnonzero(trust > WELL_SEEN / 2)
        low, high = (known[0], known[-1] + 1) if len(known) else (visits.argmax(),) * 2
        slopes = np.interp(steps, known, total[known] / trust[known]) if len(known) else np.zeros(len(steps))
        seen = np.diff(np.log(visits + 1) - r * np.log(self.state["gate_weights"]))
        slopes[:low] = max(seen[max(low - 1, 0)], slopes[0], 0)
        slopes[high:] = min(seen[min(high, len(steps) - 1)], slopes[-1], 0)
        slopes[(steps < low - 2) | (steps >= high + 2)] = 0
        log_p = np.append(0, slopes.clip(-r * STEEPEST, r * STEEPEST).cumsum())
        log_p -= log_p.max()
        self.state["gate_weights"][:] = np.exp(np.logaddexp(-np.maximum(log_p, r * np.log(RAREST)), np.log(CORE)) / r)
