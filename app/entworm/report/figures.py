"""All figures of a report, and their files. They are drawn from the derived tables and from nothing else."""

import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from matplotlib.figure import Figure

from entworm import storage
from entworm.derived.questions.answers import Answer
from entworm.derived.tables import Tables, read_tables
from entworm.derived.topics import PLOTS, TOPICS
from entworm.report import asked
from entworm.report.layout import Drawing, drawings_of
from entworm.report.maps import maps
from entworm.report.settings import styled
from entworm.report.sketches import sketches

UNDATED = {"pdf": {"CreationDate": None}, "png": {}}  # Without a date, the same tables give the same files.

Catalogue = dict[tuple[str, str], list[Drawing]]  # It lists the figures of each table and name, if any.


def catalogue(tables: Tables, answers: Iterable[Answer] = ()) -> Catalogue:
    found: Catalogue = {}
    for answer in answers:
        if answer.plot:
            found[answer.topic.table, answer.plot.name] = list(drawings_of(answer.plot, answer.drawn))
    for plot, rows in asked.plots(tables["scans"]):
        found.setdefault(("scans", plot.name), []).extend(drawings_of(plot, rows))
    found |= {("scans", name): [] for name in asked.NAMES if ("scans", name) not in found}
    found["two_point", "two_point"] = list(maps(tables["two_point"]))
    found |= {(topic.table, topic.sketch): list(sketches(tables[topic.table])) for topic in TOPICS if topic.sketch}
    return found | {(plot.table, plot.name): list(drawings_of(plot, tables[plot.table])) for plot in PLOTS}


def stem(name: str, index: int) -> str:
    """The files of one name are called name, name-2, name-3 and so on."""
    return f"{name}-{index + 1}" if index else name


def name_of(path: Path) -> str:
    """Give the name of the figure in this file, without its number."""
    match = re.fullmatch(r"(\w+)(-\d+)?\.(pdf|png)", path.name)
    return match[1] if match else ""


def figure_files(name: str, figures: Iterable[Figure]) -> dict[str, bytes]:
    """Give the names and contents of the PDF and PNG files of these figures."""
    files = {}
    for index, fig in enumerate(figures):
        for suffix, metadata in UNDATED.items():
            fig.savefig(buffer := io.BytesIO(), format=suffix, metadata=metadata)
            files[f"{stem(name, index)}.{suffix}"] = buffer.getvalue()
            fig.set_layout_engine("none")  # Laying out is most of the work, and once is enough.
    return files


def save(name: str, drawn: Iterable[Figure], directory: Path) -> list[Path]:
    """Write the figures of one name in place of any earlier ones, and return the PNG files."""
    files = {directory / file: content for file, content in figure_files(name, drawn).items()}
    storage.replace_all(files, earlier=[path for path in directory.iterdir() if name_of(path) == name])
    return [path for path in files if path.suffix == ".png"]


def drawings(tables: Path) -> Iterator[tuple[str, str, Iterator[Figure]]]:
    """Give the table, the name and the figures of each name, from a folder of CSV files. They are drawn on demand."""
    for (table, name), its in catalogue(read_tables(tables)).items():
        yield table, name, (each.draw() for each in its)


def draw_figures(tables: Path, directory: Path) -> dict[str, list[Path]]:
    """Draw all that the CSV files in `tables` allow into `directory`, and return each table's PNG files."""
    directory.mkdir(parents=True, exist_ok=True)
    files: dict[str, list[Path]] = {}
    with styled():
        for table, name, drawn in drawings(tables):
            files.setdefault(table, []).extend(save(name, drawn, directory))
    return files
