"""Tables, figures and the HTML page."""

from pathlib import Path

from entworm import paths
from entworm.paths import PathLike


def report(directory: PathLike, out: PathLike | None = None) -> Path:
    """Write tables/, figures/ and report.html beside the results, or else into `out`; return the page's path."""
    # Imported late, so that the package's small modules load without the plotting library.
    from entworm.derived.tables import write_tables
    from entworm.folder.history import History
    from entworm.report.figures import draw_figures
    from entworm.report.page import write_page
    from entworm.results.results import load_results

    source, directory = paths.anchored(directory), paths.anchored(directory if out is None else out)
    results = load_results(source)
    if directory.resolve() != source.resolve():
        History(directory).create_for_results()
    paths.make_folder(directory, str(directory))
    write_tables(results, directory / "tables")
    figures = draw_figures(directory / "tables", directory / "figures")
    return write_page(results, figures, directory)
