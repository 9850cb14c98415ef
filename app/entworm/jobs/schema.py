"""The keys of a job file, and the values that each takes."""

import re
from dataclasses import replace
from typing import Annotated, Any, get_args

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, model_validator
from pydantic_core import PydanticCustomError

from entworm.jobs.values import Boxes, choice, gluings, real, regions, several, whole
from entworm.physics import bounds
from entworm.physics.bounds import suggestion
from entworm.physics.kinds import PUBLIC
from entworm.physics.point import Algorithm

MOST_CHAINS = bounds.STREAMS.high

_extent = whole(bounds.EXTENT)
_positive = real(bounds.POSITIVE)
_hopping = real(replace(bounds.KAPPA, ends="(]"))  # at 0 the sites decouple, and there is nothing to simulate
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
    return bounds.extents(re.split(r"\s*[xX×]\s*", given) if isinstance(given, str) else given, _extent)


def _thermalise(text: Any) -> int | None:
    return None if str(text).lower() == "auto" else whole(bounds.SWEEPS)(text)


class Block(BaseModel):
    """Refuses an unknown key with a suggestion, before the key that was meant is reported as missing."""

    model_config = ConfigDict(defer_build=True)

    @classmethod
    def known_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @classmethod
    def knows(cls, key: str) -> bool:
        return key in cls.known_keys()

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


class ModelBlock(Block):
    """The sources j1, j2, ... are its extra fields."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Annotated[list[float], PlainValidator(several(real(bounds.SOURCE)))]] = Field(
        init=False
    )

    n: Annotated[int | None, PlainValidator(whole(bounds.COMPONENTS))] = None
    kappa: Annotated[list[float] | None, PlainValidator(several(_hopping))] = None
    kappa_t: Annotated[list[float] | None, PlainValidator(several(_hopping))] = None
    lam: Annotated[list[float] | None, PlainValidator(several(real(bounds.quartic))), Field(alias="lambda")] = None

    @classmethod
    def knows(cls, key: str) -> bool:
        return super().knows(key) or bool(re.fullmatch(r"j(0|[1-9][0-9]{0,5})", key))

    def given(self) -> dict[str, Any]:
        fields = {"n": self.n, "kappa": self.kappa, "kappa_t": self.kappa_t, "lambda": self.lam}
        return {key: value for key, value in (fields | self.__pydantic_extra__).items() if value is not None}


class StopBlock(Block):
    updates: Annotated[int | None, PlainValidator(whole(bounds.UPDATES))] = None
    seconds: Annotated[float | None, PlainValidator(_positive)] = None
    error: Annotated[float | None, PlainValidator(_positive)] = None

    @model_validator(mode="after")
    def _ends(self) -> "StopBlock":
        if not self.model_fields_set:
            raise ValueError("the chains would never end; give updates, seconds or error")
        return self


class ScanBlock(Block):
    kind: Annotated[str, PlainValidator(choice({word: word for word in PUBLIC}))]
    space: Annotated[tuple[int, ...], PlainValidator(_space)]
    nt: Annotated[list[int], PlainValidator(several(_extent))]
    stop: StopBlock
    mu: Annotated[list[float], PlainValidator(several(real(bounds.MU)))] = [0.0]
    replicas: Annotated[list[int] | None, PlainValidator(several(whole(bounds.REPLICAS)))] = None
    ell: Annotated[list[int] | None, PlainValidator(several(whole(bounds.ELL)))] = None
    charge: Annotated[list[int] | None, PlainValidator(several(whole(bounds.CHARGE)))] = None
    region: Annotated[list[Boxes] | None, PlainValidator(regions)] = None
    other: Annotated[list[Boxes] | None, PlainValidator(regions)] = None
    base: Annotated[list[Boxes] | None, PlainValidator(regions)] = None
    resolve: Annotated[bool, PlainValidator(choice(_SWITCH))] = False
    glue: Annotated[list[Any] | None, PlainValidator(gluings)] = None
    witness: Annotated[bool, PlainValidator(choice(_SWITCH))] = False
    asymmetry: Annotated[bool, PlainValidator(choice(_SWITCH))] = False
    open: Annotated[tuple[str, ...], PlainValidator(bounds.directions)] = ()
    model: ModelBlock | None = None
    algorithm: Annotated[Algorithm, PlainValidator(choice({word: word for word in get_args(Algorithm)}))] = "fast"
    correlators: Annotated[bool, PlainValidator(choice(_SWITCH))] = False
    streams: Annotated[int, PlainValidator(whole(bounds.STREAMS))] = 1
    thermalise: Annotated[int | None, PlainValidator(_thermalise)] = None
    p_boundary: Annotated[float | None, PlainValidator(real(bounds.P_BOUNDARY))] = None
    p_plaquette: Annotated[float | None, PlainValidator(real(bounds.P_PLAQUETTE))] = None


class JobBlock(Block):
    seed: Annotated[int, PlainValidator(whole(bounds.SEED))] = 0
    model: ModelBlock | None = None
    scans: dict[str, ScanBlock]
