"""Results in the JSON format of pyerrors, which then makes its own analysis of the autocorrelation."""

import gzip
import json
from typing import Any

import numpy as np

from entworm.results.columns import parameters
from entworm.results.point_result import PointResult

SHORTEST_REPLICUM = 5  # bins; pyerrors takes no fewer


def pyerrors_json(rows: list[tuple[str, PointResult]], provenance: dict[str, Any], compress: bool) -> bytes:
    entries = [
        _entry(scan, result, name, result.bins.stream)
        for scan, result in rows
        if result.bins and len(result.bins.stream) >= SHORTEST_REPLICUM
        for name in result.influences
        if np.isfinite(result.influences[name]).all(axis=0).any()
    ]
    text = json.dumps({"program": "entworm", "version": "1.1", "description": provenance, "obsdata": entries})
    return gzip.compress(text.encode(), compresslevel=1, mtime=0) if compress else text.encode()


def _entry(scan: str, result: PointResult, name: str, stream: np.ndarray) -> dict[str, Any]:
    """A point is an ensemble, a stream a replicum, and a bin a configuration."""
    estimate, ensemble = result.estimates[name], f"{result.point.key}-{result.streams[0][0]}"
    deltas = len(stream) * result.influences[name].reshape(len(stream), -1)
    # Short streams go end to end; they are independent, so that adds no autocorrelation.
    apart = np.bincount(stream).min() >= SHORTEST_REPLICUM
    parts = np.split(deltas, np.flatnonzero(np.diff(stream)) + 1) if apart else [deltas]
    replica = [
        {"name": f"{ensemble}|r{number}", "deltas": [[index + 1, *row] for index, row in enumerate(part.tolist())]}
        for number, part in enumerate(parts)
    ]
    tag = {"scan": scan, **parameters(result.point), "observable": name, "warning": estimate.warning}
    if not result.point.model.is_linear:
        tag["lambda"] = "inf"  # JSON has no such number
    return {
        "type": "Obs" if estimate.is_scalar else "Array",
        "layout": ", ".join(map(str, np.shape(estimate.value) or [1])),
        "value": np.ravel(estimate.value).tolist(),
        "tag": [tag] * deltas.shape[1],
        "data": [{"id": ensemble, "replica": replica}],
    }
