"""The styled layers that a sheet draws."""

from typing import NamedTuple

from qgis.core import (
    QgsFillSymbol,
    QgsMemoryProviderUtils,
    QgsPalLayerSettings,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsTextBufferSettings,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ...core.ground.fields import STATUSES
from ...core.ground.language import tr
from ...core.ground.progress import no_progress
from ...core.tables.layer import Layer
from .. import compat
from ..crs import native_crs
from ..features import fields_of, to_features, wkb_type
from ..styles import by_status, graduate, symbol
from .content import SheetContent
from .items import text_format

# True on every feature while the atlas is not being previewed.
_ON_THIS_SHEET = "coalesce(\"sheet\" = attribute(@atlas_feature, 'sheet'), true)"
# No label would fit on a sheet with more stands, and trying them all is slow.
_MOST_LABELS = 2_000


class SheetLayers(NamedTuple):
    stands: QgsVectorLayer
    sheets: QgsVectorLayer | None
    locator: QgsVectorLayer | None


def _in_memory(layer: Layer, name: str) -> QgsVectorLayer:
    fields = fields_of(layer)
    crs = native_crs(layer.geometry.crs if layer.geometry else None)
    result = QgsMemoryProviderUtils.createMemoryLayer(name, fields, wkb_type(layer), crs)
    for batch in to_features(layer, fields, no_progress):
        result.dataProvider().addFeatures(batch)
    result.updateExtents()
    return result


def sheet_layers(content: SheetContent) -> SheetLayers:
    stands = _in_memory(content.stands, content.legend_title)
    if content.field == "c_status":
        by_status(stands, "c_status", tuple(STATUSES))
    else:
        graduate(stands, content.field, diverging=content.field == "dc_tha", with_unit=False)
    if len(content.stands) <= _MOST_LABELS * len(content.sheets):
        _label(stands)
    if not content.is_atlas:
        return SheetLayers(stands, None, None)
    _fade_other_sheets(stands)
    locator = _in_memory(content.stands, tr("Locator"))
    locator.setRenderer(
        QgsSingleSymbolRenderer(QgsFillSymbol.createSimple({"color": "#9db5a6", "outline_style": "no"}))
    )
    return SheetLayers(stands, _in_memory(content.sheets, tr("Sheets")), locator)


def _label(layer: QgsVectorLayer) -> None:
    settings, style, halo = QgsPalLayerSettings(), text_format(6.5), QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(0.7)
    style.setBuffer(halo)
    settings.setFormat(style)
    settings.fieldName, settings.isExpression = f'if({_ON_THIS_SHEET}, "label", NULL)', True
    settings.placement, settings.fitInPolygonOnly = compat.HORIZONTAL_LABELS, True
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def _fade_other_sheets(layer: QgsVectorLayer) -> None:
    renderer = QgsRuleBasedRenderer.convertFromRenderer(layer.renderer())
    for rule in renderer.rootRule().children():
        rule.setFilterExpression(f"({rule.filterExpression()}) AND {_ON_THIS_SHEET}")
    faded = symbol(layer, "#ececec")
    faded.symbolLayer(0).setStrokeColor(faded.color().darker(115))
    renderer.rootRule().appendChild(
        QgsRuleBasedRenderer.Rule(faded, 0, 0, f"NOT {_ON_THIS_SHEET}", tr("On other sheets"))
    )
    layer.setRenderer(renderer)
