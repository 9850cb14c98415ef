"""report.html, which is one file that needs no other. Its templates escape all text by themselves."""

import base64
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from entworm.causes import CAUSES, Cause, ranked
from entworm.derived.description import Topic, warnings_of
from entworm.derived.fits.result import LEAST_P
from entworm.derived.points.survey import Row, Survey
from entworm.derived.rows import columns, setting
from entworm.derived.topics import TOPICS
from entworm.report.contents import Section, warnings_by_level
from entworm.report.diagnostics import diagnostics
from entworm.results.results import Results
from entworm.statistics.estimate import Estimate


def page(
    name: str,
    results: Results,
    survey: Survey,
    sections: list[Section],
    pictures: Mapping[str, bytes],
    written: Sequence[str] = (),
) -> str:
    """Give the page of the folder with this name. `pictures` has the content of each figure's file.

    The page lists the files that were `written` with it, so that the next report can remove those that are outdated.
    """
    shown = [section for section in sections if not section.left_out]
    present = {section.topic.table for section in sections}
    return TEMPLATES.get_template("page.html").render(
        name=name,
        points=list(survey.results.values()),
        hours=sum(result.cpu_seconds + result.preparation_seconds for result in survey.chains) / 3600,
        own=[section for section in shown if section.topic not in TOPICS],
        asked=next((section for section in shown if section.topic.table == "scans"), None),
        derived=[section for section in shown if section.topic in TOPICS and section.topic.table != "scans"],
        left_out=[section for section in sections if section.left_out],
        missing=missing_section([topic for topic in TOPICS if topic.table not in present], survey),
        warnings=warnings_by_level(survey, shown),
        diagnostics=[table for scan in results.scans.values() for table in diagnostics(scan)],
        provenance=results.provenance,
        pictures=pictures,
        written=written,
        least_p=LEAST_P,
    )


def written_with(page: Path) -> list[str]:
    """Read back which files an earlier page was written with."""
    head = ""
    with suppress(OSError), page.open(encoding="utf-8", errors="replace") as file:
        head = next((line for line in islice(file, 10) if 'name="entworm-files"' in line), "")
    return re.findall(r"(?:figures|tables)/[\w-]+\.(?:pdf|png|csv)", head)


def missing_section(absent: list[Topic], survey: Survey) -> Markup:
    """Say which runs the job lacks for what it has begun, and which of the `absent` tables its model could give."""
    begun = [(topic, needs) for topic in TOPICS if (needs := topic.lacks(survey))]
    further = [topic for topic in absent if any(map(topic.suits, survey.results))]
    return Markup(TEMPLATES.get_template("missing.html").render(begun=begun, further=further))


def prose(words: str) -> Markup:
    """Set `this` as code."""
    return Markup(re.sub("`(.*?)`", r"<code>\1</code>", str(escape(words))))


def anchor(cause: Cause) -> str:
    """A case with a remedy of its own gets a place of its own on the page."""
    return f"warning-{cause.code}" + ("" if cause in CAUSES else "-" + re.sub(r"\W+", "-", cause.title))


def cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    if not isinstance(value, Estimate):
        return f"{value:.7g}"
    text = str(value) if value.error else f"{value.value:.4g}"
    return f"{text} [{value.systematic:.1e}]" if value.systematic else text


def shared(rows: list[Row]) -> Row:
    """Give the parameters that all rows have in common, and their scan if they have one."""
    first = setting(rows[0]) | {name: rows[0][name] for name in ("scan", "regime") if name in rows[0]}
    return {name: value for name, value in first.items() if all(row.get(name) == value for row in rows)}


def own(row: Row, common: Row) -> Row:
    """Give the parameters that tell a χ² test from the others of its table."""
    cells = setting(row) | {"regime": row["regime"]}
    return {name: value for name, value in cells.items() if name not in common and value != ""}


TEMPLATES = Environment(
    loader=PackageLoader("entworm.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.filters |= {"prose": prose, "cell": cell, "columns": columns, "shared": shared, "own": own}
TEMPLATES.filters["causes"] = lambda row: ranked(each.cause for each in warnings_of(row))
TEMPLATES.filters["anchor"] = anchor
TEMPLATES.filters["base64"] = lambda content: base64.b64encode(content).decode()
