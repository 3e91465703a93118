"""The built-in sheet: its empty items, placed on the page. A company's template stands in for this."""

from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsLineSymbol,
    QgsPrintLayout,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont

from .. import compat
from ..icons import ICONS

_PAPERS = {"A4": (297, 210), "A3": (420, 297)}
_INK, _GREEN, _GREY = "#1d2521", "#1f5c45", "#55625b"
# Millimetres.
_MARGIN, _HEAD, _GRID_TEXT, _SIDE_PANEL, _FOOT_PANEL = 10, 19, 5, 62, 66
Box = tuple[float, float, float, float]


def text_format(size: float, colour: str = _INK, bold: bool = False) -> QgsTextFormat:
    style, font = QgsTextFormat(), QFont("Arial")
    font.setPointSizeF(size)
    font.setBold(bold)
    style.setFont(font)
    style.setSize(size)
    style.setColor(QColor(colour))
    return style


def _boxes(width: float, height: float, with_locator: bool) -> dict[str, Box]:
    left, top, right, bottom = _MARGIN, _MARGIN + _HEAD, width - _MARGIN, height - _MARGIN
    boxes: dict[str, Box] = {
        "title": (left, _MARGIN - 1, right - left - 44, 10),
        "subtitle": (left, _MARGIN + 9, right - left - 44, 6),
        "logo": (right - 40, _MARGIN - 1, 40, 15),
    }
    if width > height:
        x, foot = right - _SIDE_PANEL, bottom - _GRID_TEXT
        boxes |= {
            "map": (left + _GRID_TEXT, top, x - left - _GRID_TEXT - 5, foot - top),
            "legend": (x, top, _SIDE_PANEL, 55),
            "locator": (x, foot - 118, _SIDE_PANEL, 33),
            "scalebar": (x + 10, foot - 82, _SIDE_PANEL - 12, 11),
            "north": (x + 1, foot - 83, 6, 12),
            "totals": (x, foot - 68, _SIDE_PANEL, 31),
            "details": (x, foot - 35, _SIDE_PANEL, 40),
        }
    else:
        y, third = bottom - _FOOT_PANEL + 6, (right - left - _GRID_TEXT) / 3
        x = left + _GRID_TEXT
        boxes |= {
            "map": (x, top, right - x, y - top - _GRID_TEXT - 3),
            "legend": (x, y, third - 4, 55),
            "totals": (x + third, y, third - 3, 31),
            "details": (x + third, y + 33, 2 * third, 29),
            "locator": (x + 2 * third, y + 13, third, 19),
            "scalebar": (x + 2 * third + 10, y, third - 12, 11),
            "north": (x + 2 * third + 1, y - 1, 6, 12),
        }
        if with_locator:
            boxes |= {"locator": (x + 2 * third, y + 14, third, 44), "details": (x + third, y + 33, third - 3, 35)}
    return {name: box for name, box in boxes.items() if name != "locator" or with_locator}


def add_items(layout: QgsPrintLayout, paper: str, proportion: float, with_locator: bool) -> None:
    """`proportion` is the estate's width over its height; the page is turned the way that draws it larger."""
    pages = (_PAPERS[paper], _PAPERS[paper][::-1])
    frames = [_boxes(*page, with_locator)["map"] for page in pages]
    width, height = pages[
        min(frames[1][2] / proportion, frames[1][3]) > 1.05 * min(frames[0][2] / proportion, frames[0][3])
    ]
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(width, height, compat.MILLIMETRES))
    makers = {
        "map": _map,
        "locator": _locator,
        "legend": _legend,
        "scalebar": _scale_bar,
        "north": _north,
        "logo": _logo,
    }
    for name, box in _boxes(width, height, with_locator).items():
        item = makers[name](layout) if name in makers else _label(layout, name)
        item.setId(name)
        layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(*box))


