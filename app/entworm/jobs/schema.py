"""The blocks of a job file. Their keys come from the table of parameters."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

from pydantic import ConfigDict, Field, PlainValidator, create_model

from entworm.jobs.blocks import Block
from entworm.jobs.questions import Questions
from entworm.jobs.values import choice, gluings, real, regions, several, whole
from entworm.physics import bounds
from entworm.physics.parameters import OF_MODEL, OF_POINT, REGIONS, Parameter
from entworm.physics.point import DEFAULTS

_positive = real(bounds.POSITIVE)
_SWITCH = {"true": True, "false": False, "yes": True, "no": False, "on": True, "off": False}
_OTHER_WORDS = {
    "κ": "kappa",
    "κ_t": "kappa_t",
    "λ": "lambda",
    "μ": "mu",
    "µ": "mu",
    "ℓ": "ell",
    "r": "replicas",
    "q": "charge",
}
_EXTENTS = "the lattice's spatial extents are `space`, like `space: [16, 16]`"
_OTHER_HABITS = {
    "j": "a source is j1, j2, ...; for a Hamiltonian's J, set `kappa` as docs/conventions.md says",
    **dict.fromkeys(("t", "temperature"), "the temperature is 1/nt, so give the time extent `nt`"),
    **dict.fromkeys(
        ("beta", "β"), "the inverse temperature is `nt`, and a spin model's coupling is the model's `kappa`"
    ),
    **dict.fromkeys(("lx", "ly", "nx", "ny", "ns", "n_s", "n_x", "lattice", "volume"), _EXTENTS),
    "l": f"{_EXTENTS}, and the slab's width is `ell`",
    "size": f"{_EXTENTS}; a region's size goes into its box, like `region: [{{at: [0, 0], size: [4, 4]}}]`",
}


def _spaces(given: Any) -> list[tuple[int, ...]]:
    """Read one space, like [4, 8] or 4x8, or a list of them."""

    def is_space(item: Any) -> bool:
        return isinstance(item, list) or (isinstance(item, str) and bool(re.match(r"[\d.]+\s*[xX×]", item)))

    def space(item: Any) -> tuple[int, ...]:
        if isinstance(item, str):
            item = re.split(r"\s*[xX×]\s*", item) if is_space(item) else [item]
        return bounds.extents(item, whole(bounds.EXTENT))

    are_several = isinstance(given, list) and given and all(map(is_space, given))
    return list(dict.fromkeys(map(space, given if are_several else [given])))


def _thermalise(text: Any) -> int | None:
    return None if str(text).lower() == "auto" else whole(bounds.SWEEPS)(text)


def _reader(parameter: Parameter) -> Callable[[Any], Any]:
    """Give the function that turns the parameter's text into its value, or into its list of values if it scans."""
    check: Any = parameter.check
    shapes = dict.fromkeys(REGIONS, regions) | {"glue": gluings, "space": _spaces, "open": check}
    if special := (shapes | {"thermalise": _thermalise}).get(parameter.name):
        return special
    if check is bounds.switch:
        return choice(_SWITCH)
    if isinstance(check, bounds.Choice):
        return choice({word: word for word in check.words})
    if check is bounds.KAPPA:
        check = replace(check, ends="(]")  # At κ = 0 the sites decouple, and there is nothing to simulate.
    one_value = whole(check) if isinstance(check, bounds.Whole) else real(check)
    return several(one_value) if parameter.scans else one_value


def _fields(parameters: list[Parameter]) -> dict[str, Any]:
    """A key that a job leaves out is None here, and gets its default from the point."""
    fields = {}
    for parameter in parameters:
        # Neither block of couplings need be complete, since a scan's adds to the job's.
        is_required = parameter.field not in DEFAULTS and not parameter.of_model
        reader = Annotated[Any, PlainValidator(_reader(parameter))]
        fields[parameter.name.lower()] = reader, ... if is_required else None
    return fields


class JobKeys(Block):
    """These blocks say what to run. A key that has strayed from another of them, or from another code, gets a hint."""

    @classmethod
    def advice(cls, key: str) -> str:
        if key in _OTHER_HABITS:
            return _OTHER_HABITS[key]
        for place, block in BLOCKS.items():
            if block.knows(key):
                return f"it belongs {place}; check the indentation"
        return f"did you mean {_OTHER_WORDS[key]}?" if key in _OTHER_WORDS else super().advice(key)


ModelKeys: Any = create_model("ModelKeys", __base__=JobKeys, **_fields(OF_MODEL))
PointKeys: Any = create_model("PointKeys", __base__=JobKeys, **_fields(OF_POINT))


class ModelBlock(ModelKeys):
    """A block of couplings has the sources j1, j2, ... as its extra fields."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Annotated[list[float], PlainValidator(several(real(bounds.SOURCE)))]] = Field(
        init=False
    )

    @classmethod
    def knows(cls, key: str) -> bool:
        return super().knows(key) or bool(re.fullmatch(r"j(0|[1-9][0-9]{0,5})", key))


class StopBlock(JobKeys):
    updates: Annotated[int | None, PlainValidator(whole(bounds.UPDATES))] = None
    seconds: Annotated[float | None, PlainValidator(_positive)] = None
    error: Annotated[float | None, PlainValidator(_positive)] = None


class ScanBlock(PointKeys):
    model: ModelBlock | None = None
    streams: Annotated[int, PlainValidator(whole(bounds.STREAMS))] = 1
    stop: StopBlock
    drop: Annotated[float, PlainValidator(real(bounds.Interval(0, 1, "[)")))] = 0.0

    @classmethod
    def known_keys(cls) -> list[str]:
        """A scan's `for` is read before the rest, since that needs its values."""
        return [*super().known_keys(), "for"]


class JobBlock(JobKeys, Questions):
    seed: Annotated[int, PlainValidator(whole(bounds.SEED))] = 0
    model: ModelBlock | None = None
    scans: dict[str, ScanBlock]


BLOCKS: dict[str, type[Block]] = {
    "under model": ModelBlock,
    "under stop": StopBlock,
    "in a scan": ScanBlock,
    "at the top level": JobBlock,
}
