"""The formats that can be written, and whether a place can be written to."""

import os
import sqlite3
from pathlib import Path

from ..ground.errors import OutputError
from ..ground.language import tr
from .database import has_bytes, is_geopackage, probe_lock, stale_journals
from .record_store import sidecar

VECTOR_DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".geojson": "GeoJSON", ".fgb": "FlatGeobuf"}
LAYER_SUFFIXES = (*VECTOR_DRIVERS, ".csv", ".xlsx")
_PARTS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx"),
    ".tif": (".tif.aux.xml", ".tif.ovr"),
}


def companions(path: Path) -> list[Path]:
    """The files that belong to an output, and would be wrong beside a newer one."""
    if is_geopackage(path):
        return []
    return [*(path.with_suffix(suffix) for suffix in _PARTS.get(path.suffix.lower(), ())), sidecar(path)]


def refuse_unwritable(path: Path) -> None:
    """Refuses an output if it, or a file that goes with it, is read-only or held by another program."""
    file = path
    try:
        stale = stale_journals(path.resolve()) if is_geopackage(path) else []
        for file in (each for each in (path, *companions(path), *stale) if each.exists()):
            # The mode is tested too, since replacing a file would get round its being read-only.
            if not (file.is_file() and os.access(file, os.W_OK) and file.stat().st_mode & 0o200):
                raise OutputError(tr("{file} is read-only or a folder. Choose another output.", file=str(file)))
            # SQLite can write into a GeoPackage that QGIS shows. It must not open one beside another file's journal.
            if is_geopackage(file) and has_bytes(file) and not stale:
                probe_lock(file)
            elif is_held(file):
                raise cannot_write(file, tr("another program has it open"))
    except (OSError, sqlite3.Error) as error:
        raise cannot_write(file, getattr(error, "strerror", None) or error) from None


def is_held(path: Path) -> bool:
    """Windows will not rename or replace a file that a program has open, even for reading."""
    try:
        path.rename(path)
    except PermissionError:
        return True
    return False


def cannot_write(path: Path, cause: object) -> OutputError:
    return OutputError(
        tr(
            "{file} cannot be written: {cause}. Close it in other programs, free some disk space, or choose another "
            "output. Any earlier file is unchanged.",
            file=str(path),
            cause=str(cause).rstrip("."),
        )
    )
