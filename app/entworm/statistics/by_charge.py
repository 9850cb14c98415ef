"""Sums that are resolved by K = Σ k over all temporal links, so that they can be reweighted in μ.

Where charge is conserved, K is N_t times the charge of all replicas. The sums lie on a grid of at most NODES values of
K, the *nodes*. If K takes more, the spacing doubles, and a measurement is shared between the two nodes beside it, the
nearer one getting more.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

NODES = 48
MOST_BINS = 48  # of all copies together
FIRST, SPACING = range(2)


class Window(NamedTuple):
    """A window is the open bin, as a kernel sees it. Its nodes move along with the charge."""

    sums: np.ndarray  # [node, tries or chance, up or down, state, copy]; a fixed geometry has only one count
    grid: np.ndarray  # [FIRST or SPACING], as in `Histograms`

    @classmethod
    def empty(cls, shape: tuple[int, ...], spacing: int = 1) -> "Window":
        return cls(np.zeros(shape), np.array([0, spacing]))

    def histograms(self) -> "Histograms":
        """Copy what the window holds into histograms of one bin."""
        return Histograms(self.sums[None].copy(), *map(int, self.grid)).trimmed()

    def cover(self, *charges: int) -> None:
        """Move the nodes, and if need be widen their spacing, until they hold these charges too."""
        held = self.histograms()
        # A kernel adds to the node above a charge too, even if that gets a share of 0.
        first, spacing = _grid([*charges, max(charges) + 1, *held.charges], held.spacing, centred=True)
        self.sums[:] = held.on_grid(first, spacing, NODES).sums[0]
        self.grid[:] = first, spacing


@dataclass(frozen=True, eq=False)
class Histograms:
    """These histograms of K are sums[bin, node, ...], where node i is at K = (first + i) · spacing."""

    sums: np.ndarray
    first: int
    spacing: int

    @property
    def charges(self) -> np.ndarray:
        return (self.first + np.arange(self.sums.shape[1])) * self.spacing

    def trimmed(self) -> "Histograms":
        """Leave out the empty nodes at both ends."""
        used = np.flatnonzero(self.sums.any(axis=(0, *range(2, self.sums.ndim))))
        start, stop = (int(used[0]), int(used[-1]) + 1) if len(used) else (0, 0)
        return Histograms(self.sums[:, start:stop], self.first + start, self.spacing)

    def on_grid(self, first: int, spacing: int, nodes: int) -> "Histograms":
        """Move the sums to another grid, whose spacing is a multiple of ours, as if they had been counted there."""
        sums = np.zeros((len(self.sums), nodes, *self.sums.shape[2:]), self.sums.dtype)
        if spacing == self.spacing:
            sums[:, self.first - first + np.arange(self.sums.shape[1])] = self.sums
        else:
            for ours, charge in enumerate(self.charges):
                node, beyond = divmod(int(charge) - first * spacing, spacing)
                sums[:, node] += (1 - beyond / spacing) * self.sums[:, ours]
                if beyond:
                    sums[:, node + 1] += beyond / spacing * self.sums[:, ours]
        return Histograms(sums, first, spacing)

    def grouped(self, starts: np.ndarray) -> "Histograms":
        """Add up the bins from each start to the next."""
        return replace(self, sums=np.add.reduceat(self.sums, starts))

    def sheppard_corrected(self, unit: int) -> "Histograms":
        """Undo the variance (spacing² - unit²)/6 that sharing between nodes adds. K is a multiple of `unit`.

        This subtracts a second difference, which keeps the total and the mean but leaves negative entries in the tails.
        """
        if self.spacing == unit:
            return self
        padded = self.on_grid(self.first - 2, self.spacing, self.sums.shape[1] + 4).sums
        excess = (1 - (unit / self.spacing) ** 2) / 12
        return Histograms(padded[:, 1:-1] - excess * np.diff(padded, 2, axis=1), self.first - 1, self.spacing)


def stacked(histograms: Sequence[Histograms]) -> Histograms:
    """Put the bins of all these histograms end to end, on one grid."""
    charges = np.concatenate([each.charges for each in histograms])
    first, spacing = _grid(charges if len(charges) else [0], max(each.spacing for each in histograms))
    sums = np.concatenate([each.on_grid(first, spacing, NODES).sums for each in histograms])
    return Histograms(sums, first, spacing).trimmed()


@np.errstate(all="ignore")
def matched(histograms: Sequence[Histograms], estimators: Sequence[Hashable]) -> list[Histograms]:
    """Scale the chances of different estimators to one size, so that their sums may be pooled.

    Bennett's ratio ignores a factor that a step's chances share in both directions. Pooled, such factors would bias it,
    because the estimators' shares of the tries differ from one boundary state to the next.
    """
    if len(set(estimators)) < 2 or histograms[0].sums.shape[2] == 1:  # A fixed geometry has only counts.
        return list(histograms)
    totals: dict[Hashable, np.ndarray] = {}
    for each, estimator in zip(histograms, estimators, strict=True):
        totals[estimator] = totals.get(estimator, 0) + each.sums.sum(axis=(0, 1), dtype=float)
    means = {name: chance / tries for name, (tries, chance) in totals.items()}
    sizes = {name: np.sqrt(mean[0, :-1] * mean[1, 1:]) for name, mean in means.items()}
    wanted = sizes[max(totals, key=lambda name: totals[name][0].sum())]
    found = []
    for each, estimator in zip(histograms, estimators, strict=True):
        factors, ratio = np.ones_like(totals[estimator]), wanted / sizes[estimator]
        factors[1, 0, :-1] = factors[1, 1, 1:] = np.where(np.isfinite(ratio) & (ratio > 0), ratio, 1)
        found.append(replace(each, sums=each.sums * factors))
    return found


def _grid(charges: Sequence[int] | np.ndarray, spacing: int, centred: bool = False) -> tuple[int, int]:
    """Give the first node and the spacing of a grid that holds these charges. The spacing is doubled as needed."""
    low, high = int(np.min(charges)), int(np.max(charges))
    while (needed := math.ceil(high / spacing) - low // spacing + 1) > NODES:
        spacing *= 2
    margin = (NODES - needed) // 2 if centred else 0
    return low // spacing - margin, spacing


@dataclass
class ChargeBins:
    """These are a chain's bins by charge. They fill most of a checkpoint, so they are few, and full ones are float32.

    The last axis is for the copies. Formats 2 and 3 added those up, so there it has one entry, and there are more bins.
    """

    closed: Histograms
    open: Window
    skipped: int = 0  # the chain's first updates, which these bins lack: an older format or estimator ran them
    length: int = 1  # the updates in a full bin
    filled: int = 0  # those in the open one
    earlier: "ChargeBins | None" = None  # those of its skipped updates that were counted with another estimator

    @classmethod
    def like(cls, window: Window) -> "ChargeBins":
        none = np.zeros((0, 0, *window.sums.shape[1:]), np.float32)
        return cls(Histograms(none, 0, int(window.grid[SPACING])), window)

    def packed(self) -> dict[str, Any]:
        """Give plain data for a checkpoint, of a size that does not depend on the length of the run."""
        bins, nodes, *cell = self.closed.sums.shape
        sums = np.pad(self.closed.sums, [(0, self.slots - bins), (0, NODES - nodes), *[(0, 0)] * len(cell)])
        closed = vars(self.closed) | {"sums": sums, "bins": bins}
        earlier = self.earlier.packed() if self.earlier else None
        return vars(self) | {"closed": closed, "open": self.open._asdict(), "copies": self.copies, "earlier": earlier}

    @classmethod
    def unpacked(cls, tree: dict[str, Any]) -> "ChargeBins":
        stored = tree["closed"]
        sums, window = stored["sums"][: stored["bins"]], Window(**tree["open"])
        if "copies" not in tree:
            sums, window = sums[..., None], window._replace(sums=window.sums[..., None])
        closed = Histograms(sums, stored["first"], stored["spacing"]).trimmed()
        earlier = cls.unpacked(tree["earlier"]) if tree.get("earlier") else None
        return cls(closed, window, tree["skipped"], tree["length"], tree["filled"], earlier)

    @property
    def copies(self) -> int:
        return self.open.sums.shape[-1]

    @property
    def slots(self) -> int:
        return MOST_BINS // self.copies

    def dealt_to(self, copies: int) -> "ChargeBins":
        """Convert bins of format 2 or 3. Each run of `copies` old bins becomes one new bin, with one for each copy."""
        if self.copies == copies:
            return self
        whole = stacked([self.closed, self.open.histograms()])
        closed, spare = divmod(len(self.closed.sums), copies)
        sums = np.zeros(((closed + 1) * copies, *whole.sums.shape[1:-1]))
        sums[: len(whole.sums)] = whole.sums[..., 0]
        sums = np.moveaxis(sums.reshape(closed + 1, copies, *sums.shape[1:]), 1, -1)
        last = replace(whole, sums=sums[closed:]).on_grid(whole.first, whole.spacing, NODES)
        window = Window(last.sums[0], np.array([whole.first, whole.spacing]))
        histograms = replace(whole, sums=sums[:closed].astype(np.float32))
        return ChargeBins(histograms, window, self.skipped, copies * self.length, spare * self.length + self.filled)

    @property
    def room(self) -> int:
        return self.length - self.filled

    def record(self, updates: int) -> None:
        """Count the updates that were added to the window, and close the bin if it is full."""
        self.filled += updates
        if self.room:  # It never drops below 0, since a chain measures at most `room` updates at a time.
            return
        last = self.open.histograms()
        self.closed, self.filled = stacked([self.closed, replace(last, sums=last.sums.astype(np.float32))]), 0
        self.open.sums[...] = 0
        if len(self.closed.sums) == self.slots:
            self.closed, self.length = self.closed.grouped(np.arange(0, self.slots, 2)), 2 * self.length

    def after(self, start: float) -> tuple[Histograms, np.ndarray]:
        """Give the bins that begin at this update or later, the open one too, and the updates of each."""
        updates = np.array([*[self.length] * len(self.closed.sums), self.filled])
        kept = (self.skipped + self.length * np.arange(len(updates)) >= start) & (updates > 0)
        whole = stacked([self.closed, self.open.histograms()])
        return replace(whole, sums=whole.sums[kept]), updates[kept]
