"""The map command: builds the layout, exports it, and leaves it in the project. Main thread only."""

from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsLayoutExporter, QgsPrintLayout, QgsProject

from ...core.commands.declarations.typed import MapOptions
from ...core.commands.job import Job, Outcome
from ...core.commands.steps.layers import open_layer
from ...core.commands.steps.results import stock_or_change
from ...core.commands.steps.signing import title_block
from ...core.ground.language import tr
from ...core.ground.progress import Progress
from .. import compat
from ..desktop import open_layout_soon
from .content import content_of
from .keeping import keep
from .layers import sheet_layers
from .layout import build_layout


def run(job: Job, options: MapOptions, project: QgsProject | None) -> Outcome:
    layer = open_layer(job, options.input, "input", options)
    result = stock_or_change(job, layer, options, ("id", "project", "farm"))
    content, home = content_of(result, options, title_block(job, options.title_block)), project or QgsProject()
    layers = sheet_layers(content)
    layout = build_layout(options, home, content, layers)

    # It also holds a stand-in project until the export is over: the layout does not, and QGIS would crash.
    def leave_in_project() -> None:
        if project is None:
            return
        try:
            keep(home, layout, layers, content, job.door)
        except OSError as error:
            job.warn(tr("The layout could not be kept in the project: {cause}.", cause=str(error).rstrip(".")))
            return
        job.say(tr("The layout '{name}' is in the project's Layout Manager.", name=layout.name()))
        open_layout_soon(layout)

    return Outcome(
        {"output": lambda path: _export(layout, path, options.dpi, job.reporter.progress)},
        {"sheets": len(content.sheets), "total_c_t": content.total_c_t},
        when_written=leave_in_project,
    )


def _export(layout: QgsPrintLayout, path: Path, dpi: int, progress: Progress) -> None:
    atlas, exporter = layout.atlas(), QgsLayoutExporter(layout)
    if path.suffix.lower() == ".pdf":
        settings = QgsLayoutExporter.PdfExportSettings()
        settings.textRenderFormat, settings.appendGeoreference = compat.TEXT_AS_TEXT, False
        whole = (
            QgsLayoutExporter.exportToPdf(atlas, str(path), settings)[0]
            if atlas.enabled()
            else exporter.exportToPdf(str(path), settings)
        )
        _require_success(whole)
        _require_whole_pdf(path)
        return
    settings = QgsLayoutExporter.ImageExportSettings()
    settings.dpi = dpi
    if not atlas.enabled():
        _to_png(exporter, path, settings)
        return
    atlas.beginRender()
    try:
        for index in range(atlas.count()):
            progress(0.7 + 0.1 * index / atlas.count())
            atlas.seekTo(index)
            # Numbered, so that no farm's name becomes part of a path.
            name = path.with_stem(f"{path.stem}_{index + 1}") if index else path
            _to_png(exporter, name, settings)
    finally:
        atlas.endRender()


def _to_png(exporter: QgsLayoutExporter, path: Path, settings: Any) -> None:
    # QGIS tries to georeference the picture, and GDAL prints an error because a PNG cannot hold that.
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        _require_success(exporter.exportToImage(str(path), settings))
    finally:
        gdal.PopErrorHandler()


def _require_success(result: object) -> None:
    if result != QgsLayoutExporter.ExportResult.Success:
        raise OSError(tr("QGIS could not export the layout"))


def _require_whole_pdf(path: Path) -> None:
    """Qt does not report a full disk."""
    if b"%%EOF" not in path.read_bytes()[-32:]:
        raise OSError(tr("the file is incomplete"))
