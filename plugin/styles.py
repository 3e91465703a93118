"""Puts core's styles on QGIS's layers, and adds what only QGIS can."""

import json
import math
from functools import partial

from qgis.core import (
    QgsColorRampShader,
    QgsMapLayer,
    QgsProject,
    QgsRasterLayer,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from ..core.presenting.classes import CLASS_LIMITS, DIVERGING, SEQUENTIAL, coloured
from . import compat


def apply_style(layer: QgsVectorLayer, qml: str) -> None:
    document, kinds = QDomDocument(), QgsMapLayer.StyleCategory
    document.setContent(qml)
    # Not the custom properties, which hold a temporary layer's run record.
    layer.importNamedStyle(
        document,
        kinds.Symbology
        | kinds.Labeling
        | kinds.Fields
        | kinds.Forms
        | kinds.MapTips
        | kinds.AttributeTable
        | kinds.Rendering
        | kinds.LayerConfiguration,
    )


def load_own_style(layer: QgsVectorLayer) -> None:
    """The one in its GeoPackage."""
    layer.loadDefaultStyle()


def animate_series(layer: QgsVectorLayer) -> None:
    temporal = layer.temporalProperties()
    # With plain date fields, QGIS 3.22 draws the next year on top of each frame.
    temporal.setMode(compat.START_AND_END_EXPRESSIONS)
    temporal.setStartExpression('make_datetime("year", 1, 1, 0, 0, 0)')
    temporal.setEndExpression('make_datetime("year", 12, 31, 23, 59, 59)')
    temporal.setIsActive(True)


def style_raster(layer: QgsRasterLayer) -> None:
    """In the classes of its stands, so that a colour means the same on both. The end classes are open."""
    from osgeo import gdal

    limits = json.loads(gdal.Open(layer.source()).GetMetadataItem(CLASS_LIMITS))
    found = coloured([limits[0][0], *(upper for _, upper in limits)], DIVERGING if limits[0][0] < 0 else SEQUENTIAL)
    uppers = [*(upper for _, upper, _, _ in found[:-1]), math.inf]
    items = [
        QgsColorRampShader.ColorRampItem(upper, QColor(colour), f"{label} t C/ha")
        for upper, (_, _, colour, label) in zip(uppers, found, strict=True)
    ]
    ramp, shader = (
        QgsColorRampShader(min(found[0][0], 0), found[-1][1], None, compat.DISCRETE_COLOURS),
        QgsRasterShader(),
    )
    ramp.setColorRampItemList(items)
    shader.setRasterShaderFunction(ramp)
    layer.setRenderer(QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader))


def style_raster_on_top(layer: QgsRasterLayer) -> None:
    """Above the stands of the same run, which may be loaded after it and would hide it."""
    style_raster(layer)
    QTimer.singleShot(0, partial(_move_to_top, layer.id()))


def _move_to_top(layer_id: str) -> None:
    if (node := QgsProject.instance().layerTreeRoot().findLayer(layer_id)) and (group := node.parent()):
        group.insertChildNode(0, node.clone())
        group.removeChildNode(node)
