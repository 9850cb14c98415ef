"""What a chain needs from an algorithm."""

from typing import Protocol

from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import Window

TRIAL = "trial_"  # starts the names of the tallies of thermalisation, which a checkpoint may lack
OPEN = "open_"  # likewise, those of the open bin by copy


class Sampler(Protocol):
    """A Markov chain that can stop and go on.

    `work` counts elementary steps of roughly 10 ns. It only says when a call returns: however a run
    is cut into calls, it gives the same digits. Building a sampler is cheap and compiles nothing.
    """

    state: Arrays
    """All that changes, the generator too."""

    tally: Arrays
    """float64 sums over the updates of the open bin. Sums of different streams of a point may be added."""

    by_copy: Arrays
    """The same sums with a last axis for the copies of the lattice, if it has several. The chain clears them."""

    window: Window | None
    """Some of those sums by the total charge, in bins of their own."""

    def restore(self, state: Arrays) -> None:
        """Go on from the `state` of a sampler of the same point."""

    @property
    def ready(self) -> bool:
        """Whether thermalisation and tuning are over."""

    def compile(self) -> None:
        """Compile or load the kernels that are still needed, and change nothing."""

    def prepare(self, work: int) -> None:
        """Thermalise and tune for about `work` steps."""

    def measure(self, updates: int, work: int) -> int:
        """Add up to `updates` updates to the tally, within about `work` steps; return how many were completed."""


def copy_state(stored: Arrays, state: Arrays) -> None:
    for name, value in state.items():
        if name in stored or not name.startswith((TRIAL, OPEN)):
            value[...] = stored[name]
