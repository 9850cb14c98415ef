"""An order is one piece of work that a rank can be told to do."""

import random
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from entworm.errors import InputError
from entworm.folder.checkpoints import Chains, Checkpoints, label
from entworm.physics.point import Point
from entworm.planning.progress import Limit, Progress, Round, Standing
from entworm.ranks.leaving import COMPILER
from entworm.results.point_result import PointResult
from entworm.results.pooling import merge
from entworm.sampling.algorithms import make_sampler
from entworm.sampling.chain import Chain, Snapshot

Poll = Callable[[Standing | None], None]
"""An order calls this every few tens of milliseconds, with news if it has any. It raises when the run must end."""


@dataclass(frozen=True)
class Compile:
    """Compile the kernels for these points, or load them, so that no chain is charged for it."""

    points: tuple[Point, ...]

    def __str__(self) -> str:
        return "compiling"

    def carry_out(self, poll: Poll) -> None:
        _compiling(self._compile, poll)

    def _compile(self) -> None:
        for point in self.points:
            make_sampler(point, np.random.SeedSequence(0)).compile()


@dataclass(frozen=True)
class Review:
    """Read how far a point has come. None of its chains runs meanwhile."""

    checkpoints: Checkpoints
    estimate: bool
    checked: bool = False  # A run's first review reads whole files, so that damaged work is done again.

    def __str__(self) -> str:
        return f"reading {label(self.checkpoints.point)}"

    def carry_out(self, poll: Poll) -> Progress:
        snapshots = self.checkpoints.measurements(repair=True, by_charge=False, checked=self.checked)
        progress = Progress.of(_polling(snapshots, poll), self.estimate)
        return replace(progress, round=self.checkpoints.round())


@dataclass(frozen=True)
class RunChain:
    """Take one chain from its checkpoint to a limit."""

    checkpoints: Checkpoints
    stream: int
    limit: Limit
    checkpoint_every: float
    round: Round | None  # It is stored before the chain moves.
    round_point: Point  # This point's folder keeps the round.

    def __str__(self) -> str:
        return f"running stream {self.stream} of {label(self.checkpoints.point)}"

    def carry_out(self, poll: Poll) -> Standing:
        chain = self._chain()
        _compiling(chain.compiled, poll)  # A chain of an earlier release may need other kernels than a new one.
        if self.round:
            replace(self.checkpoints, point=self.round_point).begin(self.round)
        # The first interval is random, so that the ranks do not all write at once.
        save_at = time.monotonic() + random.uniform(0.5, 1) * self.checkpoint_every
        while not self.limit.reached(standing := Standing(chain.bins.updates, chain.cpu_seconds)):
            try:
                poll(standing)
            except Exception:  # The chain is sound here. After an error in `advance` it is not, and is not saved.
                self.checkpoints.save(chain.snapshot())
                raise
            if time.monotonic() >= save_at:
                self.checkpoints.save(chain.snapshot())
                save_at = time.monotonic() + self.checkpoint_every
            chain.advance(self.limit.until)
        self.checkpoints.save(chain.snapshot(), at_limit=True)
        return standing

    def _chain(self) -> Chain:
        snapshot = self.checkpoints.load(self.stream, repair=True)
        if snapshot is None:
            return Chain(self.checkpoints.point, self.checkpoints.seed, self.stream)
        try:
            return Chain.resume(snapshot)
        except (KeyError, ValueError) as error:
            raise InputError(
                f"{self.checkpoints.files(self.stream)[0]} does not fit this release's sampler ({error}); "
                "go on with the release that wrote it, or choose another --out"
            ) from None


@dataclass(frozen=True)
class Analyse:
    """Pool a point's chains into its result."""

    chains: Chains
    drop: float
    rebin: int

    def __str__(self) -> str:
        return f"gathering {label(self.chains.point)}"

    def carry_out(self, poll: Poll) -> PointResult | None:
        snapshots = list(_polling(self.chains.measurements(), poll))
        return merge(snapshots, self.drop, self.rebin) if snapshots else None


def _compiling(work: Callable[[], object], poll: Poll) -> None:
    """Call what may compile, and keep polling. The compiler is slow to interrupt, but a thread can be left behind."""
    done: Future[object] = Future()

    def attempt() -> None:
        try:
            done.set_result(work())
        except Exception as error:
            done.set_exception(error)

    thread = threading.Thread(target=attempt, name=COMPILER, daemon=True)
    thread.start()
    while not wait([done], timeout=0.02).done and thread.is_alive():
        poll(None)
    thread.join()
    done.result()


def _polling(snapshots: Iterator[Snapshot], poll: Poll) -> Iterator[Snapshot]:
    for snapshot in snapshots:
        poll(None)
        yield snapshot


Stint = RunChain  # the released name
Order = Compile | Review | RunChain | Analyse


def seen_from(out: Path, order: Order) -> Order:
    """Put `out` in place of rank 0's path to the folder, which may be mounted elsewhere on this node."""
    if isinstance(order, Analyse):
        return replace(order, chains=replace(order.chains, out=out))
    if isinstance(order, Review | RunChain):
        return replace(order, checkpoints=replace(order.checkpoints, out=out))
    return order
