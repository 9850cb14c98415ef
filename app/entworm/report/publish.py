"""A report replaces the one before it as a whole, or not at all."""

import tempfile
from pathlib import Path

from entworm import storage
from entworm.derived.tables import write_tables
from entworm.derived.topics import TOPICS
from entworm.report.figures import draw_figures, is_figure
from entworm.report.page import write_page
from entworm.results.results import Results

TABLES = {f"{name}.csv" for name in ("checks", *(topic.table for topic in TOPICS))}


def publish(results: Results, directory: Path) -> Path:
    """Files that no report writes are left alone."""
    files = _drafted(results, directory)
    tables, figures = directory / "tables", directory / "figures"
    for folder in (tables, figures):
        folder.mkdir(exist_ok=True)
    storage.replace_all(files)
    ours = {path for path in tables.iterdir() if path.name in TABLES} | set(filter(is_figure, figures.iterdir()))
    for outdated in ours - files.keys():
        outdated.unlink(missing_ok=True)
    return directory / "report.html"


def _drafted(results: Results, directory: Path) -> dict[Path, bytes]:
    """The figures are drawn from the tables' files, so all is first written aside."""
    with tempfile.TemporaryDirectory(storage.PARTIAL, ".report.", directory) as aside:
        draft = Path(aside, directory.resolve().name)  # the page is named after its folder
        try:
            tables = write_tables(results, draft / "tables")
            write_page(results, draw_figures(draft / "tables", draft / "figures"), draft, tables)
        except OSError as error:
            if not error.filename:
                raise
            raise OSError(
                error.errno, error.strerror, str(error.filename).replace(str(draft), str(directory))
            ) from None
        return {directory / path.relative_to(draft): path.read_bytes() for path in draft.rglob("*.*") if path.is_file()}
