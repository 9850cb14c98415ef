"""All that is known about one point."""

from dataclasses import dataclass, field

import numpy as np

from entworm.physics.point import Point
from entworm.results.series import Series
from entworm.statistics.autocorrelation import binning_analysis
from entworm.statistics.bins import Arrays
from entworm.statistics.blocks import Blocks
from entworm.statistics.by_charge import Histograms
from entworm.statistics.estimate import Estimate
from entworm.statistics.noise import FromSamples, Source
from entworm.statistics.pool import Pool


@dataclass(frozen=True, eq=False)
class ByCharge:
    """These are a point's sums by charge, which can be reweighted in μ."""

    histograms: Histograms  # by block
    updates: np.ndarray  # of each block; the copies of a stream share its updates
    rest: dict[str, Estimate]  # from the updates that the histograms lack, and so independent of them
    copy: np.ndarray | None = None  # of each block, if they were kept apart
    stream: np.ndarray | None = None
    share: float = 1.0  # the histograms' share of the measurements behind the point's own estimates

    @property
    def blocks(self) -> Blocks:
        if self.copy is None or self.stream is None:
            return Blocks.in_a_row(self.updates)
        return Blocks(self.updates, self.copy, self.stream)


@dataclass(frozen=True, eq=False)
class PointResult:
    """A result holds all that is known about one point. Before the first measurement it has no estimates or bins.

    Attributes:
        point: Its `Point`.
        estimates: An `Estimate` for each observable, by name. `scalars` leaves out the arrays.
        cpu_seconds: Of measurement, summed over streams. `preparation_seconds` are those of thermalisation.
        streams: The seed and number of each stream that was used.
        bin_length: Updates in a block of the jackknife samples.
        totals: Each tally's sum. For the paper's algorithms, `entworm.observables.effort.effort(totals)` gives the
            acceptance, steps and time of each kind of update.
        notes: Remarks that are no warnings.
        parts: Of an entropy, which has no `bins` itself: the results of its legs and histograms.
    """

    point: Point
    estimates: dict[str, Estimate] = field(default_factory=dict)
    cpu_seconds: float = 0.0
    preparation_seconds: float = 0.0
    streams: list[tuple[int, int]] = field(default_factory=list)
    bin_length: int = 0
    bins: Pool | None = field(default=None, repr=False)  # at their finest, without the large tallies
    influences: Arrays = field(default_factory=dict, repr=False)  # of each of those bins on all but large arrays
    totals: Arrays = field(default_factory=dict, repr=False)
    notes: list[str] = field(default_factory=list)
    series: Series | None = field(default=None, repr=False)  # for exports, if bins were dropped or seeds merged
    parts: dict[Point, "PointResult"] = field(default_factory=dict, repr=False)
    by_charge: ByCharge | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        """Name the source of the estimates' samples, which correlates them with each other and with all their uses."""
        streams, updates = frozenset(self.streams), self.updates
        for name, each in self.estimates.items():
            if isinstance(each.noise, FromSamples) and each.noise.is_anonymous:
                source = Source(self.point.key, streams, updates, (self.bin_length, len(each.samples)))
                self.estimates[name] = each.with_source(source, name)

    def __repr__(self) -> str:
        from entworm.results.table import point_text

        return point_text(self)

    def _repr_html_(self) -> str:
        from entworm.results.table import point_html

        return point_html(self)

    @property
    def scalars(self) -> dict[str, Estimate]:
        return {name: estimate for name, estimate in self.estimates.items() if estimate.is_scalar}

    @property
    def updates(self) -> int:
        return int(self.bins.updates.sum()) if self.bins else sum(part.updates for part in self.parts.values())

    @property
    def histogram(self) -> np.ndarray | None:
        """Give the visits to each boundary state, from ℓ to ℓ + 1."""
        return self.totals.get("visits")

    @np.errstate(all="ignore")
    def binning(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """Give bin lengths and a scalar's errors, down to 8 bins. Bins add up the copies, and miss slow modes."""
        if self.bins is None:
            return np.empty(0, int), np.empty(0)
        binnings = binning_analysis(self.bins, self.influences[name][:, None], fewest=8)
        return np.array([each.bins.length for each in binnings]), np.sqrt([each.variance[0] for each in binnings])
