"""How far the chains of a point have come."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.results.pooling import target
from entworm.results.summed import summed_target
from entworm.sampling.chain import Snapshot
from entworm.statistics.estimate import Estimate


@dataclass(frozen=True)
class Standing:
    """One chain has measured for so many updates and CPU seconds."""

    updates: int = 0
    seconds: float = 0.0


@dataclass(frozen=True)
class Limit:
    """A chain halts at whichever of the two comes first."""

    updates: float = math.inf
    seconds: float = math.inf

    @property
    def until(self) -> int | None:
        return int(self.updates) if math.isfinite(self.updates) else None

    def reached(self, standing: Standing) -> bool:
        return standing.updates >= self.updates or standing.seconds >= self.seconds

    def seconds_from(self, standing: Standing, pace: float) -> float:
        """Give the CPU seconds to get here, at `pace` seconds for an update."""
        return max(0.0, min(self.seconds - standing.seconds, (self.updates - standing.updates) * pace))


@dataclass(frozen=True)
class Round:
    """In one step towards `stop: {error}`, the first streams of some parts run to a limit."""

    rules: str  # the stops and streams of the point's tasks; under others the round is void
    parts: dict[str, list[float]]  # (streams, *limit) by a part's key

    @property
    def most_updates(self) -> float:
        return max((updates for _, updates, _ in self.parts.values()), default=0)


@dataclass
class Progress:
    """The chains of one point have come this far."""

    chains: dict[int, Standing] = field(default_factory=dict)  # by stream
    estimate: Estimate | None = None  # of the main observable
    estimated_from: float = 0.0  # the CPU seconds behind the estimate; the chains may have gone on since
    round: Round | None = None  # the latest that was begun

    @classmethod
    def of(cls, snapshots: Iterable[Snapshot], estimate: bool) -> "Progress":
        progress, measured = cls(), []
        for snapshot in snapshots:
            progress.chains[snapshot.stream] = Standing(snapshot.bins.updates, snapshot.cpu_seconds)
            if estimate and snapshot.bins.updates:
                measured.append(snapshot)
        if measured:
            bins, by_copy = [each.bins for each in measured], [each.by_copy for each in measured]
            progress.estimate = target(measured[0].point, bins, by_copy)
            progress.estimated_from = progress.seconds
        return progress

    def standing(self, stream: int) -> Standing:
        return self.chains.get(stream, Standing())

    def streams_behind(self, limit: Limit, streams: int) -> dict[int, Limit]:
        """Give the limit to each of the first `streams` chains that has not reached it."""
        return {stream: limit for stream in range(streams) if not limit.reached(self.standing(stream))}

    @property
    def updates(self) -> int:
        return sum(chain.updates for chain in self.chains.values())

    @property
    def seconds(self) -> float:
        return sum(chain.seconds for chain in self.chains.values())

    @property
    def pace(self) -> float:
        """An update takes so many CPU seconds. It is infinite until one has been made."""
        return max(self.seconds, 1e-9) / self.updates if self.updates else math.inf


State = Mapping[Point, Progress]  # It holds each part of a group, and its first point, which keeps the round.
Plan = dict[Point, dict[int, Limit]]  # It says how far each stream of each part runs next.


def overall(point: Point, state: State) -> Progress:
    """Join the chains of all the parts of a point, and give them the estimate of its main observable."""
    if not point.is_sum:
        return state[point]
    own = {part: state[part] for part in parts(point)}
    chains = [standing for progress in own.values() for standing in progress.chains.values()]
    estimate = summed_target(point, {part: progress.estimate for part, progress in own.items()})
    return Progress(dict(enumerate(chains)), estimate, sum(progress.estimated_from for progress in own.values()))
