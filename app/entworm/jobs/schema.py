"""The blocks of a job file. Their keys come from the table of parameters."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, create_model, model_validator
from pydantic_core import PydanticCustomError

from entworm.jobs.values import choice, gluings, real, regions, several, whole
from entworm.physics import bounds
from entworm.physics.bounds import suggestion
from entworm.physics.parameters import OF_MODEL, OF_POINT, REGIONS, Parameter
from entworm.physics.point import DEFAULTS

MOST_CHAINS = bounds.STREAMS.high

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
    "j": "j3",
    "q": "charge",
}
_EXTENTS = "the lattice's spatial extents are `space`, like `space: [16, 16]`"
_OTHER_HABITS = {
    **dict.fromkeys(("t", "temperature"), "the temperature is 1/nt, so give the time extent `nt`"),
    **dict.fromkeys(
        ("beta", "β"), "the inverse temperature is `nt`, and a spin model's coupling is the model's `kappa`"
    ),
    **dict.fromkeys(("lx", "ly", "nx", "ny", "ns", "n_s", "n_x", "lattice", "volume"), _EXTENTS),
    "l": f"{_EXTENTS}, and the slab's width is `ell`",
    "size": f"{_EXTENTS}; a region's size goes into its box, like `region: [{{at: [0, 0], size: [4, 4]}}]`",
}


def _space(given: Any) -> tuple[int, ...]:
    return bounds.extents(re.split(r"\s*[xX×]\s*", given) if isinstance(given, str) else given, whole(bounds.EXTENT))


def _thermalise(text: Any) -> int | None:
    return None if str(text).lower() == "auto" else whole(bounds.SWEEPS)(text)


def _reader(parameter: Parameter) -> Callable[[Any], Any]:
    """Give the function that turns the parameter's text into its value, or into its list of values if it scans."""
    check: Any = parameter.check
    shapes = dict.fromkeys(REGIONS, regions) | {"glue": gluings, "space": _space, "open": check}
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


class Block(BaseModel):
    """A block refuses an unknown key with a suggestion, before the key that was meant is reported as missing."""

    model_config = ConfigDict(defer_build=True)

    @classmethod
    def known_keys(cls) -> list[str]:
        return list(cls.model_fields)

    @classmethod
    def knows(cls, key: str) -> bool:
        return key in cls.known_keys()

    def given(self) -> dict[str, Any]:
        """Give the keys that the job has in this block, with their values."""
        return {key: value for key, value in self if key in self.model_fields_set}

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError(f"needs `key: value` pairs, with keys from {', '.join(cls.known_keys())}")
        for key in given:
            if not cls.knows(key):
                raise PydanticCustomError("unknown", "unknown key; {advice}", {"key": key, "advice": cls._advice(key)})
        return given

    @classmethod
    def _advice(cls, key: str) -> str:
        if ":" in key:
            return "put a space after the colon"
        if key in _OTHER_HABITS:
            return _OTHER_HABITS[key]
        places: dict[str, type[Block]] = {
            "under model": ModelBlock,
            "under stop": StopBlock,
            "in a scan": ScanBlock,
            "at the top level": JobBlock,
        }
        for place, block in places.items():
            if block.knows(key):
                return f"it belongs {place}; check the indentation"
        return f"did you mean {_OTHER_WORDS[key]}?" if key in _OTHER_WORDS else suggestion(key, cls.known_keys())


ModelKeys: Any = create_model("ModelKeys", __base__=Block, **_fields(OF_MODEL))
PointKeys: Any = create_model("PointKeys", __base__=Block, **_fields(OF_POINT))


class ModelBlock(ModelKeys):
    """A block of couplings has the sources j1, j2, ... as its extra fields."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Annotated[list[float], PlainValidator(several(real(bounds.SOURCE)))]] = Field(
        init=False
    )

    @classmethod
    def knows(cls, key: str) -> bool:
        return super().knows(key) or bool(re.fullmatch(r"j(0|[1-9][0-9]{0,5})", key))


class StopBlock(Block):
    updates: Annotated[int | None, PlainValidator(whole(bounds.UPDATES))] = None
    seconds: Annotated[float | None, PlainValidator(_positive)] = None
    error: Annotated[float | None, PlainValidator(_positive)] = None


class ScanBlock(PointKeys):
    model: ModelBlock | None = None
    streams: Annotated[int, PlainValidator(whole(bounds.STREAMS))] = 1
    stop: StopBlock


class JobBlock(Block):
    seed: Annotated[int, PlainValidator(whole(bounds.SEED))] = 0
    model: ModelBlock | None = None
    scans: dict[str, ScanBlock]
