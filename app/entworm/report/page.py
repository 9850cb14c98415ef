"""report.html: one file that needs no other."""

from collections import Counter
from collections.abc import Iterator
from html import escape
from importlib.resources import files
from itertools import groupby
from pathlib import Path

from entworm import storage
from entworm.derived.description import Topic
from entworm.derived.points.survey import Row, Survey
from entworm.derived.sheets import as_shown
from entworm.derived.tables import derive
from entworm.derived.topics import TOPICS
from entworm.physics.parts import parts
from entworm.physics.point import REGIONS
from entworm.report import doubts
from entworm.report.diagnostics import diagnostics, part_diagnostics
from entworm.report.markup import folded, grid, note, picture, prose, sheet
from entworm.report.missing import missing_section
from entworm.report.verdicts import verdicts
from entworm.results.point_result import PointResult
from entworm.results.results import Results
from entworm.results.table import describe

MOST_ROWS = 600  # longer tables are only named
FEW_ROWS = 10  # a table without a figure is unfolded if it has no more
LEGEND = (
    "0.3126(24) has the statistical error 0.0024, and [1.0e-04] after it is a systematic error. In figures, pale bars "
    "and bands include the systematic error, and hollow points and dotted lines have a warning."
)


def is_warned(result: PointResult) -> bool:
    return not result.estimates or any(estimate.warning for estimate in result.estimates.values())


def topic_section(topic: Topic, figures: list[Path], rows: list[Row], checks: list[Row]) -> Iterator[str]:
    yield f'<h2 id="{topic.table}">{topic.title}</h2><p>{prose(topic.about)}</p>'
    yield from (picture(path, topic.title) for path in figures)
    yield from verdicts(topic, [row for row in checks if row["check"] == topic.table])
    yield doubts.beside_figures(rows)
    name = f"tables/{topic.table}.csv: {len(rows)} rows, {sum(map(bool, map(doubts.causes, rows)))} with warnings"
    if topic.table == "scans":
        for scan, group in groupby(rows, lambda row: row["scan"]):
            own = [{key: value for key, value in row.items() if key != "scan"} for row in group]
            body = sheet(own, doubts.causes) if len(own) <= MOST_ROWS else note(name)
            yield folded(f"The numbers of {scan}", body, is_open=len(own) == 1)
    elif len(rows) <= MOST_ROWS:
        yield folded(name, sheet(rows, doubts.causes), is_open=not figures and len(rows) <= FEW_ROWS)
    else:
        yield note(name)


def headline(survey: Survey, tables: dict[str, list[Row]]) -> str:
    points = survey.results.values()
    chains = [*(result for result in points if not result.point.is_sum), *survey.parts.values()]  # shared legs once
    hours = sum(result.cpu_seconds + result.preparation_seconds for result in chains) / 3600
    asked, waiting = tables["scans"], sum(not result.estimates for result in points)
    doubtful = sum("warning" in row for row in asked)
    derived = sum(any(map(doubts.causes, rows)) for name, rows in tables.items() if name != "scans")
    sentences = [
        f"{len(points)} points, {hours:.2g} core-hours.",
        f"{waiting} of them have not been measured yet." * bool(waiting),
        f"{doubtful or 'None'} of the {len(asked)} main results {'has' if doubtful < 2 else 'have'} a warning.",
        f"Derived tables with warnings: {derived}." * bool(derived),
        '<a href="#warnings">All warnings, and what to do.</a>' * (bool(derived) or any(map(is_warned, points))),
    ]
    return f"<p>{' '.join(filter(None, sentences))}</p>"


def diagnostics_section(results: Results) -> Iterator[str]:
    yield '<h2 id="diagnostics">Diagnostics</h2>'
    yield "<p>The bins' error should level off near the quoted one (line), and every boundary state be visited.</p>"
    for scan in dict.fromkeys(scan for scan, _ in results.rows):
        found = [result for name, result in results.rows if name == scan]
        heading, varying = describe(scan, [result.point for result in found])
        lines = [where | diagnostics(result) for where, result in zip(varying, found, strict=True)]
        yield folded(f"{heading} ({len(found)} points, {sum(map(is_warned, found))} with warnings)", grid(lines))
        if lines := list(part_lines(found, varying)):
            yield folded(f"{scan}: its {len(lines)} parts, each moved to a standard position", grid(lines))


def part_lines(found: list[PointResult], varying: list[dict[str, str]]) -> Iterator[dict[str, str]]:
    """Each part of a scan's entropies once, even one that has not begun."""
    users = Counter(part for result in found if result.point.is_sum for part in parts(result.point))
    for result, where in zip(found, varying, strict=True):
        couplings = {name: cell for name, cell in where.items() if name not in (*REGIONS, "glue", "resolve")}
        for part in parts(result.point):
            if count := users.pop(part, 0):
                waiting = PointResult(part, notes=["no measurements yet"])
                yield couplings | part_diagnostics(result.parts.get(part, waiting), count)


def write_page(
    results: Results, figures: dict[str, list[Path]], directory: Path, derived: dict[str, list[Row]] | None = None
) -> Path:
    """`derived` holds the tables of these results, if they have been made already."""
    survey = Survey(results.rows)
    tables = {name: list(map(as_shown, rows)) for name, rows in (derived or derive(survey)).items()}
    checks = tables.pop("checks")
    present = [topic for topic in TOPICS if tables[topic.table]]
    title = f"entworm report: {escape(directory.resolve().name)}"
    links = {topic.table: topic.title for topic in present if topic.table != "scans"}
    links |= {"warnings": "Warnings", "missing": "What is missing", "diagnostics": "Diagnostics"}
    sections = {
        t.table: "\n".join(topic_section(t, figures.get(t.table, []), tables[t.table], checks)) for t in present
    }
    provenance = [
        {"name": escape(name), "value": f"<pre>{escape(str(value))}</pre>"}
        for name, value in results.provenance.items()
    ]
    pieces = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{title}</title>',
        f"<style>{files('entworm.report').joinpath('page.css').read_text('utf-8')}</style></head><body><h1>{title}</h1>",
        headline(survey, tables),
        sections.pop("scans", ""),
        note(LEGEND),
        "<nav>" + "".join(f'<a href="#{anchor}">{words}</a>' for anchor, words in links.items()) + "</nav>",
        *sections.values(),
        *doubts.section(doubts.collected(survey, tables)),
        *missing_section([topic for topic in TOPICS if topic not in present], survey),
        *diagnostics_section(results),
        "<h2>Provenance</h2>" + folded("How these results were made", grid(provenance)),
        "</body></html>\n",
    ]
    storage.replace(directory / "report.html", "\n".join(pieces).encode(errors="replace"))
    return directory / "report.html"
