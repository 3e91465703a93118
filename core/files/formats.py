"""The file formats and coordinate systems that QGIS and the command line each supply in their own way."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, Protocol

from ..ground.progress import Progress
from ..tables.layer import Crs, Layer
from ..tables.raster import NewRaster, Raster


class Formats(Protocol):
    def layers(self, path: str) -> dict[str, str | None]:
        """Each layer's name and geometry type."""

    def read(self, path: str, layer: str, encoding: str | None) -> Layer: ...

    def sheets(self, path: Path) -> dict[str, list[list[Any]]]:
        """The raw cells of each sheet of a workbook."""

    def write(self, layer: Layer, path: Path, name: str, progress: Progress) -> None: ...

    def open_raster(self, path: str) -> AbstractContextManager[Raster]: ...

    def write_raster(self, raster: NewRaster, path: Path) -> None:
        """As a GeoTIFF of 32-bit floats."""

    def crs(self, definition: str) -> Crs | None: ...
