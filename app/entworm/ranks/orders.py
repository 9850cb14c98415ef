"""The three things that a rank can be told to do."""

import math
import random
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass

import numpy as np

from entworm.errors import InputError
from entworm.folder.checkpoints import Checkpoints, label
from entworm.jobs.progress import Limit, Progress, Standing
from entworm.physics.point import Point
from entworm.sampling.algorithms import make_sampler
from entworm.sampling.chain import Chain, Snapshot

Attend = Callable[[Standing | None], None]
"""To be called every few tens of milliseconds, with news if there is any. It raises when the run must end."""


@dataclass(frozen=True)
class Compile:
    """Compile the kernels for these points, or load them, so that no chain is charged for it."""

    points: tuple[Point, ...]

    def __str__(self) -> str:
        return "compiling"

    def carry_out(self, attend: Attend) -> None:
        done: Future[None] = Future()
        # The compiler cannot be interrupted, but a thread can be left behind.
        thread = threading.Thread(target=self._compile, args=(done,), name="compile", daemon=True)
        thread.start()
        while thread.is_alive():
            attend(None)
            thread.join(0.02)
        done.result()

    def _compile(self, done: "Future[None]") -> None:
        try:
            for point in self.points:
                sampler = make_sampler(point, np.random.SeedSequence(0))
                sampler.prepare(1)
                sampler.measure(1, 1)
            done.set_result(None)
        except Exception as error:
            done.set_exception(error)


@dataclass(frozen=True)
class Review:
    """Read how far a point has come. None of its chains runs meanwhile."""

    checkpoints: Checkpoints
    estimate: bool

    def __str__(self) -> str:
        return f"reading {label(self.checkpoints.point)}"

    def carry_out(self, attend: Attend) -> Progress:
        def attended(snapshot: Snapshot) -> Snapshot:
            attend(None)
            return snapshot

        return Progress.of(map(attended, self.checkpoints.measurements(repair=True)), self.estimate)


@dataclass(frozen=True)
class Leg:
    """Take one chain from its checkpoint to a limit."""

    checkpoints: Checkpoints
    stream: int
    limit: Limit
    checkpoint_every: float

    def __str__(self) -> str:
        return f"running stream {self.stream} of {label(self.checkpoints.point)}"

    def carry_out(self, attend: Attend) -> Standing:
        chain = self._chain()
        until = int(self.limit.updates) if math.isfinite(self.limit.updates) else None
        # A random phase, so that the ranks do not all write at once.
        save_at = time.monotonic() + random.uniform(0.5, 1) * self.checkpoint_every
        while not self.limit.reached(standing := Standing(chain.bins.updates, chain.cpu_seconds)):
            try:
                attend(standing)
            except Exception:  # the chain is sound; had `advance` raised, it would not be, and is not saved
                self.checkpoints.save(chain.snapshot())
                raise
            if time.monotonic() >= save_at:
                self.checkpoints.save(chain.snapshot())
                save_at = time.monotonic() + self.checkpoint_every
            chain.advance(until)
        self.checkpoints.save(chain.snapshot())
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


Order = Compile | Review | Leg
