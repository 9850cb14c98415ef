"""A chain that also measures a user's own functions, wherever it makes its built-in measurements."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from entworm.errors import InputError
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.tallies import own_tally
from entworm.sampling.chain import Chain
from entworm.sampling.fast.bulk import BulkSampler
from entworm.sampling.fast.configurations import Configuration, arrays_of
from entworm.sampling.fast.hybrid import HybridVariables
from entworm.statistics.bins import SMALL

Functions = Mapping[str, Callable[[Configuration], Any]]


class ObservedChain(Chain):
    """Its sampler returns after each measurement. That changes none of the chain's digits."""

    sampler: BulkSampler

    def __init__(self, point: Point, seed: int, stream: int, functions: Functions) -> None:
        super().__init__(point, seed, stream)
        self._functions = functions
        if isinstance(self.sampler.variables, HybridVariables):
            self.sampler.variables.pauses = True

    def _measure(self, updates: int, work: int) -> int:
        counts = self.sampler.by_copy["count"][0]
        before = counts.copy()
        done = self.sampler.measure(1 if self.point.variables == "spins" else updates, work)
        for copy in np.flatnonzero(counts > before):
            arrays = arrays_of(self.sampler, int(copy))
            for name in self._functions:
                # Each function gets arrays of its own, which it may keep or change.
                self._add(name, int(copy), Configuration(**{key: each.copy() for key, each in arrays.items()}))
        return done

    def _add(self, name: str, copy: int, configuration: Configuration) -> None:
        value, tally = self._value(name, configuration), own_tally(name)
        if tally not in self.sampler.tally:  # Only the first call tells the shape.
            self.sampler.tally[tally] = np.zeros(value.shape)
            self.sampler.by_copy[tally] = np.zeros((*value.shape, COPIES))
            self.bins.make_room(tally, value.shape)
            assert self.by_copy
            self.by_copy.sums[tally] = np.zeros((self.by_copy.slots, *value.shape, COPIES))
        if value.shape != (shape := self.sampler.tally[tally].shape):
            raise InputError(f"observable {name!r} returned an array of shape {value.shape}, after one of {shape}")
        self.sampler.by_copy[tally][..., copy] += value
        self.sampler.tally[tally] += value

    def _value(self, name: str, configuration: Configuration) -> np.ndarray:
        try:
            returned = self._functions[name](configuration)
        except Exception as error:
            raise InputError(f"observable {name!r} raised {type(error).__name__}: {error}") from error
        try:
            value = np.asarray(returned)
        except (ValueError, TypeError):
            value = np.asarray(None)
        if value.dtype.kind not in "biuf" or not np.isfinite(value).all():
            shown = " ".join(repr(returned).split())[:60]
            raise InputError(f"observable {name!r} returned {shown}; it must return finite real numbers")
        if not 0 < value.size <= SMALL:
            raise InputError(f"observable {name!r} returned {value.size} numbers; it may return 1 to {SMALL}")
        return value.astype(float)
