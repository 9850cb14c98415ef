"""A block is one mapping of a job file. It knows its keys, and reads their text."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from entworm.errors import InputError
from entworm.jobs.document import Document, Keys
from entworm.physics.bounds import suggestion

MOST_COMPLAINTS = 3
_CAUSES = {"missing": "is missing; add it", "dict_type": "needs a name for each entry, with its keys indented below"}


class Block(BaseModel):
    """A block refuses an unknown key with a suggestion, before the key that was meant is reported as missing."""

    model_config = ConfigDict(defer_build=True)

    @classmethod
    def read(cls, tree: Any, document: Document, keys: Keys = (), ending: str = "") -> Self:
        """Read this part of a document, which stands under `keys`. Each complaint gets the `ending`."""
        try:
            return cls.model_validate(tree)
        except ValidationError as error:
            complaints = [_complaint(document, keys, each) + ending for each in error.errors()[:MOST_COMPLAINTS]]
            if (more := error.error_count() - MOST_COMPLAINTS) > 0:
                complaints.append(f"and {more} more")
            raise InputError("\n".join(complaints)) from None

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
                raise PydanticCustomError("unknown", "unknown key; {advice}", {"key": key, "advice": cls.advice(key)})
        return given

    @classmethod
    def advice(cls, key: str) -> str:
        """Say what may have been meant by an unknown key."""
        return "put a space after the colon" if ":" in key else suggestion(key, cls.known_keys())


def _complaint(document: Document, keys: Keys, details: ErrorDetails) -> str:
    keys += details["loc"]
    if details["type"] == "unknown":
        keys += (details["ctx"]["key"],)
    return document.complaint(keys, _CAUSES.get(details["type"], details["msg"].removeprefix("Value error, ")))
