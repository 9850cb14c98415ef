"""The keys of a job file, and the values that each takes."""

import math
import re
from typing import Annotated, Any, get_args

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, model_validator
from pydantic_core import PydanticCustomError

from entworm.jobs.values import choice, real, several, suggestion, whole
from entworm.physics.point import Algorithm, Kind

MOST_COMPONENTS = 256
MOST_SITES = 2**26
MOST_CHAINS = 1_000_000

_extent = whole(2, MOST_SITES, "a site cannot be its own neighbour")
_positive = real(0, math.inf, "()")
_SWITCH = {"true": True, "false": False, "yes": True, "no": False, "on": True, "off": False}
_OTHER_WORDS = {"κ": "kappa", "λ": "lambda", "μ": "mu", "µ": "mu", "ℓ": "ell", "l": "ell", "r": "replicas", "j": "j3"}


def _space(given: Any) -> tuple[int, ...]:
    extents = re.split(r"\s*[xX×]\s*", given) if isinstance(given, str) else given
    if not isinstance(extents, list) or not 1 <= len(extents) <= 3:
        raise ValueError("takes the d - 1 spatial extents of a lattice in d = 2, 3 or 4, like [36, 12]")
    return tuple(map(_extent, extents))


def _lambda(text: Any) -> float:
    value = real(0, math.inf)(text)
    if 1e6 < value < math.inf:
        raise ValueError(f"{text} is beyond the limit of 1e6; write inf for the non-linear model")
    return value


def _thermalise(text: Any) -> int | None:
    return None if str(text).lower() == "auto" else whole(0, 10**9)(text)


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
    __pydantic_extra__: dict[str, Annotated[list[float], PlainValidator(several(real(-100, 100)))]] = Field(init=False)

    n: Annotated[int | None, PlainValidator(whole(2, MOST_COMPONENTS, "μ couples to two components"))] = None
    kappa: Annotated[list[float] | None, PlainValidator(several(real(0, 100, "(]")))] = None
    lam: Annotated[list[float] | None, PlainValidator(several(_lambda)), Field(alias="lambda")] = None

    @classmethod
    def knows(cls, key: str) -> bool:
        return super().knows(key) or bool(re.fullmatch(r"j(0|[1-9][0-9]{0,5})", key))

    def given(self) -> dict[str, Any]:
        fields = {"n": self.n, "kappa": self.kappa, "lambda": self.lam, **self.__pydantic_extra__}
        return {key: value for key, value in fields.items() if value is not None}


class StopBlock(Block):
    updates: Annotated[int | None, PlainValidator(whole(1, 10**15))] = None
    seconds: Annotated[float | None, PlainValidator(_positive)] = None
    error: Annotated[float | None, PlainValidator(_positive)] = None

    @model_validator(mode="after")
    def _ends(self) -> "StopBlock":
        if not self.model_fields_set:
            raise ValueError("the chains would never end; give updates, seconds or error")
        return self


class ScanBlock(Block):
    kind: Annotated[Kind, PlainValidator(choice({word: word for word in get_args(Kind)}))]
    space: Annotated[tuple[int, ...], PlainValidator(_space)]
    nt: Annotated[list[int], PlainValidator(several(_extent))]
    stop: StopBlock
    mu: Annotated[list[float], PlainValidator(several(real(-10, 10)))] = [0.0]
    replicas: Annotated[list[int] | None, PlainValidator(several(whole(1, 64)))] = None
    ell: Annotated[list[int] | None, PlainValidator(several(whole(0, MOST_SITES)))] = None
    model: ModelBlock | None = None
    algorithm: Annotated[Algorithm, PlainValidator(choice({word: word for word in get_args(Algorithm)}))] = "fast"
    correlators: Annotated[bool, PlainValidator(choice(_SWITCH))] = False
    streams: Annotated[int, PlainValidator(whole(1, MOST_CHAINS))] = 1
    thermalise: Annotated[int | None, PlainValidator(_thermalise)] = None
    p_boundary: Annotated[float | None, PlainValidator(real(0, 1, "()"))] = None
    p_plaquette: Annotated[float | None, PlainValidator(real(0, 1))] = None


class JobBlock(Block):
    seed: Annotated[int, PlainValidator(whole(0, 2**63 - 1))] = 0
    model: ModelBlock | None = None
    scans: dict[str, ScanBlock]
