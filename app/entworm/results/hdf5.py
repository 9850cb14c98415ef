"""How results lie in results.h5.

    table/COLUMN             the columns of results.csv
    rows/scan, rows/point    which scan names which point's key
    rows/labels              if a scan has variables: for each row in JSON, [name, value] of each, as in scans.py
    provenance               attributes: the job's text, seed, versions, MPI library, every run, drop and rebin;
                             after a merge also seeds, jobs and merged_from
    points/KEY               attributes in JSON: point, and summary with the scalars, bin lengths, times and streams.
                             A scalar is [value, error, tau_int, warning, bin length, [[code, text] of each warning]]
        samples              jackknife samples, a field for each scalar
        parts                of an entropy: the keys of its parts, which are under `points` too
        bins                 the finest bins: bin.stream, bin.updates, and the sum of each tally of up to 4096 entries;
                             NAME.covered counts the updates that added to a tally, if not all did
        influences           each of those bins' share of each observable's fluctuation
        series               after --drop or a merge of seeds: the chain, number and length of each exported bin
        by_charge            sums[block, node, tries or chance, up or down, state] at K = (first + node) × spacing;
                             each block's updates, copy and stream; and in `rest`, the estimates from other updates
        totals               every tally summed over the run; visits is the boundary histogram
        arrays/NAME          value, error and samples of an array

The user block, which HDF5 readers skip, holds the kind, the format and a SHA-256 of the rest.

HDF5 is slow for each object, so a point's tallies and scalars are each one array with named fields.
"""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from entworm.causes import BY_CODE, OTHER
from entworm.physics.point import Point
from entworm.results.point_result import ByCharge, PointResult
from entworm.results.scans import Labels
from entworm.results.series import Series
from entworm.results.summed import summed
from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import Histograms
from entworm.statistics.estimate import Estimate
from entworm.statistics.pool import Pool
from entworm.storage import Tree

KIND = "results"
VERSION = 4
_PLAIN = ("cpu_seconds", "preparation_seconds", "bin_length", "notes")
_NUMBERING = ("chain", "number", "length")
_SCALAR = ("value", "error", "tau_int", "warning", "bin_length")


def pack(rows: list[tuple[str, PointResult]], table: list[dict[str, Any]], labels: Sequence[Labels] = ()) -> Tree:
    keyed = [(result.point.key, result) for _, result in rows]
    parts = {point.key: part for _, result in rows for point, part in result.parts.items()}
    names = table[0] if table else ()
    return {
        "table": {name: [np.nan if row[name] is None else row[name] for row in table] for name in names},
        "rows": {
            "scan": [scan for scan, _ in rows],
            "point": [key for key, _ in keyed],
            "labels": list(map(json.dumps, labels)) or None,
        },
        "points": {key: _pack_point(result) for key, result in (dict(keyed) | parts).items()},
    }


def unpack(tree: Tree) -> list[tuple[str, PointResult]]:
    points = {key: _unpack_chains(group) for key, group in tree["points"].items() if "parts" not in group}
    for key, group in tree["points"].items():
        if "parts" in group:
            points[key] = _unpack_sum(group, [points[part] for part in group["parts"]])
    return [(scan, points[key]) for scan, key in zip(tree["rows"]["scan"], tree["rows"]["point"], strict=True)]


def labels(tree: Tree) -> list[Labels]:
    return [tuple(map(tuple, json.loads(text))) for text in tree["rows"].get("labels", ())]


