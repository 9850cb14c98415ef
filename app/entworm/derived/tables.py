"""From results to the derived tables."""

from collections.abc import Iterator
from pathlib import Path

from entworm.derived.points.survey import Row, Survey
from entworm.derived.sheets import alike, setting, summary, write_sheet
from entworm.derived.thermal.finite_size import as_measured, judged
from entworm.derived.topics import TOPICS, Topic
from entworm.results.results import Results
from entworm.statistics.covariance import chi_squared
from entworm.statistics.estimate import Estimate


def checks(topic: Topic, rows: list[Row]) -> Iterator[Row]:
    """One χ² for each run of the table's `difference`, split where ξ/ℓ crosses its limit."""
    for run in alike((row for row in rows if "difference" in row), topic.checked_over, also=["regime"]):
        differences = [as_measured(row["difference"]) for row in run]
        chi2, dof, p = chi_squared(differences)
        if dof:
            where = setting(run[0], topic.checked_over) | {"regime": run[0].get("regime", "")}
            warning = summary([warning for difference in differences for warning in difference.warnings])
            yield {"check": topic.table, **where, "chi2": chi2, "dof": dof, "p_value": p, "warning": warning}


def derive(survey: Survey) -> dict[str, list[Row]]:
    """The rows of every table, with all their warnings."""
    tables = {
        topic.table: [
            {name: judged(cell) if isinstance(cell, Estimate) else cell for name, cell in row.items()}
            for row in topic.rows(survey)
        ]
        for topic in TOPICS
    }
    return tables | {"checks": [check for topic in TOPICS for check in checks(topic, tables[topic.table])]}


def write_tables(results: Results, directory: Path) -> dict[str, list[Row]]:
    """Write a CSV file for each table that the results allow, remove those that they do not, and return the rows."""
    tables = derive(Survey(results.rows))
    directory.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        if rows:
            write_sheet(directory / f"{name}.csv", rows)
        else:
            (directory / f"{name}.csv").unlink(missing_ok=True)
    return tables
