"""Regions as job files spell them. Any number of a box may be a list or a range, which makes a scan of regions."""

import itertools
import math
from typing import Any

from entworm.jobs.values import MOST_POINTS, several, whole
from entworm.physics import bounds
from entworm.physics.region import BOX_HINT

Boxes = tuple[dict[str, tuple[int, ...]], ...]

_places, _sizes = several(whole(bounds.PLACE)), several(whole(bounds.BOX_SIZE))


def regions(given: Any) -> list[Boxes]:
    boxes = [given] if isinstance(given, dict) else given
    if not isinstance(boxes, list):
        raise ValueError(BOX_HINT)
    return _product([_box(box) for box in boxes])


def _box(given: Any) -> list[dict[str, tuple[int, ...]]]:
    if not isinstance(given, dict) or given.keys() not in ({"at", "size"}, {"at", "side"}):
        raise ValueError(f"{BOX_HINT}; each has the keys at and size, or at and side")
    for key in ("at", "size"):
        if not isinstance(given.get(key, []), list):
            raise ValueError(f"`{key}` needs a list with an entry for each dimension of the space")
    corners = _product([bounds.checked("at", _places, entry) for entry in given["at"]])
    if "side" in given:
        sizes = [(side,) * len(given["at"]) for side in bounds.checked("side", _sizes, given["side"])]
    else:
        sizes = _product([bounds.checked("size", _sizes, entry) for entry in given["size"]])
    return [{"at": at, "size": size} for size, at in _product([sizes, corners])]


def _product(choices: list[list[Any]]) -> list[Any]:
    if math.prod(map(len, choices)) > MOST_POINTS:
        raise ValueError(f"makes more regions than the {MOST_POINTS:_} points that a job may have")
    return list(itertools.product(*choices))
