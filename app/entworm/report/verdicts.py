"""What each χ² of the report says, in words."""

from collections.abc import Iterator
from html import escape

from entworm.derived.description import Topic
from entworm.derived.points.survey import Row
from entworm.derived.sheets import setting
from entworm.report.markup import cell, prose

LEAST_P = 0.01


def verdicts(topic: Topic, checks: list[Row]) -> Iterator[str]:
    """A line for each of the table's rows in checks.csv."""
    for row in checks:
        own = setting(row) | {"regime": row.get("regime", "")}
        where = [f"{name} {cell(own, name)}" for name in own if any(each.get(name, "") != own[name] for each in checks)]
        passes = row["p_value"] >= LEAST_P
        words = "Passes" if passes else "Does not pass"
        numbers = f"χ² = {row['chi2']:.3g} for {row['dof']:.0f} degrees of freedom, p = {row['p_value']:.2g}."
        after = "" if passes else topic.failure
        after += " It rests on values that have a warning." * ("warning" in row)
        at = f" at {', '.join(where)}" if where else ""
        style = "passes" if passes else "warning"
        yield f'<p class="{style}"><strong>{escape(words)}</strong>{at}: {numbers} {prose(after)}</p>'
