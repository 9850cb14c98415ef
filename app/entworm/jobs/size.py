"""A job's points and chains are counted before they are made, so that a huge job is refused at once."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Any

from entworm.jobs.scans import each_point, values_of
from entworm.jobs.values import MOST_POINTS
from entworm.physics import bounds
from entworm.physics.kinds import KINDS
from entworm.physics.legs import fewest_layers
from entworm.physics.parameters import REGIONS
from entworm.physics.parts import parts
from entworm.physics.point import Point

MOST_CHAINS = bounds.STREAMS.high
LEGS = "chains, with one for each stream of each leg"
GEOMETRY = ("kind", "space", "open", "replicas", "glue", "resolve", "witness", "asymmetry", *REGIONS)


class TooLarge(Exception):
    """The text says which limit the job has passed."""


class Size:
    def __init__(self) -> None:
        self.points = self.chains = 0
        self._shapes: dict[str, list[Hashable]] = {}  # of the parts, for each geometry
        self._counted: dict[str, set[Hashable]] = defaultdict(set)  # the same, for each set of couplings

    def foresee(self, scan: dict[str, Any], model: dict[str, Any], times: int = 1) -> int:
        """Count the points of a scan, and raise TooLarge unless so many `times` as many would fit."""
        count = math.prod(map(len, values_of(scan, model).values()))
        _check(self.points + times * count, MOST_POINTS, "points")
        if KINDS[scan["kind"]].measures:
            _check(self.chains + times * count * scan.get("streams", 1), MOST_CHAINS, "chains")
        return count

    def add(self, scan: dict[str, Any], model: dict[str, Any]) -> None:
        count = self.foresee(scan, model)
        self.points += count
        if KINDS[scan["kind"]].measures:
            self.chains += count * scan.get("streams", 1)

    def add_parts(self, scan: dict[str, Any], model: dict[str, Any]) -> None:
        """Count the chains of sums. Their parts follow from the geometry, so they are made for one set of couplings."""
        if KINDS[scan["kind"]].measures:
            return
        streams = scan.get("streams", 1)
        values = values_of(scan, model)
        couplings = {key: each for key, each in values.items() if key not in GEOMETRY}
        each_part = streams * math.prod(map(len, couplings.values()))
        counted = self._counted[repr((couplings, streams))]
        for shape in self._parts(values | {key: each[:1] for key, each in couplings.items()}, each_part):
            if shape not in counted:
                counted.add(shape)
                self.chains += each_part
                _check(self.chains, MOST_CHAINS, LEGS)

    def _parts(self, values: dict[str, list[Any]], each_part: int) -> Iterator[Hashable]:
        geometry = repr([values.get(key) for key in GEOMETRY])
        if geometry in self._shapes:
            yield from self._shapes[geometry]
            return
        shapes = self._shapes[geometry] = []
        for point, _ in each_point(values):
            _check(each_part * _fewest_legs(point), MOST_CHAINS, LEGS)
            shapes += (new := [tuple(getattr(part, key) for key in (*GEOMETRY, "order")) for part in parts(point)])
            yield from new


def _fewest_legs(point: Point) -> int:
    if point.kind == "negativity":  # Its legs lead to the smaller of its two regions.
        return min(map(fewest_layers, (point.leg.region, point.other or ~point.leg.region)))
    return fewest_layers(point.glue[0].region if point.glue else point.leg.moving)


def _check(count: int, most: int, what: str) -> None:
    if count > most:
        raise TooLarge(f"brings the job to {count:_} {what}, beyond the limit of {most:_}; split it into several jobs")
