"""Results in the JSON format of pyerrors, which then makes its own analysis of the autocorrelation.

A point and seed are an ensemble, a stream is a replicum, and a bin a configuration. Names and numbers follow from the
chain alone, so that pyerrors knows which data two exports share.
"""

import gzip
import json
from typing import Any

import numpy as np

from entworm.results.columns import parameters
from entworm.results.point_result import PointResult
from entworm.results.series import Series

SHORTEST_REPLICUM = 5  # bins; pyerrors takes no fewer

Replica = dict[int, tuple[np.ndarray, np.ndarray]]
"""By stream: the places of its bins in the series, and their numbers."""


def pyerrors_json(rows: list[tuple[str, PointResult]], provenance: dict[str, Any], compress: bool) -> bytes:
    entries = []
    for scan, result in rows:
        if result.bins and len(result.bins.stream) >= SHORTEST_REPLICUM:
            series = result.series or Series.plain(result.bins)
            ensembles = _ensembles(result, series)
            lengths = {name: int(series.length[next(iter(each.values()))[0][0]]) for name, each in ensembles.items()}
            entries += [
                _entry(scan, result, name, lengths)
                | {"data": [_ensemble(*ensemble, influences) for ensemble in ensembles.items()]}
                for name, influences in (series.influences or result.influences).items()
                if np.isfinite(influences).all(axis=0).any()
            ]
    text = json.dumps({"program": "entworm", "version": "1.1", "description": provenance, "obsdata": entries})
    return gzip.compress(text.encode(), compresslevel=1, mtime=0) if compress else text.encode()


def _ensembles(result: PointResult, series: Series) -> dict[str, Replica]:
    ensembles: dict[str, Replica] = {}
    places = np.split(np.arange(len(series.chain)), np.flatnonzero(np.diff(series.chain)) + 1)
    for (seed, stream), its in zip(result.streams, places, strict=True):
        ensembles.setdefault(f"{result.point.key}-{seed}", {})[stream] = its, series.number[its]
    return {name: _end_to_end_if_short(replica) for name, replica in ensembles.items()}


def _end_to_end_if_short(replica: Replica) -> Replica:
    """Streams are independent, so joining them adds no autocorrelation."""
    places, numbers = zip(*replica.values(), strict=True)
    whole = np.array([each[-1] for each in numbers])
    if whole.min() >= SHORTEST_REPLICUM:
        return replica
    shifted = [each + before for each, before in zip(numbers, np.cumsum(whole) - whole, strict=True)]
    return {0: (np.concatenate(places), np.concatenate(shifted))}


def _ensemble(name: str, replica: Replica, influences: np.ndarray) -> dict[str, Any]:
    influences = influences.reshape(len(influences), -1)
    count = sum(max(len(places), SHORTEST_REPLICUM) for places, _ in replica.values())
    written = []
    for stream, (places, numbers) in replica.items():
        deltas = dict(zip(numbers.tolist(), (count * influences[places]).tolist(), strict=True))
        # Bins that were dropped, or not yet run, have no influence. They fill up a replicum that is too short.
        last = max(numbers[-1], SHORTEST_REPLICUM)
        for number in range(last, 0, -1):
            if len(deltas) >= SHORTEST_REPLICUM:
                break
            deltas.setdefault(number, [0.0] * influences.shape[1])
        written.append({"name": f"{name}|r{stream}", "deltas": [[key, *deltas[key]] for key in sorted(deltas)]})
    return {"id": name, "replica": written}


def _entry(scan: str, result: PointResult, name: str, lengths: dict[str, int]) -> dict[str, Any]:
    estimate = result.estimates[name]
    tag = {"scan": scan, **parameters(result.point), "observable": name, "warning": estimate.warning}
    tag["bin_updates"] = lengths
    if not result.point.model.is_linear:
        tag["lambda"] = "inf"  # JSON has no such number
    return {
        "type": "Obs" if estimate.is_scalar else "Array",
        "layout": ", ".join(map(str, np.shape(estimate.value) or [1])),
        "value": np.ravel(estimate.value).tolist(),
        "tag": [tag] * np.size(estimate.value),
    }
