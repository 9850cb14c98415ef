"""A job given in Python, as the text of a job file. From there on it is treated like one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
import yaml

from entworm.errors import InputError
from entworm.jobs.blocks import Block
from entworm.jobs.document import DEEPEST, MOST_VALUES, Document
from entworm.physics import bounds
from entworm.physics.gluing import Piece
from entworm.physics.model import Model
from entworm.physics.parameters import REGIONS
from entworm.physics.region import Box, boxes_of, is_shape

AnyBlock = TypeVar("AnyBlock", bound=Block)

NAME = "job"  # in messages, where a file's path would stand


def as_text(job: Mapping[str, Any]) -> str:
    return yaml.safe_dump(_plain(job, ()), sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)


def as_block(kind: type[AnyBlock], **given: Any) -> AnyBlock:
    """Read a function's arguments as that block of a job would be read. Those that are None are left out."""
    document = Document("", as_text({key: value for key, value in given.items() if value is not None}), numbered=False)
    return kind.read(document.tree, document)


def _plain(value: Any, keys: tuple[str, ...], depth: int = 0, space: tuple[int, ...] | None = None) -> Any:
    """Turn a Python value into what YAML can write. `space` is that of the scan in which the value stands."""

    def refusal(cause: str) -> InputError:
        return InputError(": ".join(filter(None, [NAME, ".".join(keys), cause])))

    if depth > DEEPEST:
        raise refusal("is nested too deeply")
    if isinstance(value, Model):
        value = asdict(value) | {f"j{number}": source for number, source in enumerate(value.sources, 1)}
        value = {"lambda" if key == "lam" else key: item for key, item in value.items() if key != "sources"}
        value = {key: item for key, item in value.items() if item is not None}
    if isinstance(value, Box | Piece):
        value = value._asdict()
    if is_shape(value) and not isinstance(value, str) and keys and keys[-1].lower() in REGIONS:
        try:
            return "+".join(map(str, boxes_of(value, space))) or []
        except ValueError as error:
            raise refusal(str(error)) from None
    if isinstance(value, Mapping):
        with suppress(ValueError):  # the job's own checks name what is wrong with it
            space = bounds.extents(value.get("space"), bounds.EXTENT)
        plain = {str(key): _plain(item, (*keys, str(key)), depth + 1, space) for key, item in value.items()}
        if len(plain) < len(value):
            raise refusal("has two keys that read the same; keep one of the two")
        return plain
    if isinstance(value, np.floating):
        return bounds.as_printed(value)
    if isinstance(value, np.generic):
        return _plain(value.item(), keys, depth + 1)
    if value is None or isinstance(value, bool):
        return value
    for kinds, convert in ((str, str.__str__), (int, int), (float | Decimal | Fraction, float)):
        if isinstance(value, kinds):
            return convert(value)
    if hasattr(value, "__array__"):
        value = np.asarray(value)
        if not value.ndim:
            return _plain(value[()], keys, depth + 1)
    if isinstance(value, bytes) or not isinstance(value, Sequence | np.ndarray):
        raise refusal(f"cannot be a {type(value).__name__}; give numbers, text, lists, arrays and mappings")
    if len(value[: MOST_VALUES + 1]) > MOST_VALUES:
        raise refusal(f"has more than {MOST_VALUES:_} values")
    return [_plain(item, keys, depth + 1, space) for item in value]
