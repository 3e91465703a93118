"""QGIS's way to name one layer of a file: `estate.gpkg|layername=stands`."""

from pathlib import Path

_LAYER_MARK = "|layername="


def split_layer(text: str) -> tuple[Path, str | None]:
    path, _, layer = text.partition(_LAYER_MARK)
    return Path(path), layer or None


def join_layer(path: Path | str, layer: str | None) -> str:
    return f"{path}{_LAYER_MARK}{layer}" if layer else str(path)
