"""A Markov chain of one point, with its bins."""

import time
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.tallies import ESTIMATOR
from entworm.sampling.algorithms import make_sampler, restore
from entworm.statistics.bins import Arrays, Bins
from entworm.statistics.by_charge import ChargeBins

SLICE = 2_000_000  # One advance takes so many steps, or some tens of milliseconds, so that signals are seen soon.


@dataclass
class Snapshot:
    """A snapshot is all of a chain as plain data, which is what a checkpoint holds."""

    point: Point
    seed: int
    stream: int
    ready: bool
    state: Arrays
    bins: Bins
    cpu_seconds: float  # the time spent measuring
    preparation_seconds: float
    by_charge: ChargeBins | None = None
    by_copy: Bins | None = None  # coarse bins, with an axis for the lattice's copies


class Chain:
    def __init__(self, point: Point, seed: int, stream: int = 0, stored: Collection[str] = ()) -> None:
        self.point, self.seed, self.stream = point, seed, stream
        self.sampler = make_sampler(point, np.random.SeedSequence(seed, spawn_key=(int(point.key, 16), stream)), stored)
        self.bins = Bins.like(self.sampler.tally)
        self.by_copy = self.bins.coarse(self.sampler.by_copy) if self.sampler.by_copy else None
        self.by_charge = ChargeBins.like(self.sampler.window) if self.sampler.window else None
        self.cpu_seconds = 0.0
        self.preparation_seconds = 0.0

    def compiled(self) -> "Chain":
        """Compile or load the kernels now, so that this does not count as the chain's CPU time. Return the chain."""
        self.sampler.compile()
        return self

    def advance(self, until: int | None = None, work: int = SLICE) -> None:
        """Do one short slice of whatever comes next, but measure no more than `until` updates in all."""
        start = time.thread_time()
        if not self.sampler.ready:
            self.sampler.prepare(work)
            self.preparation_seconds += time.thread_time() - start
            return
        room = min(self.bins.room, (self.by_charge or self.bins).room)
        wanted = room if until is None else min(room, until - self.bins.updates)
        if wanted > 0:
            done = self._measure(wanted, work)
            length, closes = self.bins.length, self.bins.filled + done == self.bins.length
            self.bins.record(self.sampler.tally, done)
            if self.by_copy and closes:
                self.by_copy.add(self.sampler.by_copy, length)
            if self.by_charge:
                self.by_charge.record(done)
            self.cpu_seconds += time.thread_time() - start

    def _measure(self, updates: int, work: int) -> int:
        return self.sampler.measure(updates, work)

    def snapshot(self) -> Snapshot:
        """Give a view of the chain, which is valid until the next advance."""
        return Snapshot(
            self.point,
            self.seed,
            self.stream,
            self.sampler.ready,
            self.sampler.state,
            self.bins,
            self.cpu_seconds,
            self.preparation_seconds,
            self.by_charge,
            self.by_copy,
        )

    @classmethod
    def resume(cls, snapshot: Snapshot) -> "Chain":
        chain = cls(snapshot.point, snapshot.seed, snapshot.stream, snapshot.state)
        restore(chain.sampler, snapshot.state)
        tries = ESTIMATOR["hybrid"] + "tries"
        new_estimator = tries in chain.sampler.tally and tries not in snapshot.bins.sums
        chain.bins = snapshot.bins
        chain.bins.adopt(chain.sampler.tally)
        if chain.by_copy:
            stored_by_copy = (snapshot.by_copy or chain._begin_by_copy()).with_coarse_slots()
            stored_by_copy.sums = chain.by_copy.sums | stored_by_copy.sums  # A new tally starts at 0.
            chain.by_copy = stored_by_copy
        if chain.by_charge:
            stored = snapshot.by_charge
            if not stored or new_estimator:
                stored = replace(chain.by_charge, skipped=chain.bins.updates, earlier=stored)
            chain.by_charge = stored.dealt_to(COPIES)
            chain.sampler.window = chain.by_charge.open
        chain.cpu_seconds, chain.preparation_seconds = snapshot.cpu_seconds, snapshot.preparation_seconds
        return chain

    def _begin_by_copy(self) -> Bins:
        """Start the bins by copy for a stored chain that has none. Its copies share the open bin evenly."""
        for name, total in self.sampler.tally.items():
            self.sampler.by_copy[name][...] = total[..., None] / COPIES
        return self.bins.coarse(self.sampler.by_copy)