def _label(layout: QgsPrintLayout, name: str) -> QgsLayoutItemLabel:
    styles = {"title": (18, _GREEN), "subtitle": (10, _GREY), "totals": (8.5, _INK), "details": (7, _GREY)}
    label = QgsLayoutItemLabel(layout)
    compat.set_text_format(label, text_format(*styles[name], bold=name == "title"))
    label.setHAlign(Qt.AlignmentFlag.AlignLeft)
    label.setVAlign(Qt.AlignmentFlag.AlignTop if name == "details" else Qt.AlignmentFlag.AlignVCenter)
    if name == "totals":
        label.setBackgroundEnabled(True)
        label.setBackgroundColor(QColor("#eef4ef"))
        label.setMargin(2)
    return label


def _framed(layout: QgsPrintLayout) -> QgsLayoutItemMap:
    item = QgsLayoutItemMap(layout)
    item.setFrameEnabled(True)
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.25, compat.MILLIMETRES))
    item.setFrameStrokeColor(QColor(_GREY))
    return item


def _map(layout: QgsPrintLayout) -> QgsLayoutItemMap:
    item, kind = _framed(layout), QgsLayoutItemMapGrid
    grid = item.grid()
    grid.setEnabled(True)
    grid.setUnits(kind.GridUnit.DynamicPageSizeBased)
    grid.setMinimumIntervalWidth(30)
    grid.setMaximumIntervalWidth(75)
    grid.setLineSymbol(QgsLineSymbol.createSimple({"color": "90,100,95,70", "width": "0.12"}))
    grid.setAnnotationEnabled(True)
    grid.setAnnotationPrecision(0)
    grid.setAnnotationTextFormat(text_format(6.5, _GREY))
    grid.setAnnotationDirection(kind.AnnotationDirection.Vertical, kind.BorderSide.Left)
    for side in (kind.BorderSide.Top, kind.BorderSide.Right):
        grid.setAnnotationDisplay(kind.DisplayMode.HideAll, side)
    return item


def _locator(layout: QgsPrintLayout) -> QgsLayoutItemMap:
    item = _framed(layout)
    outline = {"color": "217,142,4,50", "outline_color": "#b5560a", "outline_width": "0.4"}
    item.overview().setFrameSymbol(QgsFillSymbol.createSimple(outline))
    return item


def _legend(layout: QgsPrintLayout) -> QgsLayoutItemLegend:
    legend = QgsLayoutItemLegend(layout)
    for part, style in (
        (QgsLegendStyle.Style.Subgroup, text_format(9.5, bold=True)),
        (QgsLegendStyle.Style.SymbolLabel, text_format(8)),
    ):
        compat.set_text_format(legend.rstyle(part), style)
    legend.rstyle(QgsLegendStyle.Style.Subgroup).setMargin(QgsLegendStyle.Side.Top, 0)
    legend.rstyle(QgsLegendStyle.Style.Symbol).setMargin(QgsLegendStyle.Side.Top, 1.3)
    legend.setSymbolHeight(3.8)
    legend.setBoxSpace(0.4)
    legend.setBackgroundEnabled(False)
    return legend


def _scale_bar(layout: QgsPrintLayout) -> QgsLayoutItemScaleBar:
    bar = QgsLayoutItemScaleBar(layout)
    bar.setTextFormat(text_format(7))
    bar.setHeight(1.8)
    bar.setLabelBarSpace(1.2)
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setSegmentSizeMode(compat.FIT_WIDTH)
    bar.setMinimumBarWidth(18)
    bar.setMaximumBarWidth(40)
    return bar


def _north(layout: QgsPrintLayout) -> QgsLayoutItemPicture:
    arrow = QgsLayoutItemPicture(layout)
    arrow.setPicturePath(str(ICONS / "north.svg"))
    return arrow


def _logo(layout: QgsPrintLayout) -> Any:
    picture = QgsLayoutItemPicture(layout)
    picture.setPictureAnchor(QgsLayoutItemPicture.ReferencePoint.UpperRight)
    return picture
