"""The statistical analysis of one point: from pooled bins to estimates."""

import math
from dataclasses import dataclass
from types import ModuleType

import numpy as np

from entworm.estimates import autocorrelation, jackknife, warnings
from entworm.estimates.autocorrelation import Rung
from entworm.estimates.estimate import Estimate
from entworm.estimates.pool import Pool
from entworm.estimates.reducers import FIT_QUALITY, may_be_constant
from entworm.physics.point import Point
from entworm.sampling.bins import SMALL
from entworm.sampling.sampler import Arrays


@dataclass(frozen=True, eq=False)
class Analysis:
    estimates: dict[str, Estimate]
    influences: Arrays  # of each bin of the pool, on all but the large arrays
    watched: list[str]  # the columns of the rungs: the scalars that set the bin length
    rungs: list[Rung]  # from the pool's own bins up to those of the jackknife


@np.errstate(all="ignore")  # missing data give NaN, which earns a warning
def analyse(point: Point, reducers: list[ModuleType], bins: Pool, singles: Arrays, shortest: int = 1) -> Analysis:
    """One bin length, at least `shortest`, serves all observables, so that their samples can be combined."""
    rows = _observables(point, reducers, _left_out(bins))
    influences = {
        name: jackknife.influences(each, bins.updates) for name, each in rows.items() if each[0].size <= SMALL
    }
    watched = [name for name, values in rows.items() if values.ndim == 1 and not name.startswith(FIT_QUALITY)]
    rungs = autocorrelation.ladder(bins, np.stack([influences[name] for name in watched], axis=1))
    del rungs[autocorrelation.long_enough(rungs) + 1 :]
    if shortest > rungs[-1].bins.length:
        rungs.append(autocorrelation.rung(rungs[0].bins.joined(math.ceil(shortest / bins.length) * bins.length)))

    used = bins.joined(rungs[-1].bins.length)
    sums = _left_out(used)
    rows = _observables(point, reducers, sums)
    single_variance = _single_variances(point, reducers, sums, singles)
    taus = autocorrelation.tau_int(np.array([single_variance.get(name, math.nan) for name in watched]), rungs)
    tau_int = dict(zip(watched, taus.tolist(), strict=True))
    doubts = _doubts(point, reducers, sums, watched, rungs)
    constant = may_be_constant(point)

    estimates = {}
    for name, values in rows.items():
        samples = jackknife.samples(values, used.updates)
        value, error = values[0].copy(), jackknife.jackknife_error(samples)
        texts = [
            warnings.from_value(value, error, name in constant or name not in watched),
            *(each.get(name) for each in doubts),
        ]
        if values.ndim == 1:
            value, error = float(value), error.item()
        estimates[name] = Estimate(value, error, tau_int.get(name, math.nan), "; ".join(filter(None, texts)), samples)
    return Analysis(estimates, influences, watched, rungs)


def _left_out(bins: Pool) -> Arrays:
    sums = {"updates": bins.updates[:, None].astype(float), **bins.sums}
    return {name: jackknife.leave_one_out(values) for name, values in sums.items()}


def _observables(point: Point, reducers: list[ModuleType], sums: Arrays) -> Arrays:
    return {name: values for reducer in reducers for name, values in reducer.observables(point, sums).items()}


def _single_variances(point: Point, reducers: list[ModuleType], sums: Arrays, singles: Arrays) -> dict[str, float]:
    """The variance that each scalar would have from one update, by its response to adding that update to the total."""
    if not singles:
        return {}
    count, updates = len(next(iter(singles.values()))), sums["updates"][0, 0]
    singles = {"updates": np.ones((count, 1)), **singles}
    weight = math.sqrt(updates / count)  # makes the rows scatter about as jackknife samples do
    nudged = {
        name: np.concatenate([values[:1], values[0] + weight * singles[name]])
        if name in singles
        else np.broadcast_to(math.nan, (count + 1, *values.shape[1:]))
        for name, values in sums.items()
    }
    rows = _observables(point, reducers if len(singles) == len(sums) else reducers[:1], nudged)
    gain = (updates + weight) / weight
    return {name: np.mean((gain * (each[1:] - each[0])) ** 2) for name, each in rows.items() if each.ndim == 1}


def _doubts(
    point: Point, reducers: list[ModuleType], sums: Arrays, watched: list[str], rungs: list[Rung]
) -> list[dict[str, str]]:
    """Each entry gives a warning for some observables."""
    doubts = [reducer.warnings(point, sums) for reducer in reducers if hasattr(reducer, "warnings")]
    if point.kind == "renyi":
        text = warnings.from_round_trips(sums["round_trips"][0, 0], rungs[0].bins.stream[-1] + 1)
        doubts.append({name: text for name in watched if name != "acceptance"})
    for text, earned in warnings.from_bins(rungs).items():
        doubts.append({watched[column]: text for column in np.flatnonzero(earned)})
    return doubts
