"""Results as a notebook shows them."""

from collections.abc import Mapping, Sequence
from html import escape


def grid(caption: str, lines: Sequence[Mapping[str, str]], remarks: Sequence[str]) -> str:
    names = list(dict.fromkeys(name for line in lines for name in line))
    head = _row("th", names)
    body = "".join(_row("td", [line.get(name, "-") for name in names]) for line in lines)
    notes = "".join(f"<li>{escape(remark)}</li>" for remark in remarks)
    table = f"<p><b>{escape(caption)}</b></p><table><thead>{head}</thead><tbody>{body}</tbody></table>"
    return table + (notes and f"<ul>{notes}</ul>")


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
