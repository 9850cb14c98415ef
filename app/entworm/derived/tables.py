"""From results to the derived tables, and from those to their files and back."""

from pathlib import Path

from entworm import storage
from entworm.causes import WarningText, as_warnings
from entworm.derived.description import Topic
from entworm.derived.points.survey import Row, Rows, Survey
from entworm.derived.rows import alike, setting
from entworm.derived.sheets import read_sheet, sheet_text, with_estimates
from entworm.derived.thermal.finite_size import as_measured, judged
from entworm.derived.topics import TOPICS
from entworm.results.results import Results
from entworm.statistics.covariance import chi_squared
from entworm.statistics.estimate import Estimate

Tables = dict[str, list[Row]]


def derive(survey: Survey) -> Tables:
    """Give the rows of every table, with all their warnings. The table `checks` has the χ² of the others."""
    tables = {
        topic.table: [
            {name: judged(cell) if isinstance(cell, Estimate) else cell for name, cell in row.items()}
            for row in topic.rows(survey)
        ]
        for topic in TOPICS
    }
    return tables | {"checks": [check for topic in TOPICS for check in checks(topic, tables[topic.table])]}


def checks(topic: Topic, rows: list[Row]) -> Rows:
    """Test that the column `difference` vanishes, with one χ² for each series of rows and each regime of ξ/ℓ."""
    for run in alike((row for row in rows if "difference" in row), topic.checked_over, also=["regime"]):
        differences = [as_measured(row["difference"]) for row in run]
        chi2, dof, p = chi_squared(differences)
        if dof:
            where = setting(run[0], topic.checked_over) | {"regime": run[0].get("regime", "")}
            warnings = as_warnings(*(warning for difference in differences for warning in difference.warnings))
            warning = WarningText.of("; ".join(warnings), warnings)
            yield {"check": topic.table, **where, "chi2": chi2, "dof": dof, "p_value": p, "warning": warning}


def table_files(tables: Tables) -> dict[str, bytes]:
    """Give the name and the content of the file of each table that has rows."""
    always = {topic.table: topic.always for topic in TOPICS}
    return {f"{name}.csv": sheet_text(rows, always.get(name, ())) for name, rows in tables.items() if rows}


def write_tables(results: Results, directory: Path) -> Tables:
    """Write a CSV file for each table that the results allow, remove those that they do not, and return the rows."""
    tables = derive(Survey(results.rows, results.labels))
    directory.mkdir(parents=True, exist_ok=True)
    files = {directory / name: content for name, content in table_files(tables).items()}
    storage.replace_all(files, earlier=[directory / f"{name}.csv" for name in tables])
    return tables


def read_tables(directory: Path) -> Tables:
    """Read the tables of a folder that has no results, so that their figures can be drawn again."""
    return {topic.table: list(map(with_estimates, read_sheet(directory / f"{topic.table}.csv"))) for topic in TOPICS}
