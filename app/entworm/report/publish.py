"""A report replaces the one before it as a whole, or not at all."""

from pathlib import Path

from entworm import storage
from entworm.console import say
from entworm.derived.points.survey import Row, Survey
from entworm.derived.questions.answers import answers, asked_in
from entworm.derived.tables import derive, table_files
from entworm.report.contents import sections
from entworm.report.figures import catalogue, figure_files, name_of
from entworm.report.page import cell, page, written_with
from entworm.report.settings import styled
from entworm.results.results import Results
from entworm.results.table import aligned


def publish(results: Results, directory: Path) -> Path:
    """Write the tables, the figures and the page. Files that no report writes are left alone."""
    survey = Survey(results.rows, results.labels)
    tables = derive(survey)
    own = list(answers(asked_in(results), survey, tables))
    tables |= {answer.topic.table: answer.rows for answer in own}
    drawings, pictures = catalogue(tables, own), dict[str, bytes]()
    with styled():
        for (_, name), its in drawings.items():
            pictures |= figure_files(name, (each.draw() for each in its))

    files = {f"tables/{name}": content for name, content in table_files(tables).items()}
    files |= {f"figures/{name}": content for name, content in pictures.items()}
    shown = sections(tables, drawings, [answer.topic for answer in own])
    text = page(directory.resolve().name, results, survey, shown, pictures, list(files))
    files["report.html"] = text.encode(errors="replace")

    for folder in ("tables", "figures"):
        (directory / folder).mkdir(exist_ok=True)
    names = {name for _, name in drawings}
    earlier = [path for path in (directory / "figures").iterdir() if name_of(path) in names]
    earlier += [directory / "tables" / f"{name}.csv" for name in tables]
    earlier += [directory / name for name in written_with(directory / "report.html")]
    storage.replace_all({directory / name: content for name, content in files.items()}, earlier)
    for answer in own:
        if answer.topic.table.startswith("fit_") and answer.rows:
            say(answer.topic.title, *aligned(list(map(_printed, answer.rows))), "")
    return directory / "report.html"


def _printed(fit: Row) -> dict[str, str]:
    """The page has the warnings in full, so the terminal names only their kinds."""
    cells = {name: f"{x:.3g}" if name in ("chi2", "p_value") else cell(x) for name, x in fit.items()}
    return cells | {"warning": "; ".join(dict.fromkeys(each.cause.title for each in fit["warning"].warnings))}
