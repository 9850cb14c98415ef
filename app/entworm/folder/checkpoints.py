"""A checkpoint is a file that holds all of one chain. The one before it is kept too, in case of damage."""

import json
import logging
import os
import re
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from entworm import __version__, storage
from entworm.errors import InputError, RunFailed
from entworm.physics.point import Point
from entworm.planning.progress import Limit, Round
from entworm.sampling.chain import Snapshot
from entworm.statistics.bins import Bins
from entworm.statistics.by_charge import ChargeBins

KIND, FORMAT = "checkpoint", 5
ANNEXES = ("by_charge", "state")  # They are most of a checkpoint, and not every reader needs them.
STREAMS_IN_FOLDER = 500

ChainName = tuple[int, int]
"""The seed and the stream name a chain among those of its point."""

log = logging.getLogger(__name__)


def label(point: Point) -> str:
    """Give a name that tells most points apart for a reader, as the key does for the program."""
    model = point.model
    words = [
        f"O{model.N}",
        f"kappa{model.kappa:g}",
        "x".join(map(str, point.space)),
        f"nt{point.nt}",
        f"mu{point.mu:g}" if point.charge is None else f"Q{point.charge}",
    ]
    if model.kappa_t:
        words.append(f"kappat{model.kappa_t:g}")
    if point.open:
        words.append(f"open-{''.join(point.open)}")
    if model.is_linear:
        words.append(f"lambda{model.lam:g}")
    words += [f"j{i}={j:g}" for i, j in enumerate(model.sources, 1) if j][:3]
    if point.replicas > 1:
        extent = f"sites{point.leg.region.volume}" if point.region or point.glue else f"ell{point.ell}"
        words += [f"r{point.replicas}", extent]
    return "_".join([point.algorithm if "algorithm" in point.traits.keys else point.kind, *words])


@dataclass(frozen=True)
class Checkpoints:
    """These are the checkpoints of one point and seed. Each point has its own folder, and each seed its own files."""

    out: Path
    point: Point
    seed: int

    @property
    def folder(self) -> Path:
        key = self.point.key
        return self.out / "chains" / key[:2] / f"{label(self.point)}_{key}"

    def files(self, stream: int) -> tuple[Path, Path]:
        """Give the paths of the latest checkpoint and of the previous one."""
        first = stream - stream % STREAMS_IN_FOLDER
        latest = self.folder / (f"from{first}" if first else "") / f"seed{self.seed}_stream{stream}.h5"
        return latest, latest.with_suffix(".previous")

    def save(self, snapshot: Snapshot, at_limit: bool = False) -> None:
        """A part of an entropy that is `at_limit` keeps no previous checkpoint, because parts are many and short."""
        latest, previous = self.files(snapshot.stream)
        latest.parent.mkdir(parents=True, exist_ok=True)
        tree = vars(snapshot) | {
            "point": snapshot.point.to_json(),
            "seed": str(snapshot.seed),
            "bins": _packed(snapshot.bins),
            "by_copy": _packed(snapshot.by_copy) if snapshot.by_copy else None,
            "by_charge": snapshot.by_charge.packed() if snapshot.by_charge else None,
            "entworm": __version__,
        }
        single = at_limit and not self.point.traits.public
        storage.replace(latest, storage.encoded(tree, KIND, FORMAT, ANNEXES), None if single else previous)
        if single:
            previous.unlink(missing_ok=True)

    def load(
        self, stream: int, state: bool = True, repair: bool = False, by_charge: bool = True, checked: bool = False
    ) -> Snapshot | None:
        """Read the newest whole checkpoint. `repair` sets damaged files aside, and needs the folder's lock."""
        latest, previous = self.files(stream)
        skip = [name for name, wanted in zip(ANNEXES, (by_charge, state), strict=True) if not wanted]
        for path, remedy in ((latest, "the previous checkpoint serves, if any"), (previous, "the chain starts anew")):
            try:
                tree = (
                    storage.parse(path.read_bytes(), path, KIND, FORMAT, skip)
                    if checked
                    else storage.read(path, KIND, FORMAT, skip)
                )
                return _snapshot(tree, path, self.point.key, (self.seed, stream))
            except FileNotFoundError:
                continue
            except storage.DamagedFile as damage:
                kept = path.replace(f"{path}.damaged-{uuid.uuid4().hex[:6]}") if repair else path
                log.warning("entworm: %s; it is kept as %s, and %s", damage, kept.name, remedy)
        return None

    def measurements(self, repair: bool = False, by_charge: bool = True, checked: bool = False) -> Iterator[Snapshot]:
        """Yield every stream on disk, without its state. If it is `checked`, the parts that are left out are too."""
        streams = set()
        for path in list(self.folder.rglob("*")):
            if match := re.fullmatch(rf"seed{self.seed}_stream(\d+)\.(h5|previous)", path.name):
                streams.add(int(match[1]))
            elif repair and path.suffix == storage.PARTIAL:
                path.unlink(missing_ok=True)
        return filter(None, (self.load(stream, False, repair, by_charge, checked) for stream in sorted(streams)))

    def round(self) -> Round | None:
        """Read the latest round towards `stop: {error}` that was begun."""
        try:
            stored = json.loads(self._round.read_bytes())
            return Round(stored["rules"], stored.get("parts", {}))
        except FileNotFoundError:
            return None
        except (ValueError, KeyError, TypeError):
            log.warning("entworm: %s is damaged; the next round is planned from the chains as they are", self._round)
            return None

    def begin(self, round: Round) -> None:
        if self.round() != round:
            self.folder.mkdir(parents=True, exist_ok=True)
            unused = {"streams": 0, "limit": vars(Limit())}  # Earlier releases need these entries.
            storage.replace(self._round, json.dumps(vars(round) | unused).encode())

    @property
    def _round(self) -> Path:
        return self.folder / f"seed{self.seed}_round.json"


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


