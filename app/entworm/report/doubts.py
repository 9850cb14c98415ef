"""The report's warnings: grouped by their cause, whole, and ranked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from html import escape

from entworm.causes import Cause, EstimateWarning, as_warnings
from entworm.derived.points.survey import Row, Survey
from entworm.derived.topics import TOPICS
from entworm.derived.topics.asked import asked_for, by_scan
from entworm.report.markup import folded, prose
from entworm.results.table import doubts

MOST_LINES = 6  # a longer list is folded
LEVELS = ("On what was asked", "On derived results", "On other observables")
Lines = dict[Cause, list[str]]


def warnings_of(row: Row) -> tuple[EstimateWarning, ...]:
    return as_warnings(row.get("warning"), row.get("fit_warning"))


def ranked(causes: Iterable[Cause]) -> list[Cause]:
    return sorted(set(causes), key=lambda cause: (cause.rank, cause.code))


def link(cause: Cause) -> str:
    return f'<a href="#warning-{escape(cause.code)}">{escape(cause.title)}</a>'


def causes(row: Row) -> str:
    """For a table's cell. Each leads to the whole text."""
    own, of_fit = (
        ", ".join(map(link, ranked(warning.cause for warning in as_warnings(row.get(name)))))
        for name in ("warning", "fit_warning")
    )
    return "; ".join(filter(None, [own, of_fit and f"of the fit only: {of_fit}"]))


def beside_figures(rows: list[Row]) -> str:
    """Why some of a table's points are hollow."""
    found = [{warning.cause for warning in warnings_of(row)} for row in rows]
    return "".join(
        f'<p class="warning">{link(each)}, in {sum(each in its for its in found)} of {len(rows)} rows. '
        f"{prose(each.advice)}</p>"
        for each in ranked(set().union(*found))
    )


def collected(survey: Survey, tables: dict[str, list[Row]]) -> list[Lines]:
    """For each of the LEVELS."""
    main, derived, other = levels = [defaultdict[Cause, list[str]](list) for _ in LEVELS]
    for scan, results in by_scan(survey.rows).items():
        points = [result.point for result in results]
        asked = {name for point in points for name in asked_for(point, points)}
        for text, names, where in doubts(results):
            for level, chosen in ((main, asked.intersection(names)), (other, set(names) - asked)):
                if chosen:
                    level[text.cause].append(
                        f"{scan}, {where}: {', '.join(filter(chosen.__contains__, names))}: {text}"
                    )
    listed = {*main, *other}
    for topic in TOPICS:
        found = (each for row in tables[topic.table] for each in warnings_of(row))
        # A leg may have a reason that no point has, and every cause needs its entry.
        own = {each.text: each.cause for each in found if not each.origin or each.cause not in listed}
        for words, cause in own.items():
            derived[cause].append(f"{topic.title}: {words}")
    return list(levels)


def section(levels: list[Lines]) -> Iterator[str]:
    yield '<h2 id="warnings">Warnings</h2>'
    if not any(levels):
        yield "<p>None.</p>"
    seen = set()
    for heading, level in zip(LEVELS, levels, strict=True):
        if level:
            yield f"<h3>{heading}</h3>"
        for each in ranked(level):
            anchor = "" if each in seen else f' id="warning-{escape(each.code)}"'
            seen.add(each)
            yield f"<p{anchor}><strong>{escape(each.title)}.</strong> {prose(each.advice)}</p>"
            items = _listed(level[each])
            yield items if len(level[each]) <= MOST_LINES else folded(f"{len(level[each])} cases", items)


def _listed(lines: Iterable[str]) -> str:
    return '<ul class="note">' + "".join(f"<li>{escape(line)}</li>" for line in lines) + "</ul>"
