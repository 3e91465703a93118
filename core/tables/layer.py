"""A table with or without shapes, as both doors hand it to core and take it back."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pandas as pd
import shapely

from ..ground.language import some
from ..ground.text import free_name
from .arrays import ColumnValues, cells, table_of
from .texts import read_texts

CHUNK_ROWS = 5_000
# Arcs are cut into steps this fine, which keeps a circle's area within 0.002 %.
ARC_STEP_DEGREES = 0.5
Coordinates = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
# A run record, as JSON holds it.
Record = dict[str, Any]
Chunks = Callable[[], Iterator[np.ndarray]]
_ON_INVALID = "ignore" if shapely.__version__.startswith("2.0") else "fix"


class Crs(Protocol):
    """Coordinates are the door's job, since pyproj crashes QGIS."""

    wkt: str
    name: str
    is_geographic: bool
    axes: tuple[float, float]  # of the ellipsoid, in metres

    def to_lonlat(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Degrees on the CRS's own ellipsoid. No datum shift, whose choice could differ from point to point."""

    def transformer(self, target: "Crs") -> Coordinates: ...


@dataclass
class Geometry:
    """Shapes as WKB, read a chunk at a time so that a large estate is never in memory whole."""

    crs: Crs | None
    type_name: str
    chunks: Chunks
    # The same shapes with arcs made straight, where `chunks` holds curves.
    straight_chunks: Chunks | None = None

    @classmethod
    def of(cls, wkb: np.ndarray, crs: Crs | None, type_name: str) -> "Geometry":
        return cls(crs, type_name, in_chunks(wkb))

    @classmethod
    def of_shapes(cls, shapes: np.ndarray, crs: Crs | None, type_name: str) -> "Geometry":
        return cls.of(to_wkb(shapes), crs, type_name)

    def wkb(self) -> np.ndarray:
        return np.concatenate([np.empty(0, dtype=object), *self.chunks()])

    def plain_chunks(self) -> Iterator[np.ndarray]:
        return (self.straight_chunks or self.chunks)()

    def shape_chunks(self, crs: Crs | None = None) -> Iterator[np.ndarray]:
        """The shapes, in another CRS if one is given."""
        chunks = map(parse_wkb, self.plain_chunks())
        if crs is None or self.crs is None or crs.wkt == self.crs.wkt:
            return chunks
        move = self.crs.transformer(crs)
        return (shapely.transform(each, lambda xy: np.column_stack(move(xy[:, 0], xy[:, 1]))) for each in chunks)

    def shapes(self, crs: Crs | None = None) -> np.ndarray:
        return np.concatenate([np.empty(0, dtype=object), *self.shape_chunks(crs)])

    def beside_renamed(self, renamed: Mapping[str, str]) -> "Geometry":
        """For a layer some of whose columns have new names."""
        return self

    def alone(self) -> "Geometry":
        """For a table of the same rows with other columns."""
        return self

    def take(self, rows: np.ndarray) -> "Geometry":
        return Geometry.of(self.wkb()[rows], self.crs, self.type_name)


def in_chunks(wkb: np.ndarray) -> Chunks:
    return lambda: (wkb[start : start + CHUNK_ROWS] for start in range(0, len(wkb), CHUNK_ROWS))


def to_wkb(shapes: np.ndarray) -> np.ndarray:
    # Three dimensions at most, which is all that an older GEOS in QGIS can write.
    return shapely.to_wkb(shapes, output_dimension=3, flavor="iso")


def parse_wkb(wkb: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        return shapely.from_wkb(wkb, on_invalid=_ON_INVALID)


@dataclass
class Layer:
    name: str
    table: pd.DataFrame
    geometry: Geometry | None = None
    record: Record | None = None
    path: Path | None = None
    # True for a CSV or a sheet, whose columns have no types yet.
    from_cells: bool = False
    # The decimal mark that the file's format suggests, if any.
    decimal: str | None = None
    # The door's own definitions of the input columns, so that they are written back as they came.
    native_fields: dict[str, object] = field(default_factory=dict)
    # Tells apart layers that have no file: QGIS's id of a layer, or the identity of a data frame.
    identity: str | None = None
    # The sheet that it is, in a workbook of several.
    sheet: str | None = None
    # Each row's number in its sheet, where it came from one.
    sheet_rows: np.ndarray | None = None
    # Each row's place in the layer as it was opened, once rows have been left out or repeated.
    taken_rows: np.ndarray | None = None
    # It is a selection, or a filtered part, of a larger layer.
    is_selection: bool = False
    # How QGIS is to show it, as QML.
    style: str | None = None

    def __len__(self) -> int:
        return len(self.table)

    @property
    def is_result(self) -> bool:
        return "c_status" in self.table and ("c_tha" in self.table or "c_part" in self.table)

    @property
    def is_change(self) -> bool:
        return "c_part" in self.table and "dc_t" in self.table

    @property
    def is_balance(self) -> bool:
        return self.is_result and "open_t" in self.table and "close_t" in self.table

    @property
    def is_series(self) -> bool:
        """It has a row for each stand and year."""
        return "date_from" in self.table and "mai_tha" in self.table

    @property
    def is_problem_list(self) -> bool:
        return {"row", "severity", "code", "message"} <= set(self.table.columns)

    @property
    def is_summary(self) -> bool:
        """Its rows are groups of stands, years or strata."""
        names = set(self.table.columns)
        kinds = ({"stands", "left_out", "left_ha"}, {"level", "half_width", "safe_mean"}, {"level", "open_co2"})
        return any(kind <= names for kind in kinds)

    def is_same_as(self, other: "Layer") -> bool:
        """One file may be given twice under two filters, so the rows are compared too."""
        one_file = self.path and other.path and self.path.samefile(other.path)
        if one_file and self.path and self.path.suffix.lower() == ".gpkg":
            one_file = self.name == other.name
        one_layer = self.identity is not None and self.identity == other.identity
        return bool(one_file or one_layer) and self.table.equals(other.table)

    def row_names(self, rows: np.ndarray) -> str:
        """For a message: as the user's sheet numbers them."""
        places = rows if self.taken_rows is None else self.taken_rows[rows]
        numbers = places + 1 if self.sheet_rows is None else self.sheet_rows[rows]
        return some([str(number) for number in numbers[:11]] + [""] * (len(rows) - 11))

    def take(self, rows: np.ndarray) -> "Layer":
        if np.array_equal(rows, np.arange(len(self))):
            return self
        return replace(
            self,
            table=self.table.iloc[rows].reset_index(drop=True),
            geometry=self.geometry.take(rows) if self.geometry else None,
            sheet_rows=None if self.sheet_rows is None else self.sheet_rows[rows],
            taken_rows=rows if self.taken_rows is None else self.taken_rows[rows],
        )

    def with_rows(self, rows: pd.DataFrame) -> "Layer":
        """With more rows, which have no shapes and may lack columns. A column that gains text becomes text."""
        columns, native = {}, dict(self.native_fields)
        for name in self.table.columns:
            own, added = self.table[name], rows.get(name)
            if added is not None and added.dtype == object and own.dtype.kind in "iuf":
                own = pd.Series(read_texts(own), dtype=object)
                native.pop(name, None)
            elif own.dtype.kind in "iub":
                own = own.astype("boolean" if own.dtype.kind == "b" else "Int64")
            columns[name] = own.reindex(range(len(self) + len(rows)))
            if added is not None:
                columns[name].iloc[len(self) :] = added.to_numpy()
            if own.dtype == object:
                columns[name] = cells(columns[name])
        geometry = self.geometry and Geometry.of(
            np.append(self.geometry.wkb(), np.full(len(rows), None)), self.geometry.crs, self.geometry.type_name
        )
        return replace(
            self, table=table_of(columns), geometry=geometry, native_fields=native, sheet_rows=None, taken_rows=None
        )

    def with_columns(
        self, columns: Mapping[str, ColumnValues], stale: Collection[str] = ()
    ) -> tuple["Layer", dict[str, str]]:
        """The layer with columns added, and the new names of input columns that had to make way or are `stale`."""
        wanted = {name.lower() for name in (*columns, *stale)}
        taken = {name.lower() for name in self.table.columns} | wanted
        renamed = {}
        for name in self.table.columns:
            if name.lower() in wanted:
                renamed[name] = free_name(name, taken, "_in")
                taken.add(renamed[name].lower())
        kept = {renamed.get(name, name): self.table[name] for name in self.table.columns}
        native = {name: definition for name, definition in self.native_fields.items() if name not in renamed}
        geometry = self.geometry and self.geometry.beside_renamed(renamed)
        table = table_of({**kept, **columns})
        return replace(self, table=table, geometry=geometry, native_fields=native, from_cells=False), renamed
