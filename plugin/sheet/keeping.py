"""Leaves a layout in the project, with its data inside the project's own file."""

from pathlib import Path

from qgis.core import QgsDataProvider, QgsLayoutItemMap, QgsMapLayer, QgsPrintLayout, QgsProject

from ...core.files.formats import Formats
from ...core.files.layer_paths import join_layer, split_layer
from ...core.ground.progress import no_progress
from .content import SheetContent
from .layers import SheetLayers

_OF_A_SHEET = "standcarbon/sheet"


def keep(
    project: QgsProject, layout: QgsPrintLayout, layers: SheetLayers, content: SheetContent, formats: Formats
) -> None:
    """A file beside the output would go with QGIS's temporary folder, or change under an earlier sheet."""
    _drop_data_of_deleted_sheets(project)
    data = _attach(project, content, formats)
    for layer, table in zip(layers, ("stands", "sheets", "stands", "cells"), strict=True):
        if layer is not None:
            renderer = layer.renderer().clone()
            layer.setDataSource(join_layer(data, table), layer.name(), "ogr", QgsDataProvider.ProviderOptions())
            layer.setRenderer(renderer)
            layer.setCustomProperty(_OF_A_SHEET, True)
            layer.setFlags(layer.flags() | QgsMapLayer.LayerFlag.Private)
            project.addMapLayer(layer, False)
    layout.setName(_free_name(project, content.title))
    project.layoutManager().addLayout(layout)


def _attach(project: QgsProject, content: SheetContent, formats: Formats) -> Path:
    data = Path(project.createAttachedFile("standcarbon_sheet.gpkg"))
    try:
        data.unlink()
        for layer in filter(None, (content.stands, content.sheets, content.cells)):
            formats.write(layer, data, layer.name, no_progress)
    except OSError:
        project.removeAttachedFile(str(data))
        raise
    return data


def _free_name(project: QgsProject, title: str) -> str:
    name, count = title, 1
    while project.layoutManager().layoutByName(name) is not None:
        count += 1
        name = f"{title} ({count})"
    return name


def _drop_data_of_deleted_sheets(project: QgsProject) -> None:
    """The user cannot see these layers, and so cannot remove them."""
    layouts = project.layoutManager().printLayouts()
    maps = [item for layout in layouts for item in layout.items() if isinstance(item, QgsLayoutItemMap)]
    drawn = {_file_of(layer) for item in maps for layer in item.layers()}
    ours = [layer for layer in project.mapLayers().values() if layer.customProperty(_OF_A_SHEET)]
    unused = {layer.id(): _file_of(layer) for layer in ours if _file_of(layer) not in drawn}
    project.removeMapLayers(list(unused))
    for attached in project.attachedFiles():
        if Path(attached) in unused.values():
            project.removeAttachedFile(attached)


def _file_of(layer: QgsMapLayer) -> Path:
    return split_layer(layer.source())[0]
