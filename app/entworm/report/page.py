"""report.html: one file that needs no other."""

from collections import Counter
from collections.abc import Iterator
from html import escape
from importlib.resources import files
from pathlib import Path

from entworm import storage
from entworm.derived.sheets import read_sheet
from entworm.derived.survey import Survey
from entworm.derived.topics import TOPICS, Topic
from entworm.physics.parts import parts
from entworm.physics.point import REGIONS
from entworm.report.diagnostics import diagnostics, part_diagnostics
from entworm.report.markup import folded, grid, note, picture, sheet
from entworm.results.point_result import PointResult
from entworm.results.results import Results
from entworm.results.table import describe

MOST_ROWS = 600  # longer tables are only named
LEGEND = (
    "0.3126(24) has the statistical error 0.0024, and [1.0e-04] after it is a systematic error. In figures, pale bars "
    "and bands include the systematic error, and hollow points rest on an estimate that has a warning."
)


def is_warned(result: PointResult) -> bool:
    return not result.estimates or any(estimate.warning for estimate in result.estimates.values())


def topic_section(topic: Topic, figures: list[Path], tables: Path) -> Iterator[str]:
    rows = read_sheet(tables / f"{topic.table}.csv")
    yield f'<h2 id="{topic.table}">{topic.title}</h2><p>{escape(topic.about)}</p>'
    yield from (picture(path, topic.title) for path in figures)
    if checks := [row for row in read_sheet(tables / "checks.csv") if row.pop("check") == topic.table]:
        yield "<h3>χ² of the differences</h3>" + sheet(checks)
    name = f"tables/{topic.table}.csv: {len(rows)} rows, {sum('warning' in row for row in rows)} with warnings"
    yield folded(name, sheet(rows)) if len(rows) <= MOST_ROWS else note(name)


def missing_section(absent: list[Topic], survey: Survey) -> Iterator[str]:
    lines = [
        {"result": topic.title, "needs": "<br>".join(map(escape, needs))}
        for topic in TOPICS
        if (needs := [*([topic.needs] if topic in absent else []), *dict.fromkeys(topic.lacks(survey))])
    ]
    yield '<h2 id="missing">What is missing</h2>'
    yield grid(lines) if lines else "<p>Nothing: the data allow every part of the report.</p>"


def diagnostics_section(results: Results) -> Iterator[str]:
    yield '<h2 id="diagnostics">Diagnostics</h2>'
    yield "<p>The error should level off by the bin length in use (ring), and every boundary state be visited.</p>"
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


def write_page(results: Results, figures: dict[str, list[Path]], directory: Path) -> Path:
    survey, tables = Survey(results.rows), directory / "tables"
    present = [topic for topic in TOPICS if (tables / f"{topic.table}.csv").exists()]
    points = survey.results.values()
    chains = [*(result for result in points if not result.point.is_sum), *survey.parts.values()]  # shared legs once
    hours = sum(result.cpu_seconds + result.preparation_seconds for result in chains) / 3600
    title = f"entworm report: {escape(directory.resolve().name)}"
    links = {topic.table: topic.title for topic in present} | {
        "missing": "What is missing",
        "diagnostics": "Diagnostics",
    }
    provenance = [
        {"name": escape(name), "value": f"<pre>{escape(str(value))}</pre>"}
        for name, value in results.provenance.items()
    ]
    pieces = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{title}</title>',
        f"<style>{files('entworm.report').joinpath('page.css').read_text('utf-8')}</style></head><body><h1>{title}</h1>",
        f"<p>{len(points)} points, {sum(map(is_warned, points))} with warnings, {hours:.3g} core-hours.</p>",
        note(LEGEND),
        "<nav>" + "".join(f'<a href="#{anchor}">{words}</a>' for anchor, words in links.items()) + "</nav>",
        *(part for topic in present for part in topic_section(topic, figures.get(topic.table, []), tables)),
        *missing_section([topic for topic in TOPICS if topic not in present], survey),
        *diagnostics_section(results),
        "<h2>Provenance</h2>" + folded("How these results were made", grid(provenance)),
        "</body></html>\n",
    ]
    storage.replace(directory / "report.html", "\n".join(pieces).encode(errors="replace"))
    return directory / "report.html"
