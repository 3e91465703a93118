"""Files through pyogrio and calamine. Each is imported when first needed, since start-up is much of a short run."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from ..core.commands.reporter import SilentReporter
from ..core.files.encoding import unreadable
from ..core.ground.language import tr
from ..core.ground.limits import SHEET_CELLS, refuse_over
from ..core.ground.progress import Progress
from ..core.tables.layer import Crs, Layer
from ..core.tables.raster import NewRaster, Raster

# Windows can wait on no more.
_MOST_WORKERS = 61


class FileDoor:
    def __init__(self) -> None:
        self.model_folders = [
            Path(folder) for folder in os.environ.get("STANDCARBON_MODELS", "").split(os.pathsep) if folder
        ]

    @property
    def settings_folder(self) -> Path:
        return Path(os.environ.get("STANDCARBON_HOME") or os.path.expanduser("~/.standcarbon"))  # noqa: PTH111

    def layers(self, path: str) -> dict[str, str | None]:
        from . import vector

        return vector.layers(path)

    def read(self, path: str, layer: str, encoding: str | None) -> Layer:
        from . import vector

        return vector.read(path, layer, encoding)

    def write(self, layer: Layer, path: Path, name: str, progress: Progress) -> None:
        from . import vector

        vector.write(layer, path, name, progress)

    def open_raster(self, path: str) -> AbstractContextManager[Raster]:
        from .rasters import open_raster

        return open_raster(path)

    def write_raster(self, raster: NewRaster, path: Path) -> None:
        from .rasters import write_raster

        write_raster(raster, path)

    def crs(self, definition: str) -> Crs | None:
        from .crs import crs_of

        return crs_of(definition)

    def run_each(
        self,
        function: Callable[..., Any],
        tasks: Sequence[object],
        processes: int | None,
        check_cancelled: Callable[[], None],
    ) -> Iterator[Any]:
        workers = min(processes or os.cpu_count() or 1, len(tasks), _MOST_WORKERS)
        if workers == 1:
            return (function(task, self, SilentReporter(check_cancelled)) for task in tasks)
        from .pool import in_processes

        return in_processes(function, tasks, self, workers)

    def sheets(self, path: Path) -> dict[str, list[list[Any]]]:
        from python_calamine import CalamineError, CalamineWorkbook

        try:
            with CalamineWorkbook.from_path(path) as book:
                sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
        except (CalamineError, OSError) as error:
            raise unreadable(path, error) from None
        for sheet in sheets.values():
            size = (sheet.total_height + 1) * (sheet.total_width + 1)
            refuse_over(SHEET_CELLS, size, tr("Cells in {file}", file=path.name), tr("Split the file."))
        return {name: sheet.to_python(skip_empty_area=False) if sheet.height else [] for name, sheet in sheets.items()}
