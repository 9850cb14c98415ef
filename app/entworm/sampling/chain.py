"""One stream of one point."""

import time
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from entworm.physics.point import Point
from entworm.sampling.algorithms import make_sampler
from entworm.statistics.bins import Arrays, Bins

SLICE = 2_000_000  # steps in one advance: some tens of milliseconds, so that signals are seen promptly


@dataclass
class Snapshot:
    """All of a chain, as plain data: what a checkpoint holds."""

    point: Point
    seed: int
    stream: int
    ready: bool
    state: Arrays
    bins: Bins
    cpu_seconds: float  # of measurement
    preparation_seconds: float


class Chain:
    def __init__(self, point: Point, seed: int, stream: int = 0, stored: Collection[str] = ()) -> None:
        self.point, self.seed, self.stream = point, seed, stream
        self.sampler = make_sampler(point, np.random.SeedSequence(seed, spawn_key=(int(point.key, 16), stream)), stored)
        self.bins = Bins.like(self.sampler.tally)
        self.cpu_seconds = 0.0
        self.preparation_seconds = 0.0

    def compiled(self) -> "Chain":
        """This chain, once its kernels are compiled or loaded, so that it is not charged for that."""
        self.sampler.measure(0, 0)
        return self

    def advance(self, until: int | None = None, work: int = SLICE) -> None:
        """Do one short slice of whatever comes next, but measure no more than `until` updates in all."""
        start = time.thread_time()
        if not self.sampler.ready:
            self.sampler.prepare(work)
            self.preparation_seconds += time.thread_time() - start
            return
        wanted = self.bins.room if until is None else min(self.bins.room, until - self.bins.updates)
        if wanted > 0:
            self.bins.record(self.sampler.tally, self.sampler.measure(wanted, work))
            self.cpu_seconds += time.thread_time() - start

    def snapshot(self) -> Snapshot:
        """A view, valid until the next advance."""
        return Snapshot(
            self.point,
            self.seed,
            self.stream,
            self.sampler.ready,
            self.sampler.state,
            self.bins,
            self.cpu_seconds,
            self.preparation_seconds,
        )

    @classmethod
    def resume(cls, snapshot: Snapshot) -> "Chain":
        chain = cls(snapshot.point, snapshot.seed, snapshot.stream, snapshot.state)
        chain.sampler.restore(snapshot.state)
        chain.bins = snapshot.bins
        chain.bins.adopt(chain.sampler.tally)
        chain.cpu_seconds, chain.preparation_seconds = snapshot.cpu_seconds, snapshot.preparation_seconds
        return chain