def parse(content: bytes, path: Path, key: str, name: ChainName) -> Snapshot:
    """Give the chain whose checkpoint was read from `path`, without its state."""
    return _snapshot(storage.parse(content, path, KIND, FORMAT, skip=["state"]), path, key, name)


def _snapshot(tree: storage.Tree, path: Path, key: str, name: ChainName) -> Snapshot:
    """A file that is whole, but of another chain than `key` and `name`, is bad input."""
    del tree["entworm"]
    tree.update(point=Point.from_json(tree["point"]), seed=int(tree["seed"]))
    if (tree["point"].key, (tree["seed"], tree["stream"])) != (key, name):
        raise InputError(f"{path} holds another chain than its name says; move it away")
    unpackers = {"bins": _unpacked, "by_copy": _unpacked, "by_charge": ChargeBins.unpacked}
    tree |= {entry: unpack(tree[entry]) for entry, unpack in unpackers.items() if entry in tree}
    return Snapshot(**{"state": {}, **tree})


def _packed(bins: Bins) -> storage.Tree:
    """Leave out the empty slots after the open bin."""
    sums = {name: values[: bins.closed + 1] for name, values in bins.sums.items()}
    return vars(bins) | {"sums": sums, "slots": max(map(len, bins.sums.values()), default=0)}


def _unpacked(tree: storage.Tree) -> Bins:
    slots = tree.pop("slots", 0)  # Formats 1 and 2 hold all the slots.
    for name, used in tree["sums"].items():
        if len(used) < slots:
            tree["sums"][name] = np.zeros((slots, *used.shape[1:]), used.dtype)
            tree["sums"][name][: len(used)] = used
    return Bins(**tree)


def inventory(out: Path) -> dict[str, dict[ChainName, list[Path]]]:
    """List the files of every chain in a folder by the point's key, the latest first. No file is opened."""

    def complain(error: OSError) -> None:
        if not isinstance(error, FileNotFoundError | NotADirectoryError):
            raise error

    found: dict[str, dict[ChainName, list[Path]]] = {}
    for folder, inner, files in os.walk(out / "chains", onerror=complain, followlinks=True):
        inner.sort()
        if point := re.search(r"_([0-9a-f]{16})(/from\d+)?$", folder):
            for file in sorted(files):
                if chain := re.fullmatch(r"seed(\d+)_stream(\d+)\.(h5|previous)", file):
                    name = int(chain[1]), int(chain[2])
                    found.setdefault(point[1], {}).setdefault(name, []).append(Path(folder, file))
    return found
