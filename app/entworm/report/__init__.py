"""Tables, figures and the HTML page."""

from pathlib import Path


def report(directory: str | Path) -> Path:
    """Write tables/, figures/ and report.html beside the results in `directory`, and return the page's path."""
    # Imported late, because every compute rank imports this package for the table that it prints.
    from entworm.derived.tables import write_tables
    from entworm.report.figures import draw_figures
    from entworm.report.page import write_page
    from entworm.results.results import load_results

    directory = Path(directory)
    results = load_results(directory)
    write_tables(results, directory / "tables")
    figures = draw_figures(directory / "tables", directory / "figures")
    return write_page(results, figures, directory)
