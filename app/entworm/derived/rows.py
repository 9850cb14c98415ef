"""What the columns of the derived tables are, and how rows are grouped by their parameters."""

import re
from collections.abc import Collection, Iterable
from typing import Any

from entworm.derived.description import Column
from entworm.derived.points.survey import Row, grouped
from entworm.derived.topics import TOPICS
from entworm.physics.bounds import Whole
from entworm.physics.parameters import PARAMETERS
from entworm.statistics.estimate import Estimate

SOURCE = re.compile(r"j\d+")
COLUMNS = {
    name: Column(name, each.symbol, str if each.text else None, not each.is_method, isinstance(each.check, Whole))
    for name, each in PARAMETERS.items()
} | {column.name: column for topic in TOPICS for column in topic.columns}


def column_named(name: str) -> Column:
    """Give what is known of a column. One that nobody has declared holds plain numbers."""
    if name in COLUMNS:
        return COLUMNS[name]
    if SOURCE.fullmatch(name):
        return Column(name, f"j_{{{name[1:]}}}", is_parameter=True)
    return Column(name)


def number(cell: Any) -> Any:
    """Give the value of a cell, whether or not it is an estimate."""
    return cell.value if isinstance(cell, Estimate) else cell


def setting(row: Row, free: Collection[str] = ()) -> Row:
    """Give the row's parameters, but for those in `free`, where "j" stands for every source."""
    kept = [name for name in row if name not in free and column_named(name).is_parameter]
    return {name: row[name] for name in kept if not ("j" in free and SOURCE.fullmatch(name))}


def alike(rows: Iterable[Row], free: Collection[str], also: Collection[str] = ()) -> list[list[Row]]:
    """Group the rows that agree in all parameters but those in `free`, and in the columns `also`."""
    return list(grouped(rows, lambda row: (*sorted(setting(row, free).items()), *map(row.get, also))).values())


def columns(rows: Iterable[Iterable[str]]) -> list[str]:
    """List all columns. One that the first rows lack goes after its neighbour in the row that brings it."""
    names: list[str] = []
    for layout in dict.fromkeys(map(tuple, rows)):
        for before, name in zip((None, *layout), layout, strict=False):
            if name not in names:
                names.insert(names.index(before) + 1 if before else 0, name)
    return names
