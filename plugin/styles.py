"""How result layers look: classes, hatching for what was not estimated, and aliases with units."""

import json
import math
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsColorRampShader,
    QgsExpression,
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsGraduatedSymbolRenderer,
    QgsLinePatternFillSymbolLayer,
    QgsMarkerSymbol,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSingleBandPseudoColorRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ..core.ground.fields import CHANGE, CHECK, FIELDS, SAMPLING, SERIES, STATUSES, SUMMARY, Field
from ..core.ground.language import tr
from ..core.presenting.classes import STATUS_COLOURS, classes, coloured, empty_label
from . import compat

# In the metadata of a carbon raster.
CLASS_LIMITS = "STANDCARBON_CLASSES"
_OUTLINE = "#4b554f"
# Outlines on a crowded map would hide the colours.
_CROWDED = 2_000


def set_aliases(layer: QgsVectorLayer, own: tuple[Field, ...] = ()) -> None:
    known = FIELDS | {field.name: field for field in own}
    for index, name in enumerate(layer.fields().names()):
        if name in known:
            layer.setFieldAlias(index, known[name].caption)


def symbol(layer: QgsVectorLayer, colour: str) -> Any:
    if layer.geometryType() != compat.POLYGONS:
        return QgsMarkerSymbol.createSimple({"color": colour, "outline_color": _OUTLINE, "size": "3"})
    crowded = layer.featureCount() > _CROWDED
    outline = {"outline_color": colour if crowded else _OUTLINE, "outline_width": "0.03" if crowded else "0.15"}
    return QgsFillSymbol.createSimple({"color": colour, **outline})


def hatched(layer: QgsVectorLayer) -> Any:
    result = symbol(layer, "#ffffff")
    if layer.geometryType() == compat.POLYGONS:
        lines = QgsLinePatternFillSymbolLayer()
        lines.setLineAngle(45)
        lines.setDistance(0.7 if layer.featureCount() > _CROWDED else 1.4)
        lines.setLineWidth(0.22)
        lines.setColor(QColor("#5a5a5a"))
        result.appendSymbolLayer(lines)
    return result


def graduate(layer: QgsVectorLayer, field: str, diverging: bool = False, with_unit: bool = True) -> None:
    set_aliases(layer)
    index = layer.fields().indexOf(field)
    if not layer.isSpatial() or index < 0:
        return
    request = QgsFeatureRequest().setFlags(compat.NO_GEOMETRY_REQUEST).setSubsetOfAttributes([index])
    values = [compat.from_qt(feature[index]) for feature in layer.getFeatures(request)]
    found = classes([value for value in values if value is not None], diverging)
    unit = f" {tr(FIELDS[field].unit)}" if with_unit else ""
    ranges = [QgsRendererRange(low, high, symbol(layer, colour), label + unit) for low, high, colour, label in found]
    # A graduated style cannot draw NULL, so the expression gives it a class of its own, far below the rest.
    empty = -1e15
    if None in values:
        ranges.append(QgsRendererRange(empty - 1, empty + 1, hatched(layer), empty_label(diverging)))
    expression = f"coalesce({QgsExpression.quotedColumnRef(field)}, {empty})"
    layer.setRenderer(QgsGraduatedSymbolRenderer(expression if None in values else field, ranges))


def style_stock(layer: QgsVectorLayer) -> None:
    graduate(layer, "c_tha")


def by_status(layer: QgsVectorLayer, field: str, statuses: tuple[str, ...]) -> None:
    if layer.isSpatial():
        symbols = {
            name: symbol(layer, STATUS_COLOURS[name]) if name != "failed" else hatched(layer) for name in statuses
        }
        categories = [QgsRendererCategory(name, drawn, tr(STATUSES[name])) for name, drawn in symbols.items()]
        layer.setRenderer(QgsCategorizedSymbolRenderer(field, categories))


def style_problems(layer: QgsVectorLayer) -> None:
    set_aliases(layer, CHECK)
    by_status(layer, "severity", ("warning", "failed"))
    layer.setOpacity(0.8)


def style_series(layer: QgsVectorLayer) -> None:
    """The classes span all the years, so that a colour means the same in every frame."""
    graduate(layer, "c_tha")
    set_aliases(layer, SERIES)
    temporal = layer.temporalProperties()
    # With plain date fields, QGIS 3.22 draws the next year on top of each frame.
    temporal.setMode(compat.START_AND_END_EXPRESSIONS)
    temporal.setStartExpression('make_datetime("year", 1, 1, 0, 0, 0)')
    temporal.setEndExpression('make_datetime("year", 12, 31, 23, 59, 59)')
    temporal.setIsActive(True)


def style_change(layer: QgsVectorLayer) -> None:
    graduate(layer, "dc_tha", diverging=True)
    set_aliases(layer, CHANGE)


def style_sampling(layer: QgsVectorLayer) -> None:
    set_aliases(layer, SAMPLING)


def style_summary(layer: QgsVectorLayer) -> None:
    graduate(layer, "c_tha")
    set_aliases(layer, SUMMARY)


def style_raster(layer: QgsRasterLayer) -> None:
    """In the classes of its stands, so that a colour means the same on both. The end classes are open."""
    from osgeo import gdal

    limits = json.loads(gdal.Open(layer.source()).GetMetadataItem(CLASS_LIMITS))
    found = coloured([limits[0][0], *(upper for _, upper in limits)])
    uppers = [*(upper for _, upper, _, _ in found[:-1]), math.inf]
    items = [
        QgsColorRampShader.ColorRampItem(upper, QColor(colour), f"{label} t C/ha")
        for upper, (_, _, colour, label) in zip(uppers, found, strict=True)
    ]
    ramp, shader = QgsColorRampShader(0, found[-1][1], None, compat.DISCRETE_COLOURS), QgsRasterShader()
    ramp.setColorRampItemList(items)
    shader.setRasterShaderFunction(ramp)
    layer.setRenderer(QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader))
