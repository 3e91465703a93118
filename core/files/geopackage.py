"""A fast path for plain GeoPackages, straight through SQLite.

Shapes and their spatial index are copied as they are instead of being decoded and rebuilt. Anything that is not plain
polygons with plain columns returns None or False, and goes through the door's GDAL instead.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..ground.language import tr
from ..ground.limits import TABLE_COLUMNS
from ..ground.progress import Progress
from ..tables.arrays import ColumnValues, cells, mapped, table_of
from ..tables.layer import CHUNK_ROWS, Geometry, Layer
from .database import open_read_only, read_only_uri, refuse_foreign_log
from .encoding import unreadable
from .formats import Formats
from .record_store import EXTENSIONS_TABLE
from .sql import Sql, listed, statement
from .stamp import Stamp
from .style_store import STYLES_TABLE

# Tests and the benchmark switch this off, to compare the two routes.
ENABLED = True
_KINDS = {"TEXT": str, "REAL": float, "DOUBLE": float, "INTEGER": int, "INT": int, "MEDIUMINT": int, "DATE": date}
# Bytes before the WKB, for each value of a shape's flags: three of their bits give the envelope's size.
_HEADER_BYTES = [(8, 40, 56, 56, 72, 8, 8, 8)[flags >> 1 & 7] for flags in range(256)]
_PAGE_BYTES, _GPKG_ID, _VERSION_1_2 = 16_384, 0x47504B47, 10_200
_BOUND_AT_ONCE = 10_000
_PUT = (
    "INSERT OR REPLACE INTO {tree} VALUES "
    "(NEW.fid, ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom));"
)
_RTREE = ("gpkg_rtree_index", "http://www.geopackage.org/spec120/#extension_rtree", "write-only")


@dataclass
class Stored:
    """Where a layer's shapes lie, and how its columns were declared."""

    path: Path
    table: str
    column: str
    declared: dict[str, str]
    stamp: Stamp
    keys: np.ndarray

    def chunks(self) -> Iterator[np.ndarray]:
        try:
            with closing(open_read_only(self.path)) as database:
                cursor = _select(database, self.table, [self.column])
                # Only now: from its first row on, a query sees no later edit.
                self.stamp.require_unchanged()
                while rows := cursor.fetchmany(CHUNK_ROWS):
                    wkb = [blob[_HEADER_BYTES[blob[3]] :] if blob else None for (blob,) in rows]
                    yield np.fromiter(wkb, dtype=object, count=len(rows))
        except (sqlite3.Error, IndexError, TypeError) as error:
            self.stamp.require_unchanged()
            raise unreadable(self.path, error) from None


@dataclass(kw_only=True)
class StoredGeometry(Geometry):
    """All the shapes of a plain GeoPackage, in order, which can be copied as they are."""

    stored: Stored

    def alone(self) -> "StoredGeometry":
        return replace(self, stored=replace(self.stored, declared={}))

    def beside_renamed(self, renamed: Mapping[str, str]) -> "StoredGeometry":
        declared = {renamed.get(name, name): kind for name, kind in self.stored.declared.items()}
        return replace(self, stored=replace(self.stored, declared=declared))


def _select(database: sqlite3.Connection, table: str, columns: Iterable[str]) -> sqlite3.Cursor:
    return database.execute(statement("SELECT {names} FROM {table} ORDER BY fid", names=listed(columns), table=table))


