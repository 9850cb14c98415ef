"""`entworm.measure` runs one point in this process, with no folder and no MPI."""

import math
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, nullcontext
from functools import partial
from typing import Any

from entworm.errors import InputError
from entworm.folder.checkpoints import label
from entworm.jobs.job import Stop, Task
from entworm.observables.names import names_of
from entworm.physics import bounds
from entworm.physics.bounds import Refusal
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.planning import budget
from entworm.planning.overview import PointStatus
from entworm.planning.progress import Limit, Progress, Standing
from entworm.planning.stopping import needs_estimate
from entworm.results.point_result import PointResult
from entworm.results.pooling import merge
from entworm.results.summed import result_of
from entworm.sampling.chain import Chain
from entworm.waiting import COMPILING, StatusLine, on_screen, waiting

TURN = 1.1  # the factor by which a chain's updates grow in one turn
QUIET = 2.0  # seconds before progress is shown
PAUSE_ON_SCREEN, PAUSE_IN_LOG = 0.5, 10.0


def measure(
    point: Point,
    updates: int | None = None,
    seconds: float | None = None,
    error: float | None = None,
    seed: int = 0,
    streams: int = 1,
    progress: bool = True,
    observables: Mapping[str, Callable[[Any], Any]] | None = None,
) -> PointResult:
    """Run a point until the first of `updates`, `seconds` and `error` is reached, as a job's `stop` would.

    The digits are those of `run`. Long work shows its progress on stderr. Ctrl-C returns what has been measured, with
    a warning, once every part of the point is thermalised.

    Args:
        point: What to measure.
        updates: Of each chain.
        seconds: CPU seconds of measurement, for each stream.
        error: Of the point's main observable, such as `dH`, `H` or `n`.
        seed: Independent measurements of one point need different seeds.
        streams: The number of chains. They share one core.
        progress: False keeps it silent.
        observables: Your own functions by name, for a `fixed` point. Each gets a configuration at every measurement,
            and returns a number or an array, whose mean becomes an estimate. A configuration has arrays in the
            lattice's order [x, ..., t]. On the spins that is `phi[..., component]`. On the hybrid variables they are
            `rho2`, `neutral[..., component]` and `flux[..., direction]`, the net charge on each forward link.
    """
    if not isinstance(point, Point):
        raise InputError(f"measure takes a Point, not a {type(point).__name__}; `run` takes a job")
    task = Task("", point, bounds.checked("streams", bounds.STREAMS, streams), Stop(updates, seconds, error))
    seed = bounds.checked("seed", bounds.SEED, seed)
    new_chain: Callable[..., Chain] = partial(Chain, seed=seed)
    if observables is not None:
        _check_observables(point, observables)
        from entworm.sampling.observed import ObservedChain  # It is imported late, because it loads numba.

        new_chain = partial(ObservedChain, seed=seed, functions=observables)
    chains: dict[Point, dict[int, Chain]] = {part: {} for part in parts(point)}
    notes = []
    try:
        _sample(task, new_chain, chains, progress)
    except KeyboardInterrupt:
        if not all(any(chain.bins.updates for chain in its.values()) for its in chains.values()):
            raise
        notes = ["interrupted before its stop was reached"]
    with _deferred_interrupts() as late, waiting("analysing") if progress else nullcontext():
        result = result_of(point, {part: merge([c.snapshot() for c in its.values()]) for part, its in chains.items()})
    assert result
    result.notes.extend(notes)
    if notes or late:
        # The text differs from call to call, or Python would show it only once in a loop.
        what = f"{label(point)} after {result.updates} updates and {result.cpu_seconds:.3f} s"
        warnings.warn(f"Ctrl-C interrupted the measurement of {what}; the result holds those", stacklevel=2)
    return result


def _sample(task: Task, new_chain: Callable[..., Chain], chains: dict[Point, dict[int, Chain]], progress: bool) -> None:
    """Let the chains take turns, so that all have come about equally far at any time."""
    state = {each: Progress() for each in (task.point, *chains)}
    line = StatusLine(on_screen())
    show_at = time.monotonic() + QUIET if progress else math.inf

    def take_turn(part: Point, stream: int, limit: Limit) -> bool:
        """Advance one chain, and tell whether it needs another turn."""
        nonlocal show_at
        if stream not in chains[part]:
            with waiting(COMPILING, in_log=True) if progress else nullcontext():
                chains[part][stream] = new_chain(part, stream=stream).compiled()
        chain = chains[part][stream]
        goal = TURN * chain.bins.updates
        while not limit.reached(standing := Standing(chain.bins.updates, chain.cpu_seconds)):
            state[part].chains[stream] = standing
            if standing.updates > goal:
                return True
            if time.monotonic() >= show_at:
                line.show(f"entworm: {PointStatus.of([task], state).phrase()}")
                show_at = time.monotonic() + (PAUSE_ON_SCREEN if line.in_place else PAUSE_IN_LOG)
            with _deferred_interrupts() as caught:
                chain.advance(limit.until)
            if caught:
                raise KeyboardInterrupt
        return False

    with closing(line):
        while plan := budget.next_plan([task], state):
            queue = [(part, stream, limit) for part, limits in plan.items() for stream, limit in limits.items()]
            queue.sort(key=lambda each: each[1])  # Stream 0 of every part is enough for a result.
            while queue:
                queue = [each for each in queue if take_turn(*each)]
            for part in plan:
                snapshots = (chain.snapshot() for _, chain in sorted(chains[part].items()))
                state[part] = Progress.of(snapshots, needs_estimate([task]))


def _check_observables(point: Point, functions: Any) -> None:
    if not isinstance(functions, Mapping) or not all(map(callable, functions.values())):
        raise Refusal("observables", 'takes a function for each name, like {"phi4": lambda c: (c.phi**4).mean()}')
    if point.kind != "fixed" or point.correlators:
        raise Refusal("observables", "need `kind: fixed` without correlators, whose chain stays on one geometry")
    for name in functions:
        if not (isinstance(name, str) and name.isprintable() and name):
            raise Refusal("observables", f"{name!r:.40} cannot name an observable; give printable text")
        if name in names_of(point):
            raise Refusal("observables", f"{name} is built in at this point; choose another name, like my_{name}")


@contextmanager
def _deferred_interrupts() -> Iterator[list[bool]]:
    """Within the block Ctrl-C is only noted, because it could leave a chain's configuration and bins out of step."""
    caught: list[bool] = []
    ours = threading.current_thread() is threading.main_thread()
    if not (ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler):
        yield caught
        return
    signal.signal(signal.SIGINT, lambda *_: caught.append(True))
    try:
        yield caught
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
