"""A report replaces the one before it as a whole, or not at all."""

from pathlib import Path

import matplotlib

from entworm import storage
from entworm.derived.points.survey import Survey
from entworm.derived.tables import derive, table_files
from entworm.report.contents import sections
from entworm.report.figures import catalogue, figure_files, name_of
from entworm.report.page import page
from entworm.report.style import RC
from entworm.results.results import Results


def publish(results: Results, directory: Path) -> Path:
    """Write the tables, the figures and the page. Files that no report writes are left alone."""
    survey = Survey(results.rows)
    tables = derive(survey)
    drawings, pictures = catalogue(tables), dict[str, bytes]()
    with matplotlib.rc_context(RC):
        for (_, name), its in drawings.items():
            pictures |= figure_files(name, (each.draw() for each in its))
    text = page(directory.resolve().name, results, survey, sections(tables, drawings), pictures)

    files = {directory / "report.html": text.encode(errors="replace")}
    files |= {directory / "tables" / name: content for name, content in table_files(tables).items()}
    files |= {directory / "figures" / name: content for name, content in pictures.items()}
    for folder in ("tables", "figures"):
        (directory / folder).mkdir(exist_ok=True)
    names = {name for _, name in drawings}
    earlier = [path for path in (directory / "figures").iterdir() if name_of(path) in names]
    storage.replace_all(files, earlier + [directory / "tables" / f"{name}.csv" for name in tables])
    return directory / "report.html"