def table_names(path: Path) -> list[str] | None:
    """Every layer and user table; None if the file is not a GeoPackage that SQLite can read."""
    try:
        with closing(open_read_only(path)) as database:
            layers = [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
            tables = database.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')").fetchall()
    except sqlite3.Error:
        return None
    return list(dict.fromkeys([*layers, *(n for (n,) in tables if not n.startswith(("gpkg_", "rtree_", "sqlite_")))]))


def count_rows(path: Path, name: str) -> int | None:
    """None if there is no such layer."""
    if name.lower() not in map(str.lower, table_names(path) or []):
        return None
    with closing(open_read_only(path)) as database:
        return int(database.execute(statement("SELECT count(*) FROM {table}", table=name)).fetchone()[0])


def read(path: Path, name: str | None, formats: Formats) -> Layer | None:
    refuse_foreign_log(path)
    if not ENABLED or path.suffix.lower() != ".gpkg":
        return None
    names = [each for each in table_names(path) or [] if each != STYLES_TABLE and name in (None, each)]
    try:
        with closing(open_read_only(path)) as database:
            return _read(database, path, names[0], formats) if len(names) == 1 else None
    except (sqlite3.Error, ValueError, TypeError):
        return None


def _read(database: sqlite3.Connection, path: Path, name: str, formats: Formats) -> Layer | None:
    stamp = Stamp.of(path)
    database.execute("BEGIN")
    column, kind, z, m, authority, code, wkt = database.execute(
        "SELECT column_name, upper(geometry_type_name), z, m, upper(organization), organization_coordsys_id, "
        "definition FROM gpkg_geometry_columns JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?",
        (name,),
    ).fetchone()
    extensions = database.execute("SELECT extension_name FROM gpkg_extensions WHERE table_name = ?", (name,)).fetchall()
    info = database.execute(statement("PRAGMA table_info({table})", table=name)).fetchall()
    declared = {row[1]: row[2].upper() for row in info if row[1] not in ("fid", column)}
    plain = kind in ("POLYGON", "MULTIPOLYGON") and not z and not m and extensions == [_RTREE[:1]]
    typed = all(each.partition("(")[0] in _KINDS for each in declared.values())
    if not (plain and typed and 0 < len(declared) <= TABLE_COLUMNS and [row[1] for row in info if row[5]] == ["fid"]):
        return None
    crs = formats.crs(f"EPSG:{code}" if authority == "EPSG" else wkt) if wkt != "undefined" else None
    if crs is None:
        return None
    table = _table(database, name, {"fid": "INTEGER", **declared})
    stored = Stored(path, name, column, declared, stamp, table.pop("fid").to_numpy(dtype=np.int64))
    geometry = StoredGeometry(crs, "Polygon" if kind == "POLYGON" else "MultiPolygon", stored.chunks, stored=stored)
    return Layer(name, table, geometry)


def _table(database: sqlite3.Connection, name: str, declared: dict[str, str]) -> pd.DataFrame:
    kinds = [_KINDS[each.partition("(")[0]] for each in declared.values()]
    cursor = _select(database, name, declared)
    parts: list[list[np.ndarray]] = [[] for _ in kinds]
    while rows := cursor.fetchmany(CHUNK_ROWS):
        for part, kind, values in zip(parts, kinds, zip(*rows, strict=True), strict=True):
            part.append(_values(values, kind))
    columns = (np.concatenate(part) for part in parts)
    typed = (_integers(column) if kind is int else column for column, kind in zip(columns, kinds, strict=True))
    return table_of(dict(zip(declared, typed, strict=True)))


def _integers(values: np.ndarray) -> ColumnValues:
    missing = pd.isna(values)
    return pd.arrays.IntegerArray(np.where(missing, 0, values).astype(np.int64), missing)


def _values(values: tuple[Any, ...], kind: type) -> np.ndarray:
    # SQLite lets any column hold anything; GDAL's way with such a cell is left to GDAL.
    if set(map(type, values)) - {type(None), str if kind is date else kind}:
        raise TypeError
    if kind is float:
        return np.array(values, dtype=float)
    distinct = set(values) if kind is not int else None
    if distinct is not None and (kind is date or len(distinct) < len(values) / 2):
        # One object for each distinct value, or a million stands would hold a million copies of their species.
        shared = {value: date.fromisoformat(value) if kind is date and value else value for value in distinct}
        values = tuple(map(shared.__getitem__, values))
    return np.fromiter(values, dtype=object, count=len(values))


def write(layer: Layer, path: Path, name: str, progress: Progress) -> bool:
    """Writes a new file, if the layer still has the rows and shapes of a plain GeoPackage."""
    stored = layer.geometry.stored if isinstance(layer.geometry, StoredGeometry) else None
    if stored is None or path.exists() or {"fid", "geom"} & {column.lower() for column in layer.table.columns}:
        return False
    types = [stored.declared.get(column) or _declaration(layer.table[column]) for column in layer.table.columns]
    if None in types or name.lower().startswith(("gpkg", "sqlite_", "rtree_")) or not _has_rtree():
        return False
    with closing(sqlite3.connect(path, isolation_level=None, uri=True)) as database:
        database.executescript(
            f"PRAGMA page_size = {_PAGE_BYTES}; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; "
            f"PRAGMA application_id = {_GPKG_ID}; PRAGMA user_version = {_VERSION_1_2}; {EXTENSIONS_TABLE}"
        )
        database.execute("ATTACH ? AS source", (read_only_uri(stored.path),))
        database.execute("BEGIN")
        # From its first read on, the transaction sees no later edit.
        database.execute("SELECT count(*) FROM source.sqlite_master").fetchall()
        stored.stamp.require_unchanged()
        _describe(database, stored, name)
        _copy_rows(database, layer, stored, name, types, progress)
        _index(database, stored, name)
        database.execute("COMMIT")
    return True


def _copy_rows(
    database: sqlite3.Connection,
    layer: Layer,
    stored: Stored,
    table: str,
    types: list[str | None],
    progress: Progress,
) -> None:
    pairs = zip(layer.table.columns, types, strict=True)
    columns = listed(statement("{column} {kind}", column=column, kind=Sql(kind)) for column, kind in pairs)
    shape = Sql(layer.geometry.type_name.upper() if layer.geometry else "")
    create = "CREATE TABLE {table} (fid INTEGER PRIMARY KEY NOT NULL, geom {shape}, {columns})"
    database.execute(statement(create, table=table, shape=shape, columns=columns))
    bound = [stored.keys, *(_bound(layer.table[c], kind) for c, kind in zip(layer.table.columns, types, strict=True))]
    selected = listed(Sql(f"new.column{number + 2}") for number in range(len(types)))
    row = Sql(f"({', '.join('?' * len(bound))})")
    # Many rows to a statement: starting one costs more than binding a row's values.
    step = max(min(database.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER), _BOUND_AT_ONCE) // len(bound), 1)
    for start in range(0, len(layer), step):
        block = np.empty((min(step, len(layer) - start), len(bound)), dtype=object)
        for place, column in enumerate(bound):
            block[:, place] = column[start : start + step]
        insert = statement(
            "INSERT INTO main.{table} SELECT old.fid, old.{shape}, {selected} "
            "FROM (VALUES {rows}) new CROSS JOIN source.{source} old ON old.fid = new.column1",
            table=table,
            shape=stored.column,
            selected=selected,
            rows=listed([row] * len(block)),
            source=stored.table,
        )
        if database.execute(insert, block.ravel().tolist()).rowcount != len(block):
            raise unreadable(stored.path, tr("it changed during the run"))
        progress(start / len(layer))


def _has_rtree() -> bool:
    with closing(sqlite3.connect(":memory:")) as database:
        try:
            database.executescript("CREATE VIRTUAL TABLE t USING rtree(id, a, b); DELETE FROM t_parent")
        except sqlite3.Error:
            return False
    return True


def _declaration(column: pd.Series) -> str | None:
    if column.dtype.kind in "fi":
        return "REAL" if column.dtype.kind == "f" else "INTEGER"
    return {"string": "TEXT", "empty": "TEXT", "date": "DATE"}.get(pd.api.types.infer_dtype(column))


def _bound(column: pd.Series, kind: str | None) -> np.ndarray:
    """SQLite stores NaN as NULL by itself."""
    if kind == "DATE":
        return mapped(cells(column), lambda value: value.strftime("%Y-%m-%d"))
    return np.asarray(column.to_numpy() if column.dtype in (float, object) else cells(column))


def _describe(database: sqlite3.Connection, stored: Stored, name: str) -> None:
    """The tables that make a database a GeoPackage, with the source's rows for this layer."""
    for table in ("gpkg_spatial_ref_sys", "gpkg_contents", "gpkg_geometry_columns"):
        database.execute(
            database.execute("SELECT sql FROM source.sqlite_master WHERE name = ?", (table,)).fetchone()[0]
        )
        _copy_table(database, table, table)
        if table != "gpkg_spatial_ref_sys":
            database.execute(statement("DELETE FROM main.{table} WHERE table_name != ?", table=table), (stored.table,))
            database.execute(statement("UPDATE main.{table} SET table_name = ?", table=table), (name,))
    database.execute("UPDATE main.gpkg_geometry_columns SET column_name = 'geom'")
    database.execute("UPDATE main.gpkg_contents SET identifier = table_name")
    database.execute("UPDATE main.gpkg_contents SET last_change = strftime('%Y-%m-%dT%H:%M:%fZ', 'now')")
    database.execute("INSERT INTO main.gpkg_extensions VALUES (?, 'geom', ?, ?, ?)", (name, *_RTREE))
    # The table of coordinate systems came whole, with any columns that an extension gave it.
    database.execute(
        "INSERT INTO main.gpkg_extensions SELECT table_name, column_name, extension_name, definition, scope "
        "FROM source.gpkg_extensions WHERE lower(table_name) = 'gpkg_spatial_ref_sys'"
    )


def _index(database: sqlite3.Connection, stored: Stored, name: str) -> None:
    """The source's R-tree, page for page, and the triggers that GeoPackage 1.2 asks for to keep it true."""
    old, new = f"rtree_{stored.table}_{stored.column}", f"rtree_{name}_geom"
    database.execute(statement("CREATE VIRTUAL TABLE {tree} USING rtree(id, minx, maxx, miny, maxy)", tree=new))
    for part in ("_node", "_rowid", "_parent"):
        database.execute(statement("DELETE FROM main.{table}", table=new + part))
        _copy_table(database, old + part, new + part)
    drop = "DELETE FROM {tree} WHERE id = OLD.fid;"
    drawn, empty = "(NEW.geom NOTNULL AND NOT ST_IsEmpty(NEW.geom))", "(NEW.geom ISNULL OR ST_IsEmpty(NEW.geom))"
    triggers = {
        "insert": ("INSERT", drawn, _PUT),
        "update1": ("UPDATE OF geom", f"OLD.fid = NEW.fid AND {drawn}", _PUT),
        "update2": ("UPDATE OF geom", f"OLD.fid = NEW.fid AND {empty}", drop),
        "update3": ("UPDATE", f"OLD.fid != NEW.fid AND {drawn}", drop + _PUT),
        "update4": ("UPDATE", f"OLD.fid != NEW.fid AND {empty}", "DELETE FROM {tree} WHERE id IN (OLD.fid, NEW.fid);"),
        "delete": ("DELETE", "OLD.geom NOTNULL", drop),
    }
    for suffix, (event, when, body) in triggers.items():
        create = f"CREATE TRIGGER {{trigger}} AFTER {event} ON {{table}} WHEN {when} BEGIN {body} END"
        database.execute(statement(create, trigger=f"{new}_{suffix}", table=name, tree=new))


def _copy_table(database: sqlite3.Connection, old: str, new: str) -> None:
    database.execute(statement("INSERT INTO main.{new} SELECT * FROM source.{old}", new=new, old=old))
