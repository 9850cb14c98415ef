"""The chains of one point, of any seeds, and their analysis."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from entworm.errors import RunFailed
from entworm.folder.checkpoints import ChainName, Checkpoints
from entworm.physics.point import Point
from entworm.results.point_result import PointResult
from entworm.results.pooling import merge
from entworm.sampling.chain import Snapshot


@dataclass(frozen=True)
class Chains:
    """These are the chains of one point that were found in a folder, of any seeds."""

    out: Path
    point: Point
    names: tuple[ChainName, ...]

    def measurements(self, by_charge: bool = True) -> Iterator[Snapshot]:
        for seed, stream in self.names:
            store = Checkpoints(self.out, self.point, seed)
            if snapshot := store.load(stream, state=False, by_charge=by_charge):
                yield snapshot
            elif not any(path.exists() for path in store.files(stream)):
                raise RunFailed(
                    f"{store.files(stream)[0]} is not there: it was moved, or the ranks do not see one folder"
                )

    def analyse(self, drop: float, rebin: int, poll: Callable[[], None]) -> PointResult | None:
        snapshots = []
        for snapshot in self.measurements():
            poll()
            snapshots.append(snapshot)
        return merge(snapshots, drop, rebin) if snapshots else None
