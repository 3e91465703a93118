"""Which files of a folder are inputs, and whether each has changed."""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...files.destination import VECTOR_DRIVERS
from ...files.formats import Formats
from ...files.layer_paths import split_layer
from ...files.read import is_polygonal, vector_sources
from ...files.record_store import sidecar
from ...files.suffixes import TABLE_SUFFIXES
from ...forestry.catalogue.library import Catalogue
from ...ground.errors import StandCarbonError
from ...ground.language import current_language, tr
from ...ground.version import VERSION

SUMMARY, MERGED, RESULTS = "summary.csv", "merged.gpkg", "results"
_SUFFIXES = {
    *VECTOR_DRIVERS,
    *TABLE_SUFFIXES,
    ".zip",
    ".kml",
    ".kmz",
    ".gdb",
    ".gml",
    ".sqlite",
    ".mif",
    ".dbf",
    ".json",
}
# Each of these is as often a note or a setting, so one that does not read as stands is passed over and is no error.
MAYBE_SUFFIXES = (".txt", ".json", ".dbf")
# Parts of another file of the same name.
_COMPANIONS = (
    ".shx",
    ".dbf",
    ".prj",
    ".cpg",
    ".qix",
    ".sbn",
    ".sbx",
    ".qpj",
    ".qmd",
    ".qml",
    ".xml",
    ".gfs",
    ".xsd",
    ".mid",
)
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class InputFile:
    path: Path
    layer: str | None
    # As the summary shows it, and where its result goes, both relative.
    name: str
    result: str
    # Why it is not read, if it is not.
    passed_over: str = ""


def find_input_files(folder: Path, output: Path, helpers: set[Path], formats: Formats) -> list[InputFile]:
    """With the files and layers that are passed over, so that the summary can list them."""
    sources, taken = [], set()
    for path in (path for path in _files(folder, output) if path.resolve() not in helpers):
        relative = path.relative_to(folder)
        for layer, passed_over in _layers(path, formats):
            stem = "_".join(filter(None, (path.stem, path.suffix[1:].lower().replace("gpkg", ""), layer)))
            result = (relative.parent / re.sub(r"[^\w -]", "_", stem)[:120]).as_posix()
            while result.casefold() in taken:
                result += "_"
            taken.add(result.casefold())
            name = relative.as_posix() + (f"|{layer}" if layer else "")
            sources.append(InputFile(path, layer, name, f"{RESULTS}/{result}.gpkg", passed_over))
    return sources


def _files(folder: Path, output: Path) -> Iterator[Path]:
    for root, folders, names in os.walk(folder):
        # A folder with a batch's summary record is the output of this run or of an earlier one.
        ours = [
            name
            for name in folders
            if Path(root, name).resolve() == output or sidecar(Path(root, name, SUMMARY)).exists()
        ]
        geodatabases = [name for name in folders if name.lower().endswith(".gdb")]
        folders[:] = sorted(
            name for name in folders if name not in (*ours, *geodatabases) and not name.startswith((".", "__MACOSX"))
        )
        companions = _companions([*names, *geodatabases])
        for name in sorted([*names, *geodatabases]):
            if name not in companions and not name.startswith((".", "~$")):
                yield Path(root, name)


def _companions(names: list[str]) -> set[str]:
    whole = [Path(name) for name in names if Path(name).suffix.lower() in _SUFFIXES - set(MAYBE_SUFFIXES)]
    stems = {path.stem.casefold() for path in whole if path.suffix.lower() in (".shp", ".gml", ".mif")}
    beside = {name for path in whole for name in (sidecar(path).name, f"{path.name}-wal", f"{path.name}-shm")}
    is_part = (name for name in names if Path(name).stem.casefold().removesuffix(".shp") in stems)
    return beside | {name for name in is_part if name.lower().endswith(_COMPANIONS)}


def _layers(path: Path, formats: Formats) -> list[tuple[str | None, str]]:
    """Each with the reason to pass it over. None is the whole file; if it cannot be opened, its run says why."""
    suffix = path.suffix.lower()
    if suffix not in _SUFFIXES:
        return [(None, tr("It is not a map or a table."))]
    if suffix not in (".gpkg", ".zip", ".gdb", ".kml", ".kmz", ".gml", ".sqlite"):
        return [(None, "")]
    try:
        layers = vector_sources(path, formats)
    except (StandCarbonError, OSError):
        return [(None, "")]
    polygons = [name for name, (_, _, kind) in layers.items() if is_polygonal(kind)]
    if len(layers) < 2 or not polygons:
        return [(None, "")]
    return [(name, "" if name in polygons else tr("The layer has no polygons.")) for name in layers]


def _digest(files: Iterable[Path], *texts: str) -> str:
    digest = hashlib.sha256("\n".join(texts).encode())
    for file in files:
        with file.open("rb") as content:
            digest.update(hashlib.file_digest(content, "sha256").digest())
    return digest.hexdigest()


def _parts(path: Path) -> list[Path]:
    if path.is_dir():
        return sorted(file for file in path.iterdir() if file.is_file() and file.suffix != ".lock")
    if path.suffix.lower() == ".shp":
        return sorted(
            file for file in path.parent.iterdir() if file.stem == path.stem and file.suffix.lower() in _SHAPEFILE_PARTS
        )
    journal = path.with_name(path.name + "-wal")
    return [path, journal] if journal.exists() and journal.stat().st_size else [path]


def settings_key(options: dict[str, Any], catalogue: Catalogue) -> str:
    """Of everything but a file's own data that its result depends on."""
    models, table = [model.data for model in catalogue.models.values()], options.get("table")
    if table is not None and not isinstance(table, str):
        options = options | {"table": table.table.to_csv()}
    files = _parts(split_layer(table)[0]) if isinstance(table, str) else []
    return _digest(files, VERSION, current_language(), json.dumps([options, models], sort_keys=True, default=str))


def source_key(source: InputFile, settings: str) -> str:
    return _digest(_parts(source.path), settings, source.layer or "")
