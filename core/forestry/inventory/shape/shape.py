"""A table's shape, and what the user said of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ....tables.layer import Layer
from ..readings import Readings


@dataclass(frozen=True)
class ShapeChoices:
    rows: str | None = None
    # From one of AMOUNTS to one of BASES.
    per: Mapping[str, str] = field(default_factory=dict)
    # The user's column for a variable.
    named: Mapping[str, str] = field(default_factory=dict)
    # And for its unit.
    units: Mapping[str, str] = field(default_factory=dict)
    plot_area: float | None = None
    baf: float | None = None
    # The command wants a field sheet, so no row is a stand.
    is_sample: bool = False
    # A check warns of what an estimate refuses.
    only_reports: bool = False
    # The run looks at dates, and so has a use for every visit to a stand.
    keeps_visits: bool = False


@dataclass(frozen=True)
class Shape:
    # One of ROW_KINDS.
    rows: str
    # The columns that identify a row.
    key: tuple[str, ...] = ()
    # The smallest and the largest, in m².
    plot_areas: tuple[float, float] | None = None
    # What else gives a tree its weight: baf, expansion, concentric or census.
    weight: str | None = None
    # The most that any plot or stand had, and whether the earlier ones were left out.
    visits: int = 1
    latest_only: bool = True
    per: Mapping[str, str] = field(default_factory=dict)
    mixed_stands: int = 0
    # No stand has two rows.
    is_unique: bool = False
    unused: tuple[str, ...] = ()

    @property
    def of_trees(self) -> bool:
        return self.rows in ("trees", "classes")


@dataclass(frozen=True)
class ShapedTable:
    layer: Layer
    readings: Readings
    shape: Shape
    # Where they were asked for.
    earlier: tuple["Earlier", ...] = ()

    def take(self, rows: np.ndarray) -> "ShapedTable":
        if np.array_equal(rows, np.arange(len(self.layer))):
            return self
        return ShapedTable(self.layer.take(rows), self.readings.spread(rows), self.shape)

    def with_shape(self, **changes: Any) -> "ShapedTable":
        return replace(self, shape=replace(self.shape, **changes))


class Earlier(NamedTuple):
    """Earlier visits and rotations, with no shapes."""

    table: ShapedTable
    # The row of the stands that each belongs to.
    stand: np.ndarray
    # They are of the table that holds the latest figures, and are read as those were.
    is_same_table: bool = True

    @classmethod
    def of(cls, table: ShapedTable, rows: np.ndarray, stand: np.ndarray) -> "Earlier":
        return cls(replace(table, layer=replace(table.layer, geometry=None), earlier=()).take(rows), stand)
