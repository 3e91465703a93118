"""Refuses a command's outputs that cannot or must not be written, before any work is done."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..files.destination import LAYER_SUFFIXES, refuse_unwritable
from ..files.layer_paths import split_layer
from ..ground.errors import OutputError
from ..ground.language import tr
from ..tables.layer import Layer
from .declarations.option import Command, Option


def refuse_bad_destinations(command: Command, values: Mapping[str, Any]) -> None:
    """`values` are the command's options by name."""
    taken: list[tuple[Path, str | None]] = []
    for option in command.options:
        destination = values[option.name]
        if not option.is_output or option.kind == "out_folder" or not isinstance(destination, str):
            continue
        path, layer = split_layer(destination)
        _refuse_format(option, path)
        refuse_unwritable(path)
        if any(_same(path, layer, *source) for source in _sources(command, values)):
            raise OutputError(tr("{file} is an input of this run. Choose another output.", file=path.name))
        if any(_same(path, layer or path.stem, *other) for other in taken):
            raise OutputError(tr("{file} is named for two outputs. Give each its own.", file=path.name))
        taken.append((path, layer or path.stem))


def _sources(command: Command, values: Mapping[str, Any]) -> Iterator[tuple[Path, str | None]]:
    for option in command.options:
        if option.kind not in ("layer", "table", "raster", "file", "files"):
            continue
        for source in values[option.name] if option.kind == "files" else [values[option.name]]:
            if isinstance(source, str):
                path, layer = split_layer(source)
                yield path, layer or (values.get("layer") if option.name == "input" else None)
            elif isinstance(source, Layer) and source.path:
                yield source.path, source.name


def _refuse_format(option: Option, path: Path) -> None:
    suffixes = LAYER_SUFFIXES if option.kind == "out_layer" else tuple(f".{choice}" for choice in option.choices)
    if path.suffix.lower() not in suffixes:
        message = tr(
            "{file}: this format cannot be written. End the name in {formats}.", file=path.name, formats=suffixes
        )
        raise OutputError(message)


def _same(path: Path, layer: str | None, other: Path, other_layer: str | None) -> bool:
    """Two named layers of one GeoPackage are different places."""
    same_file = path.samefile(other) if path.exists() and other.exists() else path.resolve() == other.resolve()
    apart = path.suffix.lower() == ".gpkg" and layer and other_layer and layer.lower() != other_layer.lower()
    return same_file and not apart
