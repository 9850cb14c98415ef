"""The results of a job, and the two files that hold them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from entworm import storage
from entworm.errors import InputError
from entworm.paths import PathLike, expanded
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.results import columns, export, hdf5, table
from entworm.results.point_result import PointResult

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False)
class Results:
    """`rows` are (scan name, result). A point that several scans name has a row in each."""

    rows: list[tuple[str, PointResult]]
    provenance: dict[str, Any] = field(default_factory=dict, repr=False)

    def __repr__(self) -> str:
        return table.table(self)

    def _repr_html_(self) -> str:
        return table.table_html(self)

    def to_pandas(self) -> "pandas.DataFrame":
        """The table of results.csv. Keys and names stay text, and `warning` is empty where there is none."""
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas needs pandas: `pip install pandas`; records() does without") from None
        records = self.records()
        return pandas.DataFrame(records, columns=list(records[0]) if records else _no_data())

    def records(self) -> list[dict[str, Any]]:
        """The rows of results.csv; `pandas.DataFrame` takes them as they are."""
        return columns.records(self.rows)

    def select(self, **wanted: Any) -> list[PointResult]:
        """The points with the given values in their columns, as in `select(scan="bulk", mu=0.3)`."""
        found, known = {}, {"scan"}
        for scan, result in self.rows:
            given = {"scan": scan, **columns.parameters(result.point), **columns.later_columns(result.point)}
            known.update(given)
            if wanted.items() <= given.items():
                found[result.point] = result
        if self.rows and (unknown := wanted.keys() - known):
            raise InputError(f"there is no column {min(unknown)!r}; choose from {', '.join(sorted(known))}")
        return list(found.values())

    def save(self, folder: PathLike) -> None:
        """Write results.h5 and results.csv, each in one step."""
        folder, records = expanded(folder), self.records()
        folder.mkdir(parents=True, exist_ok=True)
        tree = hdf5.pack(self.rows, records) | {"provenance": self.provenance}
        storage.write(folder / "results.h5", tree, hdf5.KIND, hdf5.VERSION)
        storage.replace(
            folder / "results.csv", columns.csv_text(records, records[0] if records else _no_data()).encode()
        )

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
    except storage.WrongFormat as error:
        raise InputError(str(error)) from None
    return Results(hdf5.unpack(tree), tree["provenance"])


def _no_data() -> list[str]:
    """The columns of a table that has no rows yet."""
    point = Point("fixed", Model(2, 1.0), (2,), 2)
    return ["scan", *columns.parameters(point), *columns.ESTIMATE_COLUMNS, *columns.later_columns(point)]
