"""Where the panel's files go, and its result layer in the project."""

import os
import re
from pathlib import Path

from qgis.core import QgsProcessingUtils, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ...core.files.layer_paths import split_layer
from ...core.ground.language import tr
from .choices import Choices


def output_path(choices: Choices, stands: QgsVectorLayer, ending: str) -> Path:
    """In the chosen folder; else in `standcarbon` beside the project, the stands, or in the user's home."""
    project, source = QgsProject.instance(), split_layer(stands.source())[0]
    homes = [project.homePath(), str(source.parent) if stands.providerType() == "ogr" else "", str(Path.home())]
    folder = (
        Path(choices.folder)
        if choices.folder
        else next(
            (Path(home) / "standcarbon" for home in homes if home and os.access(home, os.W_OK)),
            Path(QgsProcessingUtils.tempFolder()),
        )
    )
    name = re.sub(r"[^\w-]+", "_", stands.name()).strip("_")[:60] or "stands"
    return folder / f"{name}_{ending}"


def result_layer(choices: Choices) -> QgsVectorLayer | None:
    return QgsProject.instance().mapLayer(choices.result)


def replace_result(choices: Choices, stands: QgsVectorLayer, source: str) -> QgsVectorLayer:
    """In the place of the earlier one, else just above the stands."""
    project, old = QgsProject.instance(), result_layer(choices)
    title = f"{tr('Carbon balance') if choices.start else tr('Carbon stock')}: {stands.name()}"
    layer = QgsVectorLayer(source, title, "ogr")
    root = project.layerTreeRoot()
    node = root.findLayer((old or stands).id())
    project.addMapLayer(layer, False)
    group = node.parent() if node else root
    group.insertLayer(group.children().index(node) if node else 0, layer)
    choices.result = layer.id()
    if old:
        project.removeMapLayer(old.id())
    return layer


def open_file(path: str) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(path))
