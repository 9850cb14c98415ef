"""What tables need of a point's result. The result in turn shows itself as a table, so they cannot import it."""

from collections.abc import Sequence
from typing import Protocol

from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate


class Measured(Protocol):
    @property
    def point(self) -> Point: ...
    @property
    def estimates(self) -> dict[str, Estimate]: ...
    @property
    def scalars(self) -> dict[str, Estimate]: ...
    @property
    def cpu_seconds(self) -> float: ...
    @property
    def updates(self) -> int: ...
    @property
    def streams(self) -> list[tuple[int, int]]: ...
    @property
    def notes(self) -> list[str]: ...


class Collected(Protocol):
    @property
    def rows(self) -> Sequence[tuple[str, Measured]]: ...
