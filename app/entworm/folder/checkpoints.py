"""One file for each chain, and the one before it."""

import logging
import re
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from entworm import __version__, storage
from entworm.errors import InputError
from entworm.physics.point import Point
from entworm.sampling.chain import Snapshot
from entworm.statistics.bins import Bins

FORMAT = 1
STREAMS_IN_FOLDER = 500

log = logging.getLogger(__name__)


def label(point: Point) -> str:
    """Tells most points apart for a reader; the key does so for the program."""
    model = point.model
    words = [
        f"O{model.N}",
        f"kappa{model.kappa:g}",
        "x".join(map(str, point.space)),
        f"nt{point.nt}",
        f"mu{point.mu:g}",
    ]
    words += [f"lambda{model.lam:g}"] if model.is_linear else []
    words += [f"j{i}={j:g}" for i, j in enumerate(model.sources, 1) if j][:3]
    words += [f"r{point.replicas}", f"ell{point.ell}"] if point.replicas > 1 else []
    return "_".join([point.algorithm if "algorithm" in point.traits.keys else point.kind, *words])


@dataclass(frozen=True)
class Checkpoints:
    """Those of one point and seed. Other physics has another folder and another seed other files."""

    out: Path
    point: Point
    seed: int

    @property
    def folder(self) -> Path:
        key = self.point.key
        return self.out / "chains" / key[:2] / f"{label(self.point)}_{key}"

    def files(self, stream: int) -> tuple[Path, Path]:
        """The latest checkpoint and the previous one."""
        first = stream - stream % STREAMS_IN_FOLDER
        latest = self.folder / (f"from{first}" if first else "") / f"seed{self.seed}_stream{stream}.h5"
        return latest, latest.with_suffix(".previous")

    def save(self, snapshot: Snapshot) -> None:
        latest, previous = self.files(snapshot.stream)
        latest.parent.mkdir(parents=True, exist_ok=True)
        plain = {"point": snapshot.point.to_json(), "seed": str(snapshot.seed), "bins": vars(snapshot.bins)}
        storage.write(latest, {**vars(snapshot), **plain, "entworm": __version__}, "checkpoint", FORMAT, previous)

    def load(self, stream: int, state: bool = True, repair: bool = False) -> Snapshot | None:
        """The newest whole checkpoint. Only a run, which holds the lock, may `repair`: set damaged files aside."""
        latest, previous = self.files(stream)
        for path, remedy in ((latest, "the previous checkpoint serves, if any"), (previous, "the chain starts anew")):
            try:
                return self._read(path, stream, state)
            except FileNotFoundError:
                continue
            except storage.DamagedFile as damage:
                kept = path.replace(f"{path}.damaged-{uuid.uuid4().hex[:6]}") if repair else path
                log.warning("entworm: %s; it is kept as %s, and %s", damage, kept.name, remedy)
            except storage.WrongFormat as error:
                raise InputError(str(error)) from None
        return None

    def measurements(self, repair: bool = False) -> Iterator[Snapshot]:
        """Every stream on disk, without its state."""
        streams = set()
        for path in list(self.folder.rglob("*")):
            if match := re.fullmatch(rf"seed{self.seed}_stream(\d+)\.(h5|previous)", path.name):
                streams.add(int(match[1]))
            elif repair and path.suffix == storage.PARTIAL:
                path.unlink(missing_ok=True)
        return filter(None, (self.load(stream, False, repair) for stream in sorted(streams)))

    def _read(self, path: Path, stream: int, state: bool) -> Snapshot:
        tree = storage.read(path, "checkpoint", FORMAT, skip=() if state else ("state",))
        del tree["entworm"]
        tree.update(point=Point.from_json(tree["point"]), seed=int(tree["seed"]), bins=Bins(**tree["bins"]))
        snapshot = Snapshot(**{"state": {}, **tree})
        if (snapshot.point, snapshot.seed, snapshot.stream) != (self.point, self.seed, stream):
            raise InputError(f"{path} holds another chain than its name says; move it away")
        return snapshot
