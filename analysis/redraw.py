"""Redraw the pictures of README.md, and requote its numbers, from the tables in this folder.

Given the output folder of a study's job, first replace that study's tables with the run's.
"""

import argparse
import json
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import claims
import limits
import overview
from matplotlib.figure import Figure

from entworm import load_results
from entworm.derived.points.survey import Row
from entworm.derived.sheets import read_sheet, write_sheet
from entworm.report.figures import drawings, stem
from entworm.report.settings import styled

HERE = Path(__file__).parent
PAGE = HERE / "README.md"


@dataclass(frozen=True)
class Study:
    folder: Path
    quoted: tuple[Callable[[Path], Iterable[tuple[str, ...]]], ...]  # Each makes the page's table of its name.
    kept: tuple[str, ...]  # These are the derived tables that stay.
    own: tuple[Callable[[Path], Figure], ...] = ()  # Each draws a picture of its name that the report lacks.


PAPER = "algorithms checks curves dH_ell dH_nt mass_source maxwell maxwell_deviation mixed_derivative peaks spectrum"
# The points that other scans lend to these tables would crowd the figures.
SHOWN: dict[str, Callable[[Row], bool]] = {
    "curves": lambda row: row["nt"] in claims.NTS and row.get("ell") == 17,
    "maxwell_deviation": lambda row: row["mu"] <= 0.44 and (row["nt"] == 10 or row["ell"] == 17),
}
LIMITS = "continuum", "continuum_approach"
STUDIES = {
    "von-neumann": Study(
        HERE / "von-neumann", (claims.von_neumann,), ("von_neumann", "equation_of_state", "direct", "checks")
    ),
    "continuum-dense": Study(
        HERE / "continuum-dense",
        (limits.dense, limits.density, limits.cold),
        (*LIMITS, "continuum_density", "checks", "fit_cold", "fit_cold-non-linear"),
        (overview.at_finite_density,),
    ),
    "continuum": Study(HERE / "continuum", (limits.continuum,), LIMITS, (overview.at_rest,)),
    "exponents": Study(HERE / "exponents", (limits.exponents,), ("critical_point", "collapse")),
    "critical": Study(
        HERE / "critical", (claims.critical,), ("slab_coefficient", "slab_limit"), (overview.slab_coefficients,)
    ),
    "paper": Study(HERE, (claims.paper, claims.curves, claims.maxwell), tuple(PAPER.split())),
    "charges": Study(HERE / "charges", (claims.charges,), ("charge_sectors", "charge_variance", "checks")),
    "negativity": Study(HERE / "negativity", (claims.negativity, claims.witness), ("negativity",)),
}


def import_run(run: Path, study: Study) -> None:
    results, tables = load_results(run), study.folder / "tables"
    shutil.rmtree(tables, ignore_errors=True)
    tables.mkdir(parents=True)
    for name in study.kept:
        shutil.copy(run / "tables" / f"{name}.csv", tables)
    trim(tables)
    shutil.copy(run / "results.csv", tables)
    chains = {part.point: part for found in results.select() for part in found.parts.values() or [found]}.values()
    hours = {
        "measuring": sum(each.cpu_seconds for each in chains) / 3600,
        "preparing": sum(each.preparation_seconds for each in chains) / 3600,
    }
    release = " ".join(sorted({each["entworm"] for each in json.loads(results.provenance["runs"])}))
    write_sheet(tables / "effort.csv", [{"release": release, "points": len(results.select())} | hours])


def trim(tables: Path) -> None:
    for name, shown in SHOWN.items():
        if rows := read_sheet(path := tables / f"{name}.csv"):
            write_sheet(path, list(filter(shown, rows)))


def pictures(study: Study, wanted: set[str]) -> Iterator[tuple[str, Figure]]:
    tables = study.folder / "tables"
    for _, name, drawn in drawings(tables):
        if name in {each.split("-")[0] for each in wanted}:
            yield from ((stem(name, index), figure) for index, figure in enumerate(drawn))
    yield from ((own.__name__, own(tables)) for own in study.own)


def draw(study: Study) -> None:
    """Only the pictures that the page shows are kept."""
    folder = study.folder / "figures"
    linked = (HERE / link for link in re.findall(r"\]\((\S+\.png)\)", PAGE.read_text(encoding="utf-8")))
    wanted = {path.stem for path in linked if path.parent == folder}
    folder.mkdir(exist_ok=True)
    with styled():
        for name, figure in pictures(study, wanted):
            if name in wanted:
                figure.savefig(folder / f"{name}.png")


def requote(name: str, rows: Iterable[tuple[str, ...]]) -> None:
    """Replace the page's table that follows the comment with this name."""
    heading, *rest = rows
    table = "".join(f"| {' | '.join(line)} |\n" for line in (heading, ("---",) * len(heading), *rest))
    text = re.sub(rf"(<!-- {name} -->\n)(\|.*\n)*", lambda found: found[1] + table, PAGE.read_text(encoding="utf-8"))
    PAGE.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", nargs="?", type=Path, help="output folder, after `entworm report`")
    parser.add_argument("--study", choices=STUDIES, help="the one to redraw; by default all, or with a run `paper`")
    options = parser.parse_args()
    for name in [options.study or "paper"] if options.run or options.study else STUDIES:
        study = STUDIES[name]
        if options.run:
            import_run(options.run, study)
        draw(study)
        for table in study.quoted:
            requote(table.__name__, table(study.folder / "tables"))
