"""Redraw the studies' figures, and requote their numbers in README.md, from the tables in this folder.

Given the output folder of a study's job, first replace that study's tables with the run's.
"""

import argparse
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import claims
import limits
import matplotlib
import overview

from entworm import load_results
from entworm.derived.points.survey import Row
from entworm.derived.sheets import read_sheet, write_sheet
from entworm.derived.tables import write_tables
from entworm.report.figures import drawings, save
from entworm.report.style import RC

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Study:
    folder: Path
    quoted: tuple[Callable[[Path], Iterable[tuple[str, ...]]], ...]  # each makes the README's table of its name
    kept: tuple[str, ...]  # of the derived tables
    overview: Callable[[Path], None] = lambda _: None  # draws what the report does not
    most: int | None = None  # figures of one name


PAPER = (
    "algorithms charge_density checks curves dH_ell dH_nt direct direct_path entropy_density equation_of_state "
    "mass_source maxwell maxwell_deviation mixed_derivative peaks spectrum two_point"
)
# The points that other scans lend to these tables would crowd the figures.
SHOWN: dict[str, Callable[[Row], bool]] = {
    "curves": lambda row: row["nt"] in claims.NTS and row.get("ell") == 17,
    "maxwell_deviation": lambda row: row["mu"] <= 0.44 and (row["nt"] == 10 or row["ell"] == 17),
}
STUDIES = {
    "continuum": Study(
        HERE / "continuum",
        (limits.continuum, limits.dense, limits.density),
        ("continuum", "continuum_approach", "continuum_density", "checks"),
        overview.continuum,
    ),
    "exponents": Study(HERE / "exponents", (limits.exponents,), ("critical_point", "collapse")),
    "critical": Study(
        HERE / "critical", (claims.critical,), ("slab_coefficient", "slab_limit"), overview.slab_coefficients
    ),
    "paper": Study(HERE, (claims.paper, claims.curves, claims.maxwell), tuple(PAPER.split()), most=1),
    "charges": Study(HERE / "charges", (claims.charges,), ("charge_sectors", "charge_variance", "checks")),
    "negativity": Study(HERE / "negativity", (claims.negativity, claims.witness), ("negativity",)),
}


def import_run(run: Path, study: Study) -> None:
    results, tables = load_results(run), study.folder / "tables"
    shutil.rmtree(tables, ignore_errors=True)
    tables.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as everything:
        write_tables(results, Path(everything))
        for path in Path(everything).iterdir():
            if path.stem in study.kept:
                shutil.copy(path, tables)
    trim(tables)
    shutil.copy(run / "results.csv", tables)
    chains = {part.point: part for found in results.select() for part in found.parts.values() or [found]}.values()
    measuring = sum(each.cpu_seconds for each in chains) / 3600
    preparing = sum(each.preparation_seconds for each in chains) / 3600
    write_sheet(
        tables / "effort.csv", [{"points": len(results.select()), "measuring": measuring, "preparing": preparing}]
    )


def trim(tables: Path) -> None:
    for name, shown in SHOWN.items():
        if rows := read_sheet(path := tables / f"{name}.csv"):
            write_sheet(path, list(filter(shown, rows)))


def draw(study: Study) -> None:
    (study.folder / "figures").mkdir(exist_ok=True)
    with matplotlib.rc_context(RC):
        for _, name, drawn in drawings(study.folder / "tables"):
            save(name, islice(drawn, study.most), study.folder / "figures")
    study.overview(study.folder)


def requote(page: Path, name: str, rows: Iterable[tuple[str, ...]]) -> None:
    """Replace the table that follows the comment with this name."""
    heading, *rest = rows
    table = "".join(f"| {' | '.join(line)} |\n" for line in (heading, ("---",) * len(heading), *rest))
    text = re.sub(rf"(<!-- {name} -->\n)(\|.*\n)*", lambda found: found[1] + table, page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", nargs="?", type=Path, help="output folder, after `entworm gather`")
    parser.add_argument("--study", choices=STUDIES, help="the one to redraw; by default all, or with a run `paper`")
    options = parser.parse_args()
    for name in [options.study or "paper"] if options.run or options.study else STUDIES:
        study = STUDIES[name]
        if options.run:
            import_run(options.run, study)
        draw(study)
        for table in study.quoted:
            requote(HERE / "README.md", table.__name__, table(study.folder / "tables"))
