"""What the page shows. Every table and figure is written to its file, but the page is kept short."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from entworm.causes import Cause, ranked
from entworm.derived.description import Topic, warnings_of
from entworm.derived.points.survey import Row, Survey
from entworm.derived.tables import Tables
from entworm.derived.topics import TOPICS
from entworm.report.figures import Catalogue, stem
from entworm.results.table import scan_warnings

FEWEST_POINTS = 3  # A figure is shown if one of its curves has so many.


@dataclass
class Section:
    """A section holds one topic's table, its χ² tests, and the names of the figures that the page shows.

    `left_out` says why the page does not show the section at all.
    """

    topic: Topic
    rows: list[Row]
    checks: list[Row]
    figures: list[str] = field(default_factory=list)
    left_out: str = ""

    @property
    def causes(self) -> dict[Cause, int]:
        """So many rows have a warning of each cause."""
        counts = Counter(cause for row in self.rows for cause in {each.cause for each in warnings_of(row)})
        return {cause: counts[cause] for cause in ranked(counts)}


def sections(tables: Tables, catalogue: Catalogue, own: Sequence[Topic] = ()) -> list[Section]:
    """Make a section for each of the job's `own` figures and fits, and then for each other table that has rows."""
    found, seen = [], set[float]()
    for topic in (*own, *(topic for topic in TOPICS if tables[topic.table])):
        checks = [row for row in tables["checks"] if row["check"] == topic.table]
        section = Section(topic, tables[topic.table], checks, left_out=plainly_broken(topic, tables[topic.table]))
        found.append(section)
        if section.left_out:
            continue
        drawings = {
            stem(name, index): drawing
            for (table, name), its in catalogue.items()
            for index, drawing in enumerate(its)
            if table == topic.table
        }
        repeated = 0
        for name, drawing in drawings.items():
            if topic in own:
                section.figures.append(name)
            elif drawing.values and drawing.values <= seen:
                repeated += 1
            elif drawing.longest >= FEWEST_POINTS and not plainly_broken(topic, drawing.rows):
                section.figures.append(name)
            seen |= drawing.values
        if drawings and repeated == len(drawings) and not checks and topic.table != "scans":
            section.left_out = "its numbers are shown above"
    return found


def plainly_broken(topic: Topic, rows: list[Row]) -> str:
    """Give a reason if most of these rows break the topic's assumptions."""
    reasons = list(filter(None, map(topic.broken, rows)))
    return reasons[0] if len(reasons) > len(rows) / 2 else ""


def warnings_by_level(survey: Survey, shown: list[Section]) -> dict[str, dict[Cause, list[str]]]:
    """List all warnings by their causes, under three headings that go from the gravest to the least."""
    asked, derived, other = (defaultdict[Cause, list[str]](list) for _ in range(3))
    for scan in survey.scans.values():
        main = {name for point in scan.points for name in scan.asked_for(point)}
        rest = {name for result in scan.results for name in result.estimates} - main
        for level, observables in ((asked, main), (other, rest)):
            for each in scan_warnings(scan, observables):
                level[each.warning.cause].append(f"{scan.name}, {each}")
    listed = {*asked, *other}
    for section in shown:
        warnings = (each for row in section.rows for each in warnings_of(row))
        # An inherited warning is listed with its point already, unless it comes from a leg and has no point.
        own = {each.text: each.cause for each in warnings if not each.origin or each.cause not in listed}
        for text, cause in own.items():
            derived[cause].append(f"{section.topic.title}: {text}")
    levels = {"On what was asked": asked, "On derived results": derived, "On other observables": other}
    return {heading: {cause: level[cause] for cause in ranked(level)} for heading, level in levels.items() if level}
