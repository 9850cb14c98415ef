"""YAML as nested dicts and lists of text, with the line of each key.

Scalars stay text because YAML's own guesses are wrong here: 2e-3 would be a word, 010 eight and a scan `no` False.
"""

import itertools
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from entworm.errors import InputError, brief
from entworm.jobs.text import UNREADABLE, plain_spaces

Keys = tuple[str | int, ...]

MOST_POINTS = 100_000
MOST_VALUES = 500_000  # They are counted with all aliases and ranges written out.
LONG = 2**15  # A text of more characters is read by libyaml, which is faster but explains less.
DEEPEST = 12
WHOLE_NUMBER_LISTS = ("space", "nt", "ell", "replicas", "charge", "at", "size", "side")
PLACES = ("sites", "center", "centre")  # A decimal comma gives these too many coordinates, which is refused anyway.
DECIMAL_COMMA = "write decimals with a point, no separator in thousands, and a space after each comma of a list"
TOO_LARGE = f"the job is too large or too deep: with aliases and ranges written out, it may have {MOST_VALUES:_} values"
_AFTER_COMMA = re.compile(r"\d+([eE][-+]?\d+)?")


class Document:
    """A document holds a job file as a tree. Its keys are in lower case, except for the names that the user chose."""

    def __init__(self, path: Path | str, text: str, numbered: bool = True) -> None:
        self.path, self._numbered = path, numbered
        self._lines: dict[Keys, int] = {}
        self._values = 0
        self.tree = self._convert(self._compose(plain_spaces(text)), (), 0)

    def complaint(self, keys: Keys, cause: str) -> str:
        """Word a message as FILE:LINE: KEY: CAUSE, with the line of the innermost of `keys` that the file has."""
        lines = [self._lines[keys[:n]] for n in range(1, len(keys) + 1) if keys[:n] in self._lines]
        place = f"{self.path}:{lines[-1]}" if lines and self._numbered else str(self.path)
        name = ".".join("N" if key == "n" else key for key in keys if isinstance(key, str))
        return brief(": ".join(filter(None, [place, name, cause])))

    def has(self, keys: Keys) -> bool:
        return keys in self._lines

    def _compose(self, text: str) -> yaml.Node:
        if len(text) > LONG and yaml.__with_libyaml__:
            with suppress(yaml.YAMLError, UnicodeError):
                self._measure(text)
                if root := yaml.compose(text, yaml.CBaseLoader):
                    return root
        try:
            root = yaml.compose(text, yaml.BaseLoader)
        except yaml.MarkedYAMLError as error:
            number = error.problem_mark.line if error.problem_mark else 0
            line = [*text.splitlines(), ""][number]
            cause = "a tab indents this line; indent with spaces" if "\t" in line else _syntax(error, line)
            raise InputError(f"{self.path}:{number + 1}: {cause}") from None
        except RecursionError:
            raise InputError(self.complaint((), TOO_LARGE)) from None
        except yaml.YAMLError:
            raise InputError(f"{self.path}: this is not a job file, which is plain text in YAML") from None
        if root is None:
            raise InputError(f"{self.path}: the job file is empty; it needs `model` and `scans`")
        return root

    def _measure(self, text: str) -> None:
        """Refuse a text that is too large or too deep before it is built into a tree."""
        count = depth = 0
        for event in yaml.parse(text, yaml.CBaseLoader):
            count += isinstance(event, yaml.NodeEvent)
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if count > MOST_VALUES or depth > DEEPEST + 1:
                raise InputError(self.complaint((), TOO_LARGE))

    def _convert(self, node: yaml.Node, keys: Keys, depth: int) -> Any:
        self._values += 1
        if self._values > MOST_VALUES or depth > DEEPEST:
            raise InputError(self.complaint(keys[:2], TOO_LARGE))
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys, depth)
        if isinstance(node, yaml.ScalarNode):
            if UNREADABLE in node.value:
                raise self._refusal(node, keys, f"{node.value!r} is in an unknown encoding; save the file as UTF-8")
            return node.value.strip()
        if next((key for key in reversed(keys) if isinstance(key, str)), "") not in WHOLE_NUMBER_LISTS + PLACES:
            for left, right in itertools.pairwise(node.value):
                self._refuse_decimal_comma(left, right, keys)
        return [self._convert(item, (*keys, index), depth + 1) for index, item in enumerate(node.value)]

    def _mapping(self, node: yaml.MappingNode, keys: Keys, depth: int) -> dict[str, Any]:
        for (_, left), (right, value) in itertools.pairwise(node.value):
            if value.value == "":
                self._refuse_decimal_comma(left, right, keys)
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value in node.value:
            if key_node.value == "<<":
                for source in reversed(value.value) if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(source, yaml.MappingNode):
                        raise self._refusal(key_node, keys, "`<<` takes an alias of a block of keys")
                    merged |= self._convert(source, keys, depth + 1)
        for key_node, value in node.value:
            key = self._convert(key_node, keys, depth + 1)
            if not isinstance(key, str):
                raise self._refusal(key_node, keys, "a key is one word, with no brackets")
            key = key if _holds_names(keys) else key.lower()
            if key in own:
                first = self._lines[(*keys, key)]
                raise self._refusal(key_node, (*keys, key), f"repeats the key of line {first}; keep one of the two")
            if key != "<<":
                self._lines[(*keys, key)] = key_node.start_mark.line + 1
                own[key] = self._convert(value, (*keys, key), depth + 1)
        self._values += _range_length(merged | own)
        return merged | own

    def _refuse_decimal_comma(self, left: yaml.Node, right: yaml.Node, keys: Keys) -> None:
        touching = right.start_mark.index == left.end_mark.index + 1
        if touching and re.fullmatch(r"[-+−]?\d+", str(left.value)) and _AFTER_COMMA.fullmatch(str(right.value)):
            raise self._refusal(left, keys, f"the comma in {left.value},{right.value} is ambiguous; {DECIMAL_COMMA}")

    def _refusal(self, node: yaml.Node, keys: Keys, cause: str) -> InputError:
        self._lines[keys] = node.start_mark.line + 1
        return InputError(self.complaint(keys, cause))


