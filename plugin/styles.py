"""How result layers look: classes, hatching for what was not estimated, and aliases with units."""

import json
import math
from collections.abc import Sequence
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
    QgsPointPatternFillSymbolLayer,
    QgsProperty,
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
from ..core.presenting.classes import (
    OTHER_LAND_COLOUR,
    OTHER_LAND_LABEL,
    STATUS_COLOURS,
    UNMEASURED,
    UNMEASURED_LABEL,
    classes,
    coloured,
    empty_label,
)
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


def _dotted(plain: Any, where: str | None = None) -> Any:
    """Dots over a polygon's colour, where the expression holds."""
    dots = QgsPointPatternFillSymbolLayer()
    dots.setSubSymbol(QgsMarkerSymbol.createSimple({"color": "#1d2521", "size": "0.55", "outline_style": "no"}))
    dots.setDistanceX(1.8)
    dots.setDistanceY(1.8)
    dots.setDisplacementX(0.9)
    if where:
        dots.setDataDefinedProperty(compat.LAYER_ENABLED, QgsProperty.fromExpression(where))
    plain.appendSymbolLayer(dots)
    return plain


def _columns(layer: QgsVectorLayer, names: Sequence[str]) -> list[tuple[Any, ...]]:
    """Each feature's values; None for a field that the layer lacks."""
    places = [layer.fields().indexOf(name) for name in names]
    request = QgsFeatureRequest().setFlags(compat.NO_GEOMETRY_REQUEST)
    request.setSubsetOfAttributes([place for place in places if place >= 0])
    rows = (feature.attributes() for feature in layer.getFeatures(request))
    return [tuple(compat.from_qt(row[place]) if place >= 0 else None for place in places) for row in rows]


def graduate(layer: QgsVectorLayer, field: str, diverging: bool = False, with_unit: bool = True) -> None:
    set_aliases(layer)
    if not layer.isSpatial() or layer.fields().indexOf(field) < 0:
        return
    rows, column = _columns(layer, (field, "c_basis", "c_land")), QgsExpression.quotedColumnRef(field)
    values = [value for value, _, land in rows if (value, land) != (0, "other")]
    found = classes([value for value in values if value is not None], diverging)
    unit = f" {tr(FIELDS[field].unit)}" if with_unit else ""
    ranges = [QgsRendererRange(low, high, symbol(layer, colour), label + unit) for low, high, colour, label in found]

    # A graduated style draws only numbers, so the expression gives each other kind a class far below the rest.
    def add(code: float, drawn: Any, label: str) -> float:
        ranges.append(QgsRendererRange(code - 1, code + 1, drawn, label))
        return code

    expression = column
    if layer.geometryType() == compat.POLYGONS and any(basis in UNMEASURED for _, basis, _ in rows):
        for each in ranges:
            each.setSymbol(_dotted(each.symbol().clone(), f'coalesce("c_basis" IN {UNMEASURED}, false)'))
        add(-3e15, _dotted(symbol(layer, "#ffffff")), tr(UNMEASURED_LABEL))
    if len(values) < len(rows):
        code = add(-2e15, symbol(layer, OTHER_LAND_COLOUR), tr(OTHER_LAND_LABEL))
        expression = f"if(\"c_land\" = 'other' AND {column} = 0, {code}, {column})"
    if None in values:
        expression = f"coalesce({expression}, {add(-1e15, hatched(layer), empty_label(diverging))})"
    layer.setRenderer(QgsGraduatedSymbolRenderer(field if expression == column else expression, ranges))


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
