"""Fills a layout's items, found by their ids, with the map and its texts."""

import math
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsBasicNumericFormat,
    QgsExpressionContextUtils,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsPathResolver,
    QgsPrintLayout,
    QgsProject,
    QgsProperty,
    QgsReadWriteContext,
)
from qgis.PyQt.QtGui import QImageReader
from qgis.PyQt.QtXml import QDomDocument

from ...core.commands.declarations.typed import MapOptions
from ...core.files.encoding import read_text, unreadable
from ...core.ground.errors import InputError
from ...core.ground.language import current_language, tr
from ...core.ground.rounding import round_step
from .. import compat
from .content import SheetContent
from .items import add_items, shrink_to_fit, text_format
from .layers import SheetLayers

_ROUND_SCALES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10)
_OF_EACH_SHEET = ("totals", "alerts", "details")


def build_layout(
    options: MapOptions, project: QgsProject, content: SheetContent, layers: SheetLayers
) -> QgsPrintLayout:
    layout = QgsPrintLayout(project)
    if options.template:
        _load_template(layout, Path(options.template))
    else:
        boxes = (
            [feature.geometry().boundingBox() for feature in layers.sheets.getFeatures()]
            if layers.sheets
            else [layers.stands.extent()]
        )
        proportions = sorted(box.width() / box.height() for box in boxes)
        add_items(layout, content.paper, proportions[len(boxes) // 2], content.is_atlas)
    main = _fill_maps(layout, content, layers)
    _fill_texts(layout, content, shrink=not options.template)
    for legend in _items(layout, QgsLayoutItemLegend):
        legend.setLinkedMap(main)
        legend.setAutoUpdateModel(False)
        legend.model().rootGroup().clear()
        legend.model().rootGroup().addLayer(layers.cells or layers.stands)
        legend.adjustBoxSize()
    for bar in _items(layout, QgsLayoutItemScaleBar):
        _fill_scale_bar(bar, main, layers)
    for picture in _items(layout, QgsLayoutItemPicture):
        if picture.id() == "north":
            picture.setLinkedMap(main)
        elif picture.id() == "logo" and options.logo:
            picture.setPicturePath(_logo(Path(options.logo)))
        elif picture.id() == "logo" and not picture.picturePath():
            layout.removeLayoutItem(picture)
    return layout


def _items(layout: QgsPrintLayout, kind: type) -> list[Any]:
    return [item for item in layout.items() if isinstance(item, kind)]


def _load_template(layout: QgsPrintLayout, path: Path) -> None:
    document, context = QDomDocument(), QgsReadWriteContext()
    document.setContent(read_text(path))
    _give_maps_an_extent(document)
    context.setPathResolver(QgsPathResolver(str(path)))
    if document.documentElement().tagName() != "Layout" or not layout.loadFromTemplate(document, context)[1]:
        raise unreadable(path, tr("it is not a QGIS layout template"))
    if not _items(layout, QgsLayoutItemMap):
        raise InputError(tr("{file} has no map item. Add one with the id map.", file=path.name))


def _give_maps_an_extent(document: QDomDocument) -> None:
    """A map saved from an empty project has none, and QGIS 3.22 then loses its frame's height."""
    extents = document.elementsByTagName("Extent")
    for extent in (extents.at(index).toElement() for index in range(extents.count())):
        size = extent.parentNode().toElement().attribute("size").split(",")
        if len(size) > 1 and extent.attribute("xmin") == extent.attribute("xmax"):
            for name, value in zip(("xmin", "ymin", "xmax", "ymax"), ("0", "0", *size), strict=False):
                extent.setAttribute(name, value)


def _logo(path: Path) -> str:
    if not QImageReader(str(path)).canRead():
        raise unreadable(path, tr("it is not an image"))
    return str(path.resolve())


def _fill_maps(layout: QgsPrintLayout, content: SheetContent, layers: SheetLayers) -> QgsLayoutItemMap:
    maps = _items(layout, QgsLayoutItemMap)
    main = max(maps, key=lambda item: (item.id() == "map", item.rect().width() * item.rect().height()))
    main.setId("map")
    for item in (item for item in maps if item is main or item.id() == "locator"):
        item.setFollowVisibilityPreset(False)
        item.setCrs(content.crs.native)
        drawn = [layers.stands, layers.cells] if item is main else [layers.locator or layers.stands]
        item.setLayers([layer for layer in drawn if layer is not None])
        item.setKeepLayerSet(True)
        extent = layers.stands.extent()
        extent.scale(1.05 if item is main else 1.25)
        item.zoomToExtent(extent)
        if item is not main:
            item.overview().setLinkedMap(main)
    power = 10 ** math.floor(math.log10(main.scale()))
    main.setScale(next(step * power for step in _ROUND_SCALES if step * power >= main.scale()))
    layout.setReferenceMap(main)
    if main.grid().units() == QgsLayoutItemMapGrid.GridUnit.DynamicPageSizeBased and not content.is_atlas:
        step = round_step(max(main.extent().width(), main.extent().height()), 6)
        main.grid().setUnits(QgsLayoutItemMapGrid.GridUnit.MapUnit)
        main.grid().setIntervalX(step)
        main.grid().setIntervalY(step)
    layout.atlas().setEnabled(content.is_atlas)
    main.setAtlasDriven(content.is_atlas)
    if content.is_atlas:
        layout.atlas().setCoverageLayer(layers.sheets)
        layout.atlas().setPageNameExpression('"name"')
        main.setAtlasScalingMode(QgsLayoutItemMap.AtlasScalingMode.Auto)
        main.setAtlasMargin(0.1)
        _round_atlas_scales(main)
    return main


def _round_atlas_scales(main: QgsLayoutItemMap) -> None:
    """The first round scale at which the sheet's stands fit. It is the layout's own, so it outlives this run."""
    scales = sorted({round(step * 10**power) for power in range(2, 8) for step in _ROUND_SCALES})
    width, height = main.rect().width() / 1000, main.rect().height() / 1000
    needed = f"1.05 * max(bounds_width(@atlas_geometry) / {width}, bounds_height(@atlas_geometry) / {height})"
    expression = (
        f"with_variable('needed', {needed}, array_first(array_filter(array{tuple(scales)}, @element >= @needed)))"
    )
    main.dataDefinedProperties().setProperty(compat.MAP_SCALE, QgsProperty.fromExpression(expression))


def _fill_texts(layout: QgsPrintLayout, content: SheetContent, shrink: bool) -> None:
    sheet, locale = content.sheets.table.iloc[0], "pt_BR" if current_language() == "pt" else "en"
    scale = f"[% format_number(map_get(item_variables('map'), 'map_scale'), 0, '{locale}') %]"
    texts = {"title": content.title, "subtitle": f"{sheet['name']} · {sheet['figure']}"} | {
        name: sheet[name] for name in _OF_EACH_SHEET
    }
    texts |= {f"title_block_{index + 1}": "\n".join(cell) for index, cell in enumerate(content.title_block)}
    texts["title_block"] = "\n".join(map(": ".join, content.title_block))
    if shrink:
        _shrink_long_texts(layout, content, texts)
    for name, text in texts.items():
        QgsExpressionContextUtils.setLayoutVariable(layout, f"standcarbon_{name}", text)
        # A label runs what stands in [% %], but never the value of a variable or a field.
        texts[name] = f"[% @standcarbon_{name} %]" if "[%" in text or "$CURRENT_DATE" in text else text
    if content.is_atlas:
        count = tr("sheet {number} of {count}", number="[% @atlas_featurenumber %]", count="[% @atlas_totalfeatures %]")
        texts |= {
            "subtitle": f'[% "name" %] · [% "figure" %] · {count}',
            **{name: f'[% "{name}" %]' for name in _OF_EACH_SHEET},
        }
    if layout.itemById("alerts") is None:
        texts["details"] += "\n" + texts["alerts"]
    texts["details"] = tr("Scale") + f" 1:{scale}\n" + texts["details"]
    for label in _items(layout, QgsLayoutItemLabel):
        if label.id() in texts:
            label.setText(texts[label.id()])
        if label.id() == "title" and shrink:
            # A bold letter is about 0.23 mm wide for each point of size.
            size = max(min(1.8 * label.rect().height(), label.rect().width() / (0.23 * len(content.title))), 8)
            compat.set_text_format(label, text_format(size, "#1f5c45", bold=True))


def _shrink_long_texts(layout: QgsPrintLayout, content: SheetContent, first: dict[str, str]) -> None:
    shown = {name: [text] for name, text in first.items() if name != "title"}
    shown |= {name: content.sheets.table[name].tolist() for name in _OF_EACH_SHEET}
    shown["details"] = [f"{tr('Scale')}\n{text}" for text in shown["details"]]
    for label in _items(layout, QgsLayoutItemLabel):
        if label.id() in shown:
            shrink_to_fit(label, shown[label.id()], content.paper)


def _fill_scale_bar(bar: QgsLayoutItemScaleBar, main: QgsLayoutItemMap, layers: SheetLayers) -> None:
    widths = (
        [feature.geometry().boundingBox().width() for feature in layers.sheets.getFeatures()]
        if layers.sheets
        else [main.extent().width()]
    )
    in_kilometres, style = min(widths) > 6_000, QgsBasicNumericFormat()
    style.setDecimalSeparator("," if current_language() == "pt" else ".")
    style.setShowThousandsSeparator(False)
    bar.setLinkedMap(main)
    bar.setUnits(compat.KILOMETRES if in_kilometres else compat.METRES)
    bar.setUnitLabel("km" if in_kilometres else "m")
    bar.setNumericFormat(style)
    bar.refresh()