def _range_length(given: dict[str, Any]) -> int:
    """Count the values of a range of plain numbers. One that is too long by itself gets a message of its own later."""
    with suppress(KeyError, TypeError, ValueError, ArithmeticError):
        steps = int((float(given["to"]) - float(given["from"])) / float(given["step"]))
        return steps if 0 < steps < MOST_POINTS else 0
    return 0


def _holds_names(keys: Keys) -> bool:
    """Tell whether the keys of the mapping at this place are names that the user chose."""
    if len(keys) == 3:
        return keys[2] in (("for",) if keys[0] == "scans" else ("where", "then"))
    return keys in (("scans",), ("fits",), ("figures",), ("where",), ("then",))


def with_value(text: str, key: str, value: str) -> str:
    """Give the text of a valid document with this key set at its top level. Comments are lost."""
    root = yaml.compose(plain_spaces(text), yaml.BaseLoader)
    assert root
    pair = tuple(yaml.ScalarNode(yaml.resolver.BaseResolver.DEFAULT_SCALAR_TAG, word) for word in (key, value))
    root.value = [pair, *(entry for entry in root.value if entry[0].value.strip().lower() != key)]
    return yaml.serialize(root, Dumper=yaml.BaseDumper, allow_unicode=True, width=120)


def _syntax(error: yaml.MarkedYAMLError, line: str) -> str:
    opened = f" ({error.context} from line {error.context_mark.line + 1})" if error.context_mark else ""
    return (
        f"{error.problem}{opened} at {line.strip()[:80]!r}; check indentation, brackets and the space after each colon"
    )
