"""A job file's bytes as text, however an editor saved them."""

import json
import re
from pathlib import Path

from entworm.errors import InputError

MOST_BYTES = 4 * 2**20
UNREADABLE = "\ufffd"  # It stands for bytes of an unknown code page, which are harmless in a comment.


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read the job file: {error.strerror}") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{path}: a job file may have {MOST_BYTES // 2**20} MiB at most; lists and ranges shorten it")
    # JSON and YAML tell UTF-8, -16 and -32 apart by the same rule.
    text = content.decode(json.detect_encoding(content), errors="replace")
    return re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a")


def plain_spaces(text: str) -> str:
    """Remove the invisible characters that pasting brings along. Tabs that indent stay: their width is unknown."""
    text = re.sub("[\u200b\ufeff]", "", re.sub("[\u00a0\u2009\u202f]", " ", text))
    return re.sub(r"(?m)^( *\t[ \t]*(?=[^\s#]))|\t", lambda match: match[1] or " ", text)
