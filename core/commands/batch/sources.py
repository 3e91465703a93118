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
from ...files.read import TABLE_SUFFIXES, is_polygonal, vector_sources
from ...files.record_store import sidecar
from ...forestry.catalogue.library import Catalogue
from ...ground.errors import StandCarbonError
from ...ground.language import current_language
from ...ground.version import VERSION

SUMMARY, MERGED, RESULTS = "summary.csv", "merged.gpkg", "results"
# A .txt file in a company's folder is more often a note than a table.
_SUFFIXES = {*VECTOR_DRIVERS, ".zip", *TABLE_SUFFIXES} - {".txt"}
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class InputFile:
    path: Path
    layer: str | None
    # As the summary shows it, and where its result goes, both relative.
    name: str
    result: str


def find_input_files(folder: Path, output: Path, helpers: set[Path], formats: Formats) -> list[InputFile]:
    sources, taken = [], set()
    for path in (path for path in _files(folder, output) if path.resolve() not in helpers):
        relative = path.relative_to(folder)
        for layer in _layers(path, formats):
            stem = "_".join(filter(None, (path.stem, path.suffix[1:].lower().replace("gpkg", ""), layer)))
            result = (relative.parent / re.sub(r"[^\w -]", "_", stem)[:120]).as_posix()
            while result.casefold() in taken:
                result += "_"
            taken.add(result.casefold())
            sources.append(
                InputFile(path, layer, relative.as_posix() + (f"|{layer}" if layer else ""), f"{RESULTS}/{result}.gpkg")
            )
    return sources


def _files(folder: Path, output: Path) -> Iterator[Path]:
    for root, folders, names in os.walk(folder):
        # A folder with a batch's summary record is the output of this run or of an earlier one.
        ours = [
            name
            for name in folders
            if Path(root, name).resolve() == output or sidecar(Path(root, name, SUMMARY)).exists()
        ]
        folders[:] = sorted(name for name in folders if name not in ours and not name.startswith((".", "__MACOSX")))
        for name in sorted(names):
            if Path(name).suffix.lower() in _SUFFIXES and not name.startswith((".", "~$")):
                yield Path(root, name)


def _layers(path: Path, formats: Formats) -> list[str | None]:
    """None stands for the whole file, and for one that cannot be opened, whose run then says why."""
    if path.suffix.lower() not in (".gpkg", ".zip"):
        return [None]
    try:
        layers = vector_sources(path, formats)
    except (StandCarbonError, OSError):
        return [None]
    polygons: list[str | None] = [name for name, (_, _, kind) in layers.items() if is_polygonal(kind)]
    return polygons if len(layers) > 1 and polygons else [None]


def _digest(files: Iterable[Path], *texts: str) -> str:
    digest = hashlib.sha256("\n".join(texts).encode())
    for file in files:
        with file.open("rb") as content:
            digest.update(hashlib.file_digest(content, "sha256").digest())
    return digest.hexdigest()


def _parts(path: Path) -> list[Path]:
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