def _pack_point(result: PointResult) -> Tree:
    summary = {name: getattr(result, name) for name in (*_PLAIN, "streams")}
    summary["scalars"] = {name: list(_described(each).values()) for name, each in result.scalars.items()}
    group: Tree = {"point": result.point.to_json()}
    if result.scalars:
        group["samples"] = _joined({name: estimate.samples for name, estimate in result.scalars.items()})
    if result.parts:
        group["parts"] = [part.key for part in result.parts]
    if bins := result.bins:
        summary["finest_length"] = bins.length
        group["bins"] = _joined({"bin.stream": bins.stream, "bin.updates": bins.updates, **bins.sums})
        group["influences"] = _joined(result.influences)
        group["totals"] = _joined({name: total[None] for name, total in result.totals.items()})
    if series := result.series:
        numbering = {f"bin.{name}": getattr(series, name) for name in _NUMBERING}
        group["series"] = _joined(numbering | series.influences)
    if resolved := result.by_charge:
        rest = {name: _pack_estimate(estimate) for name, estimate in resolved.rest.items()}
        group["by_charge"] = vars(resolved) | vars(resolved.histograms) | {"histograms": None, "rest": rest or None}
    arrays = {name: _pack_estimate(estimate) for name, estimate in result.estimates.items() if not estimate.is_scalar}
    return group | {"summary": json.dumps(summary), "arrays": arrays or None}


def _common_fields(summary: Tree) -> dict[str, Any]:
    return {name: summary[name] for name in _PLAIN} | {"streams": [tuple(each) for each in summary["streams"]]}


def _unpack_sum(group: Tree, results: list[PointResult]) -> PointResult:
    """Make a sum's estimates from its parts. The stored ones would not know what they share with other sums."""
    point, parts = Point.from_json(group["point"]), {result.point: result for result in results}
    return PointResult(point, summed(point, parts), parts=parts, **_common_fields(json.loads(group["summary"])))


def _unpack_chains(group: Tree) -> PointResult:
    summary = json.loads(group["summary"])
    fields = _common_fields(summary)
    if "bins" in group:
        sums = _split(group["bins"])
        stream, updates = sums.pop("bin.stream"), sums.pop("bin.updates")
        fields["bins"] = Pool(sums, stream, updates, summary["finest_length"])
        fields["influences"] = _split(group["influences"])
        fields["totals"] = {name: total[0] for name, total in _split(group["totals"]).items()}
    if "samples" in group:
        fields["estimates"] = {
            name: _estimate(samples=group["samples"][name], **dict(zip((*_SCALAR, "codes"), stored, strict=False)))
            for name, stored in summary["scalars"].items()
        } | {name: _estimate(**stored) for name, stored in group.get("arrays", {}).items()}
    if "series" in group:
        influences = _split(group["series"])
        chain, number, length = (influences.pop(f"bin.{name}") for name in _NUMBERING)
        fields["series"] = Series(chain, number, length, influences)
    if resolved := group.get("by_charge"):
        rest = {name: _estimate(**stored) for name, stored in resolved.pop("rest", {}).items()}
        histograms = Histograms(*(resolved.pop(name) for name in ("sums", "first", "spacing")))
        resolved.setdefault("share", resolved["updates"].sum() / fields["bins"].updates.sum())
        fields["by_charge"] = ByCharge(histograms, rest=rest, **resolved)
    return PointResult(Point.from_json(group["point"]), **fields)


def _described(estimate: Estimate) -> Tree:
    codes = [[warning.code, warning.text] for warning in estimate.warnings]
    return {name: getattr(estimate, name) for name in _SCALAR} | {"codes": codes}


def _pack_estimate(estimate: Estimate) -> Tree:
    described = _described(estimate)
    return described | {"codes": json.dumps(described["codes"]), "samples": estimate.samples}


def _estimate(codes: list[list[str]] | str | None = None, **stored: Any) -> Estimate:
    """Rebuild an estimate. Files of earlier formats have no codes, so the causes are read from the warning's text."""
    if codes is not None:
        listed = json.loads(codes) if isinstance(codes, str) else codes
        stored["warning"] = [BY_CODE.get(code, OTHER)(text) for code, text in listed]
    return Estimate(**stored)


def _joined(arrays: Arrays) -> np.ndarray:
    length = len(next(iter(arrays.values())))
    joined = np.empty(length, [(name, values.dtype, values.shape[1:]) for name, values in arrays.items()])
    for name, values in arrays.items():
        joined[name] = values
    return joined


def _split(joined: np.ndarray) -> Arrays:
    return {name: joined[name] for name in joined.dtype.names or ()}
