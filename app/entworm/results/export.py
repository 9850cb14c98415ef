"""Results in the JSON format of pyerrors, which then makes its own analysis of the autocorrelation.

A point and seed are an ensemble, a stream is a replicum, and a bin a configuration. Names and numbers follow from the
chain alone, so that pyerrors knows which data two exports share.
"""

import gzip
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from entworm.results.columns import parameters
from entworm.results.point_result import PointResult
from entworm.results.series import Series
from entworm.results.summed import linearised
from entworm.statistics.bins import Arrays

SHORTEST_REPLICUM = 5  # pyerrors takes no fewer bins.

Ensemble = dict[int, tuple[np.ndarray, np.ndarray]]
"""An ensemble maps each stream to the places of its bins in the series, and to their numbers."""


def pyerrors_json(rows: list[tuple[str, PointResult]], provenance: dict[str, Any], compress: bool) -> bytes:
    entries: list[dict[str, Any]] = []
    for scan, result in rows:
        entries += _of_sum(scan, result) if result.parts else _of_chains(scan, result)
    text = json.dumps({"program": "entworm", "version": "1.1", "description": provenance, "obsdata": entries})
    return gzip.compress(text.encode(), compresslevel=1, mtime=0) if compress else text.encode()


def _of_chains(scan: str, result: PointResult) -> Iterator[dict[str, Any]]:
    if _has_enough(result):
        for name, influences in _influences(result).items():
            if np.isfinite(influences).all(axis=0).any():
                yield _entry(scan, result, name, [(result, influences)])


def _of_sum(scan: str, result: PointResult) -> Iterator[dict[str, Any]]:
    """Each part is an ensemble of its own, so entropies that share legs are correlated."""
    for name, total in linearised(result.point, result.parts).items():
        terms = [(result.parts.get(part), *term) for part, term in total.slopes.items()]
        usable = [(part, slope * _influences(part)[own]) for part, own, slope in terms if part and _has_enough(part)]
        if 0 < len(usable) == len(terms) and all(np.isfinite(influences).all() for _, influences in usable):
            yield _entry(scan, result, name, usable)


def _has_enough(result: PointResult) -> bool:
    return result.bins is not None and len(result.bins.stream) >= SHORTEST_REPLICUM


def _influences(result: PointResult) -> Arrays:
    return result.series.influences if result.series and result.series.influences else result.influences


def _ensembles(result: PointResult, series: Series) -> dict[str, Ensemble]:
    ensembles: dict[str, Ensemble] = {}
    places = np.split(np.arange(len(series.chain)), np.flatnonzero(np.diff(series.chain)) + 1)
    for (seed, stream), its in zip(result.streams, places, strict=True):
        ensembles.setdefault(f"{result.point.key}-{seed}", {})[stream] = its, series.number[its]
    return {name: _end_to_end_if_short(streams) for name, streams in ensembles.items()}


def _end_to_end_if_short(streams: Ensemble) -> Ensemble:
    """Join the streams into one if any is too short. They are independent, so that adds no autocorrelation."""
    places, numbers = zip(*streams.values(), strict=True)
    whole = np.array([each[-1] for each in numbers])
    if whole.min() >= SHORTEST_REPLICUM:
        return streams
    shifted = [each + before for each, before in zip(numbers, np.cumsum(whole) - whole, strict=True)]
    return {0: (np.concatenate(places), np.concatenate(shifted))}


def _ensemble_data(name: str, streams: Ensemble, influences: np.ndarray) -> dict[str, Any]:
    influences = influences.reshape(len(influences), -1)
    count = sum(max(len(places), SHORTEST_REPLICUM) for places, _ in streams.values())
    written = []
    for stream, (places, numbers) in streams.items():
        deltas = dict(zip(numbers.tolist(), (count * influences[places]).tolist(), strict=True))
        # Bins that were dropped, or not yet run, have no influence. They fill up a replicum that is too short.
        last = max(numbers[-1], SHORTEST_REPLICUM)
        for number in range(last, 0, -1):
            if len(deltas) >= SHORTEST_REPLICUM:
                break
            deltas.setdefault(number, [0.0] * influences.shape[1])
        written.append({"name": f"{name}|r{stream}", "deltas": [[key, *deltas[key]] for key in sorted(deltas)]})
    return {"id": name, "replica": written}


def _entry(scan: str, result: PointResult, name: str, sources: list[tuple[PointResult, np.ndarray]]) -> dict[str, Any]:
    lengths, data = {}, []
    for source, influences in sources:
        assert source.bins
        series = source.series or Series.plain(source.bins)
        for ensemble, streams in _ensembles(source, series).items():
            lengths[ensemble] = int(series.length[next(iter(streams.values()))[0][0]])
            data.append(_ensemble_data(ensemble, streams, influences))
    estimate = result.estimates[name]
    tag = {"scan": scan, **parameters(result.point), "observable": name, "warning": estimate.warning}
    tag["bin_updates"] = lengths
    if not result.point.model.is_linear:
        tag["lambda"] = "inf"  # JSON has no such number.
    return {
        "type": "Obs" if estimate.is_scalar else "Array",
        "layout": ", ".join(map(str, np.shape(estimate.value) or [1])),
        "value": np.ravel(estimate.value).tolist(),
        "tag": [tag] * np.size(estimate.value),
        "data": data,
    }
