"""What a chain needs from an algorithm."""

from typing import Protocol

from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import Window

# A checkpoint may lack the arrays with these prefixes: the tallies of thermalisation, and the open bin by copy.
TRIAL, OPEN = "trial_", "open_"


class Sampler(Protocol):
    """A sampler runs a Markov chain, and can stop and go on.

    `work` counts elementary steps of roughly 10 ns. It only says when a call returns: however a run
    is cut into calls, it gives the same digits. Building a sampler is cheap and compiles nothing.
    """

    state: Arrays  # all that changes, the random generators too
    tally: Arrays  # the open bin's float64 sums, which may be added to those of the point's other streams
    by_copy: Arrays  # the same with a last axis for the copies, if there are several; the chain clears them
    window: Window | None  # some of those sums by the total charge, in bins of their own

    def restore(self, state: Arrays) -> None:
        """Go on from the `state` of a sampler of the same point."""
        for name, value in self.state.items():
            if name in state or not name.startswith((TRIAL, OPEN)):
                value[...] = state[name]

    @property
    def ready(self) -> bool:
        """Tell whether thermalisation and tuning are over."""

    def compile(self) -> None:
        """Compile or load the kernels that are still needed, and change nothing."""

    def prepare(self, work: int) -> None:
        """Thermalise and tune for about `work` steps."""

    def measure(self, updates: int, work: int) -> int:
        """Add up to `updates` updates to the tally, within about `work` steps; return how many were completed."""
