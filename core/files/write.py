"""Writes any output in the format of its extension."""

import csv
import re
import sqlite3
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from ..ground.language import tr
from ..ground.progress import Progress
from ..ground.remarks import Remarked, Remarks
from ..ground.text import free_name
from ..tables.arrays import cells, table_of
from ..tables.layer import CHUNK_ROWS, Layer
from ..tables.short_names import short_names
from . import geopackage
from .database import copy_database, has_bytes, is_geopackage, log_of
from .destination import cannot_write
from .formats import Formats
from .layer_paths import join_layer, split_layer
from .record_store import store_record
from .staging import Staging
from .style_store import STYLES_TABLE, has_users_styles, store_style
from .workbook import Sheet, workbook_bytes

_NUMBER = re.compile(r"[-+][\d.,]*")


# A layer, a text, bytes, a function that writes to a path, or for a folder these by file name.
Content: TypeAlias = Layer | str | bytes | Callable[[Path], None] | Mapping[str, "Content"]


def write_output(
    content: Content, destination: str, staging: Staging, formats: Formats, portuguese_csv: bool, progress: Progress
) -> None:
    if isinstance(content, Mapping):
        for file_name, item in content.items():
            write_output(item, str(Path(destination) / file_name), staging, formats, portuguese_csv, progress)
        return
    path, name = split_layer(destination)
    try:
        draft = staging.draft(path)
        if isinstance(content, Layer):
            _write_layer(content, path, draft, name or path.stem, formats, portuguese_csv, progress)
        elif callable(content):
            content(draft)
        else:
            draft.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
    except (OSError, sqlite3.Error) as error:
        raise cannot_write(path, getattr(error, "strerror", None) or error) from None


def _write_layer(
    layer: Layer, path: Path, draft: Path, name: str, formats: Formats, portuguese_csv: bool, progress: Progress
) -> None:
    suffix = path.suffix.lower()
    if suffix == ".csv":
        _write_csv(layer.table, draft, portuguese_csv, progress)
    elif suffix == ".xlsx":
        draft.write_bytes(workbook_bytes([Sheet.of(name, layer.table)]))
    else:
        if suffix == ".gpkg" and has_bytes(path) and not draft.exists() and _must_be_kept(path, name):
            copy_database(path, draft)
        if suffix != ".gpkg" or not geopackage.write(layer, draft, name, progress):
            # GDAL gives a shapefile's parts their endings in lower case, whatever it is asked for.
            written = draft.with_suffix(suffix) if suffix == ".shp" else draft
            formats.write(layer, written, name, progress)
            if written.name != draft.name:
                written.rename(draft)
        _require_written(draft, name, len(layer))
    if layer.style:
        store_style(layer.style, draft, name)
    if layer.record:
        store_record(layer.record, draft, name)


def _require_written(draft: Path, name: str, rows: int) -> None:
    """Looks for itself: a library that misreads a path writes elsewhere, and then finds its own file in order."""
    if not (geopackage.count_rows(draft, name) == rows if is_geopackage(draft) else has_bytes(draft)):
        raise OSError(tr("the file is incomplete"))


def _must_be_kept(path: Path, name: str) -> bool:
    """Whether the new layer must go into a copy of the old file.

    One that is open elsewhere must keep its page size. One that cannot be read may be locked or someone's data;
    copying it then fails, and says why.
    """
    names = None if log_of(path).exists() else geopackage.table_names(path)
    others = {each.lower() for each in names or ()} - {name.lower()}
    return names is None or bool(others - {STYLES_TABLE}) or (STYLES_TABLE in others and has_users_styles(path))


def geopackage_names(table: pd.DataFrame) -> dict[str, str]:
    """Names for the key and geometry columns. A user's `fid` is the key only if it keeps the rows, in order."""
    names = {name.lower(): name for name in table.columns}
    own = table[names["fid"]] if "fid" in names else None
    usable = own is None or (own.dtype.kind == "i" and (own > 0).all() and own.notna().all())
    usable = usable and (own is None or (own.is_unique and own.is_monotonic_increasing))
    return {
        "FID": names.get("fid", "fid") if usable else free_name("fid", set(names), "_key"),
        "GEOMETRY_NAME": free_name("geom", set(names), "_key") if "geom" in names else "geom",
    }


def fitted_to_format(content: Content, destination: str) -> Remarked[Content]:
    """For a shapefile, the layer with its long names cut, and the cuts in its record, so that it reads back whole."""
    path, remarks = split_layer(destination)[0], Remarks()
    if not isinstance(content, Layer) or path.suffix.lower() != ".shp":
        return remarks.on(content)
    if content.geometry is None:
        raise cannot_write(path, tr("a shapefile needs shapes, and this is a plain table"))
    cuts = short_names(content.table.columns)
    for name, short in cuts.items():
        remarks.warn(tr("A shapefile cannot hold the name {old}; it is written as {new}.", old=name, new=short))
    table = table_of({cuts.get(name, name): content.table[name] for name in content.table.columns})
    record = content.record and content.record | {"short_names": cuts}
    return remarks.on(replace(content, table=table, record=record))


def _write_csv(table: pd.DataFrame, path: Path, portuguese: bool, progress: Progress) -> None:
    with path.open("w", encoding="utf-8-sig" if portuguese else "utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=";" if portuguese else ",")
        writer.writerow([_csv_cell(name, portuguese) for name in table.columns])
        for start in range(0, len(table), CHUNK_ROWS):
            part = table.iloc[start : start + CHUNK_ROWS]
            columns = [[_csv_cell(value, portuguese) for value in cells(part[name])] for name in table.columns]
            writer.writerows(zip(*columns, strict=True))
            progress(start / len(table))


def _csv_cell(value: object, portuguese: bool) -> object:
    if isinstance(value, float):
        text = f"{value:.15g}"
        return text.replace(".", ",") if portuguese else text
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    # A spreadsheet would run such text as a formula. The reader takes the apostrophe off again.
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) and not _NUMBER.fullmatch(value):
        return "'" + value
    return value


def as_written(destination: str) -> str:
    """With its layer's name, where the GeoPackage holds others too: QGIS would open the first."""
    path, name = split_layer(destination)
    if name or not is_geopackage(path):
        return destination
    layers = set(geopackage.table_names(path) or []) - {STYLES_TABLE}
    return join_layer(destination, path.stem) if len(layers) > 1 else destination
