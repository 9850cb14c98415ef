"""The results of a job, and the two files that hold them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from entworm import storage
from entworm.errors import InputError
from entworm.paths import PathLike, expanded
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.results import columns, export, hdf5, selection, table
from entworm.results.point_result import PointResult
from entworm.results.scans import Labels, Scan, scans_of, variables_in

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False)
class Results:
    """The results of a job. A loop gives each `PointResult` once.

    `rows` are (scan name, result), so a point that several scans name has a row in each. `provenance` holds the job,
    the versions and the runs.
    """

    rows: list[tuple[str, PointResult]]
    provenance: dict[str, Any] = field(default_factory=dict, repr=False)
    labels: list[Labels] = field(default_factory=list, repr=False)  # of each row, if any scan has variables

    @property
    def variables(self) -> list[dict[str, float]]:
        """The variables of its scan have these values in each of the `rows`."""
        return list(map(variables_in, self.labels or [()] * len(self.rows)))

    @property
    def scans(self) -> dict[str, Scan]:
        """Each `Scan` stands under its name. It has `results` and their `variables`, and knows what it `varied`."""
        return scans_of(self.rows, self.labels)

    def __repr__(self) -> str:
        return table.table(self)

    def __iter__(self) -> Iterator[PointResult]:
        """Give the result of each point once."""
        return iter({result.point: result for _, result in self.rows}.values())

    def __len__(self) -> int:
        return len({result.point for _, result in self.rows})

    def __bool__(self) -> bool:
        """Results are true even without rows, since `if results:` tells rank 0 from the others."""
        return True

    def _repr_html_(self) -> str:
        return table.table_html(self)

    def to_pandas(self) -> "pandas.DataFrame":
        """Give the table of results.csv. Keys and names stay text, and `warning` is empty where there is none."""
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas needs pandas: `pip install pandas`; records() does without") from None
        records = self.records()
        return pandas.DataFrame(records, columns=list(records[0]) if records else _no_data())

    def records(self) -> list[dict[str, Any]]:
        """Give the rows of results.csv. `pandas.DataFrame` takes them as they are."""
        return columns.records(self.rows, self.variables)

    def select(self, **wanted: Any) -> list[PointResult]:
        """Find the points with the given values in their columns, as in `select(scan="bulk", mu=0.3)`.

        Values are spelled as for a `Point`, or as in results.csv. `point` and `model` take those objects.
        A scan's variables are keywords too.
        """
        return selection.select(self.rows, wanted, self.variables)

    def save(self, folder: PathLike) -> None:
        """Write results.h5 and results.csv: both, or neither."""
        folder, records = expanded(folder), self.records()
        folder.mkdir(parents=True, exist_ok=True)
        tree = hdf5.pack(self.rows, records, self.labels) | {"provenance": self.provenance}
        text = columns.csv_text(records, records[0] if records else _no_data())
        files = {"results.h5": storage.encoded(tree, hdf5.KIND, hdf5.VERSION), "results.csv": text.encode()}
        storage.replace_all({folder / name: content for name, content in files.items()})

    def to_pyerrors(self, path: PathLike) -> None:
        """Write the JSON format of pyerrors, gzipped if the name ends in .gz."""
        storage.replace(expanded(path), export.pyerrors_json(self.rows, self.provenance, Path(path).suffix == ".gz"))


def load_results(folder: PathLike) -> Results:
    """Read the results.h5 of an output folder."""
    folder = expanded(folder)
    path = folder if folder.is_file() else folder / "results.h5"
    try:
        tree = storage.read(path, hdf5.KIND, hdf5.VERSION, skip=("table",))
    except FileNotFoundError:
        raise InputError(f"{path} does not exist: `entworm run` and `entworm gather` write it") from None
    except storage.DamagedFile as error:
        raise InputError(f"{error}; `entworm gather` writes it again") from None
    return Results(hdf5.unpack(tree), tree["provenance"], hdf5.labels(tree))


Source = PathLike | Results | PointResult | Sequence[PointResult]


def as_results(source: Source) -> Results:
    """Take `Results`, an output folder, or what `measure` returns, alone or in a list."""
    found: Any = [source] if isinstance(source, PointResult) else source
    if isinstance(found, list | tuple) and all(isinstance(each, PointResult) for each in found):
        return Results([("measured", each) for each in found])
    return found if isinstance(found, Results) else load_results(found)


def _no_data() -> list[str]:
    """Give the columns of a table that has no rows yet."""
    point = Point("fixed", Model(2, 1.0), (2,), 2)
    return ["scan", *columns.first_columns(point), *columns.ESTIMATE_COLUMNS, *columns.later_columns(point)]
