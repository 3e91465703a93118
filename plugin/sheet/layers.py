"""The styled layers that a sheet draws."""

from typing import NamedTuple

from qgis.core import (
    QgsCallout,
    QgsFillSymbol,
    QgsMemoryProviderUtils,
    QgsPalLayerSettings,
    QgsRuleBasedRenderer,
    QgsSimpleLineCallout,
    QgsSingleSymbolRenderer,
    QgsTextBufferSettings,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ...core.ground.language import tr
from ...core.ground.progress import no_progress
from ...core.presenting.layer_style import renderer
from ...core.presenting.qml import qml
from ...core.tables.layer import Layer
from .. import compat
from ..crs import native_crs
from ..features import fields_of, to_features, wkb_type
from ..styles import apply_style
from .content import SheetContent
from .items import PAPERS, text_format

# True on every feature while the atlas is not being previewed.
_ON_THIS_SHEET = "coalesce(\"sheet\" = attribute(@atlas_feature, 'sheet'), true)"
# In mm² of paper. With less for each stand no label would fit, and trying them all is slow.
_LABEL_ROOM = 30


class SheetLayers(NamedTuple):
    stands: QgsVectorLayer
    sheets: QgsVectorLayer | None
    locator: QgsVectorLayer | None
    cells: QgsVectorLayer | None = None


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
    apply_style(stands, qml(renderer(content.stands, content.field, with_unit=False)))
    width, height = PAPERS[content.paper]
    if len(content.stands) * _LABEL_ROOM <= width * height * len(content.sheets):
        _label(stands)
    if content.cells:
        cells = _in_memory(content.cells, content.legend_title)
        apply_style(cells, qml(renderer(content.cells, content.field, with_unit=False, is_in_pieces=True)))
        outline = {"style": "no", "outline_color": "#4b554f", "outline_width": "0.2"}
        stands.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(outline)))
        return SheetLayers(stands, None, None, cells)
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
    # A label that does not fit inside goes beside its stand, with a line to it.
    settings.placement, line = compat.HORIZONTAL_LABELS, QgsSimpleLineCallout()
    settings.setPolygonPlacementFlags(settings.polygonPlacementFlags() | compat.OUTSIDE_POLYGONS)
    line.setEnabled(True)
    line.setAnchorPoint(QgsCallout.AnchorPoint.PointOnExterior)
    line.lineSymbol().setWidth(0.15)
    settings.setCallout(line)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def _fade_other_sheets(layer: QgsVectorLayer) -> None:
    rules = QgsRuleBasedRenderer.convertFromRenderer(layer.renderer())
    for rule in rules.rootRule().children():
        rule.setFilterExpression(f"({rule.filterExpression()}) AND {_ON_THIS_SHEET}")
    faded = QgsFillSymbol.createSimple({"color": "#f3f3f3", "outline_color": "#cdcdcd", "outline_width": "0.1"})
    rules.rootRule().appendChild(QgsRuleBasedRenderer.Rule(faded, 0, 0, f"NOT {_ON_THIS_SHEET}", tr("On other sheets")))
    layer.setRenderer(rules)
