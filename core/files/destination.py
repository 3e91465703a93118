"""Refuses an output that cannot or must not be written, before any work is done."""

import os
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..commands.declarations.option import Command, Option
from ..commands.job import Job
from ..ground.errors import OutputError
from ..ground.language import tr
from .database import has_bytes, is_geopackage, probe_lock, stale_journals
from .layer_paths import split_layer
from .record_store import sidecar

VECTOR_DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".geojson": "GeoJSON", ".fgb": "FlatGeobuf"}
LAYER_SUFFIXES = (*VECTOR_DRIVERS, ".csv", ".xlsx")
_PARTS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx"),
    ".tif": (".tif.aux.xml", ".tif.ovr"),
}


def refuse_bad_destinations(command: Command, job: Job) -> None:
    taken: list[tuple[Path, str | None]] = []
    for option in command.options:
        if option.is_output and option.kind != "out_folder" and isinstance(job[option.name], str):
            path, layer = split_layer(job[option.name])
            _refuse_format(option, path)
            refuse_unwritable(path)
            if any(_same(path, layer, *source) for source in _sources(command, job)):
                raise OutputError(tr("{file} is an input of this run. Choose another output.", file=path.name))
            if any(_same(path, layer or path.stem, *other) for other in taken):
                raise OutputError(tr("{file} is named for two outputs. Give each its own.", file=path.name))
            taken.append((path, layer or path.stem))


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


def _refuse_format(option: Option, path: Path) -> None:
    suffixes = LAYER_SUFFIXES if option.kind == "out_layer" else tuple(f".{choice}" for choice in option.choices)
    if path.suffix.lower() not in suffixes:
        message = tr(
            "{file}: this format cannot be written. End the name in {formats}.", file=path.name, formats=suffixes
        )
        raise OutputError(message)


def _sources(command: Command, job: Job) -> Iterator[tuple[Path, str | None]]:
    for option in command.options:
        if option.kind in ("layer", "table", "file", "files"):
            values: list[Any] = job[option.name] if option.kind == "files" else [job[option.name]]
            for value in values:
                if isinstance(value, str):
                    path, layer = split_layer(value)
                    yield path, layer or (job["layer"] if option.name == "input" else None)
                elif getattr(value, "path", None):
                    yield value.path, value.name


def _same(path: Path, layer: str | None, other: Path, other_layer: str | None) -> bool:
    """Two named layers of one GeoPackage are different places."""
    same_file = path.samefile(other) if path.exists() and other.exists() else path.resolve() == other.resolve()
    apart = path.suffix.lower() == ".gpkg" and layer and other_layer and layer.lower() != other_layer.lower()
    return same_file and not apart
