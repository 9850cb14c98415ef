"""The report's warnings: grouped by their cause, whole, and ranked."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from html import escape

from entworm.derived.points.survey import Row, Survey
from entworm.derived.topics import TOPICS
from entworm.derived.topics.asked import asked_for, by_scan
from entworm.report.markup import folded, prose
from entworm.results.remedies import Remedy, rank, remedy
from entworm.results.table import doubts

INHERITED = re.compile(r"\S+ at κ=.*?: (.*)")  # see `survey.measured`
COUNTED = re.compile(r"and \d+ more")  # of causes that the cell names: see `sheets.summary`
MOST_LINES = 6  # a longer list is folded
LEVELS = ("On what was asked", "On derived results", "On other observables")
Lines = dict[Remedy, list[str]]


def texts(row: Row) -> Iterator[tuple[str, bool]]:
    """Each reason to doubt a row, and whether it comes from an estimate that the row rests on."""
    for cell in (row.get("warning", ""), row.get("fit_warning", "")):
        for text in filter(None, cell.split(" | ")):
            if inherited := INHERITED.fullmatch(text):
                yield from ((reason, True) for reason in inherited[1].split("; "))
            elif not COUNTED.fullmatch(text):
                yield text, False


def link(found: Remedy) -> str:
    return f'<a href="#warning-{rank(found)}">{escape(found.cause)}</a>'


def causes(row: Row) -> str:
    """For a table's cell. Each leads to the whole text."""
    own, of_fit = (
        ", ".join(map(link, sorted({remedy(text) for text, _ in texts({name: row.get(name, "")})}, key=rank)))
        for name in ("warning", "fit_warning")
    )
    return "; ".join(filter(None, [own, of_fit and f"of the fit only: {of_fit}"]))


def beside_figures(rows: list[Row]) -> str:
    """Why some of a table's points are hollow."""
    found = [{remedy(text) for text, _ in texts(row)} for row in rows]
    return "".join(
        f'<p class="warning">{link(each)}, in {sum(each in its for its in found)} of {len(rows)} rows. '
        f"{prose(each.advice)}</p>"
        for each in sorted(set().union(*found), key=rank)
    )


def collected(survey: Survey, tables: dict[str, list[Row]]) -> list[Lines]:
    """For each of the LEVELS."""
    main, derived, other = levels = [defaultdict[Remedy, list[str]](list) for _ in LEVELS]
    for scan, results in by_scan(survey.rows).items():
        points = [result.point for result in results]
        asked = {name for point in points for name in asked_for(point, points)}
        for text, names, where in doubts(results):
            for level, chosen in ((main, asked.intersection(names)), (other, set(names) - asked)):
                if chosen:
                    level[remedy(text)].append(
                        f"{scan}, {where}: {', '.join(filter(chosen.__contains__, names))}: {text}"
                    )
    listed = {*main, *other}
    for topic in TOPICS:
        found = (each for row in tables[topic.table] for each in texts(row))
        # A leg may have a reason that no point has, and every cause needs its entry.
        own = (text for text, inherited in found if not inherited or remedy(text) not in listed)
        for text in dict.fromkeys(own):
            derived[remedy(text)].append(f"{topic.title}: {text}")
    return list(levels)


def section(levels: list[Lines]) -> Iterator[str]:
    yield '<h2 id="warnings">Warnings</h2>'
    if not any(levels):
        yield "<p>None.</p>"
    seen = set()
    for heading, level in zip(LEVELS, levels, strict=True):
        if level:
            yield f"<h3>{heading}</h3>"
        for each in sorted(level, key=rank):
            anchor = "" if each in seen else f' id="warning-{rank(each)}"'
            seen.add(each)
            yield f"<p{anchor}><strong>{escape(each.cause)}.</strong> {prose(each.advice)}</p>"
            items = _listed(level[each])
            yield items if len(level[each]) <= MOST_LINES else folded(f"{len(level[each])} cases", items)


def _listed(lines: Iterable[str]) -> str:
    return '<ul class="note">' + "".join(f"<li>{escape(line)}</li>" for line in lines) + "</ul>"
