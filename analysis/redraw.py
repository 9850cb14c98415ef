"""Redraw the study's figures, and requote its numbers in README.md, from the tables in this folder.

Given the output folder of jobs/laptop.yaml or jobs/paper.yaml, first replace the tables with that run's.
"""

import argparse
import re
import shutil
from pathlib import Path

from claims import claims

from entworm import load_results
from entworm.derived.sheets import write_sheet
from entworm.derived.tables import write_tables
from entworm.report.figures import draw_figures

HERE = Path(__file__).parent


def import_run(run: Path, tables: Path) -> None:
    results = load_results(run)
    write_tables(results, tables)
    shutil.copy(run / "results.csv", tables)
    points = results.select()
    measuring = sum(point.cpu_seconds for point in points) / 3600
    preparing = sum(point.preparation_seconds for point in points) / 3600
    write_sheet(tables / "effort.csv", [{"points": len(points), "measuring": measuring, "preparing": preparing}])


def requote(page: Path, tables: Path) -> None:
    """Replace the page's first table."""
    lines = [("Result", "Paper", "entworm"), ("---",) * 3, *claims(tables)]
    table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    text = re.sub(r"(?m)(^\|.*\n)+", lambda _: table, page.read_text(encoding="utf-8"), count=1)
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", nargs="?", type=Path, help="output folder, after `entworm gather`")
    if run := parser.parse_args().run:
        import_run(run, HERE / "tables")
    draw_figures(HERE / "tables", HERE / "figures")
    requote(HERE / "README.md", HERE / "tables")
