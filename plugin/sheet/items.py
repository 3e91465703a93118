"""The built-in sheet: its empty items, placed on the page. A company's template stands in for this."""

from collections.abc import Callable, Sequence
from functools import partial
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
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF

from .. import compat
from ..icons import ICONS

PAPERS = {"A4": (297, 210), "A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}
_INK, _GREEN, _GREY, _AMBER = "#1d2521", "#1f5c45", "#55625b", "#8a4a10"
# The frame and its texts grow with the paper, but less, which leaves the map more room.
_GROWTH = {"A4": 1.0, "A3": 1.15, "A2": 1.4, "A1": 1.8, "A0": 2.3}
# Millimetres, on A4.
_MARGIN, _HEAD, _GRID_TEXT, _SIDE_PANEL, _FOOT_PANEL, _TITLE_BLOCK, _ALERTS = 10, 17, 5, 68, 62, 19, 11
_POINT, _SMALLEST_PER_CENT, _LONGEST_TEXTS = 25.4 / 72, 55, 5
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
    left, top, right, bottom = _MARGIN, _MARGIN + _HEAD, width - _MARGIN, height - _MARGIN - _TITLE_BLOCK
    x = left + _GRID_TEXT
    boxes: dict[str, Box] = {
        "title": (left, _MARGIN - 2, right - left - 44, 10),
        "subtitle": (left, _MARGIN + 8, right - left - 44, 6),
        "logo": (right - 40, _MARGIN - 2, 40, 15),
        "title_block": (left, bottom + 1, right - left, _TITLE_BLOCK),
    }
    if width > height:
        side, foot = right - _SIDE_PANEL, bottom - _ALERTS
        boxes |= {
            "map": (x, top, side - x - 4, foot - _GRID_TEXT - top),
            "alerts": (x, foot, side - x - 4, _ALERTS),
            "totals": (side, top, _SIDE_PANEL, 50),
            "legend": (side, top + 53, _SIDE_PANEL - 32, 60),
            "locator": (right - 29, top + 58, 29, 29),
            "scalebar": (side + 10, bottom - 37, _SIDE_PANEL - 12, 11),
            "north": (side + 1, bottom - 38, 6, 12),
            "details": (side, bottom - 24, _SIDE_PANEL, 24),
        }
    else:
        y, third = bottom - _FOOT_PANEL, right - 64
        boxes |= {
            "map": (x, top, right - x, y - _ALERTS - _GRID_TEXT - top - 2),
            "alerts": (x, y - _ALERTS - 2, right - x, _ALERTS + 2),
            "legend": (x, y + 1, 40, 60),
            "totals": (third - _SIDE_PANEL - 4, y + 1, _SIDE_PANEL, 50),
            "scalebar": (third + 10, y + 2, 52, 11),
            "north": (third + 1, y + 1, 6, 12),
            "details": (third, y + 14, 64, 24),
            "locator": (third, y + 39, 40, 21),
        }
    return {name: box for name, box in boxes.items() if name != "locator" or with_locator}


def add_items(layout: QgsPrintLayout, paper: str, proportion: float, with_locator: bool) -> None:
    """`proportion` is the estate's width over its height; the page is turned the way that draws it larger."""
    pages, zoom = (PAPERS[paper], PAPERS[paper][::-1]), _GROWTH[paper]
    frames = [_boxes(width / zoom, height / zoom, with_locator)["map"] for width, height in pages]
    width, height = pages[
        min(frames[1][2] / proportion, frames[1][3]) > 1.05 * min(frames[0][2] / proportion, frames[0][3])
    ]
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(width, height, compat.MILLIMETRES))
    makers: dict[str, Callable[[QgsPrintLayout], Any]] = {
        "map": partial(_map, zoom=zoom),
        "locator": _locator,
        "legend": partial(_legend, zoom=zoom),
        "scalebar": partial(_scale_bar, zoom=zoom),
        "north": _north,
        "logo": _logo,
    }
    boxes = _boxes(width / zoom, height / zoom, with_locator)
    for name, box in (_title_cells(boxes.pop("title_block")) | boxes).items():
        item = makers[name](layout) if name in makers else _label(layout, name, zoom)
        item.setId(name)
        layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(*(zoom * each for each in box)))


def _title_cells(block: Box) -> dict[str, Box]:
    """Two rows of four, and the place to sign beside them."""
    left, top, width, height = block
    cells = {
        f"title_block_{index + 1}": (left + index % 4 * width / 5, top + index // 4 * height / 2, width / 5, height / 2)
        for index in range(8)
    }
    return cells | {"title_block_9": (left + 0.8 * width, top, width / 5, height)}


def _format_of(name: str, zoom: float) -> QgsTextFormat:
    styles = {"title": (18, _GREEN), "subtitle": (10, _GREY), "totals": (7.5, _INK), "alerts": (7, _AMBER)}
    size, colour = styles.get(name, (6.5, _GREY if name == "details" else _INK))
    return text_format(size * zoom, colour, bold=name in ("title", "alerts"))


def shrink_to_fit(label: QgsLayoutItemLabel, texts: Sequence[str], paper: str) -> None:
    """Until the longest of the texts that it will show is whole."""
    width, height = label.rect().width() - 2 * label.marginX(), label.rect().height() - 2 * label.marginY()
    longest = sorted(texts, key=len)[-_LONGEST_TEXTS:]
    for share in range(100, _SMALLEST_PER_CENT - 1, -3):
        style = _format_of(label.id(), _GROWTH[paper] * share / 100)
        if all(_height_of(text, style, width) <= height for text in longest):
            break
    compat.set_text_format(label, style)


def _height_of(text: str, style: QgsTextFormat, width: float) -> float:
    """In millimetres. Measured large, where a screen's pixels do not round it."""
    font, pixel = style.font(), style.size() * _POINT / 100
    font.setPixelSize(100)
    # QGIS breaks its lines a little earlier than Qt.
    room = QRectF(0, 0, 0.97 * width / pixel, 1e6)
    return float(QFontMetricsF(font).boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() * pixel)


def _label(layout: QgsPrintLayout, name: str, zoom: float) -> QgsLayoutItemLabel:
    label = QgsLayoutItemLabel(layout)
    compat.set_text_format(label, _format_of(name, zoom))
    label.setHAlign(Qt.AlignmentFlag.AlignLeft)
    label.setVAlign(
        Qt.AlignmentFlag.AlignVCenter if name in ("title", "subtitle", "totals") else Qt.AlignmentFlag.AlignTop
    )
    if name == "totals":
        label.setBackgroundEnabled(True)
        label.setBackgroundColor(QColor("#eef4ef"))
        label.setMargin(2 * zoom)
    if name.startswith("title_block"):
        _frame(label).setMargin(0.7 * zoom)
    return label


def _frame(item: Any) -> Any:
    item.setFrameEnabled(True)
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.25, compat.MILLIMETRES))
    item.setFrameStrokeColor(QColor(_GREY))
    return item


def _map(layout: QgsPrintLayout, zoom: float) -> QgsLayoutItemMap:
    item, kind = _frame(QgsLayoutItemMap(layout)), QgsLayoutItemMapGrid
    grid = item.grid()
    grid.setEnabled(True)
    grid.setUnits(kind.GridUnit.DynamicPageSizeBased)
    grid.setMinimumIntervalWidth(30 * zoom)
    grid.setMaximumIntervalWidth(75 * zoom)
    grid.setLineSymbol(QgsLineSymbol.createSimple({"color": "90,100,95,70", "width": "0.12"}))
    grid.setAnnotationEnabled(True)
    grid.setAnnotationFormat(kind.AnnotationFormat.CustomFormat)
    grid.setAnnotationExpression("format_number(@grid_number, 0, 'fr') || if(@grid_axis = 'x', ' m E', ' m N')")
    grid.setAnnotationTextFormat(text_format(6.5 * zoom, _GREY))
    grid.setAnnotationDirection(kind.AnnotationDirection.Vertical, kind.BorderSide.Left)
    for side in (kind.BorderSide.Top, kind.BorderSide.Right):
        grid.setAnnotationDisplay(kind.DisplayMode.HideAll, side)
    return item


def _locator(layout: QgsPrintLayout) -> QgsLayoutItemMap:
    item = _frame(QgsLayoutItemMap(layout))
    outline = {"color": "217,142,4,50", "outline_color": "#b5560a", "outline_width": "0.4"}
    item.overview().setFrameSymbol(QgsFillSymbol.createSimple(outline))
    return item


def _legend(layout: QgsPrintLayout, zoom: float) -> QgsLayoutItemLegend:
    legend = QgsLayoutItemLegend(layout)
    for part, style in (
        (QgsLegendStyle.Style.Subgroup, text_format(9 * zoom, bold=True)),
        (QgsLegendStyle.Style.SymbolLabel, text_format(7.5 * zoom)),
    ):
        compat.set_text_format(legend.rstyle(part), style)
    legend.rstyle(QgsLegendStyle.Style.Subgroup).setMargin(QgsLegendStyle.Side.Top, 0)
    legend.rstyle(QgsLegendStyle.Style.Symbol).setMargin(QgsLegendStyle.Side.Top, 1.1 * zoom)
    legend.setSymbolHeight(3.6 * zoom)
    legend.setSymbolWidth(7 * zoom)
    legend.setBoxSpace(0.4)
    legend.setBackgroundEnabled(False)
    return legend


def _scale_bar(layout: QgsPrintLayout, zoom: float) -> QgsLayoutItemScaleBar:
    bar = QgsLayoutItemScaleBar(layout)
    bar.setTextFormat(text_format(7 * zoom))
    bar.setHeight(1.8 * zoom)
    bar.setLabelBarSpace(1.2)
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setSegmentSizeMode(compat.FIT_WIDTH)
    bar.setMinimumBarWidth(18 * zoom)
    bar.setMaximumBarWidth(40 * zoom)
    return bar


def _north(layout: QgsPrintLayout) -> QgsLayoutItemPicture:
    arrow = QgsLayoutItemPicture(layout)
    arrow.setPicturePath(str(ICONS / "north.svg"))
    return arrow


def _logo(layout: QgsPrintLayout) -> Any:
    picture = QgsLayoutItemPicture(layout)
    picture.setPictureAnchor(QgsLayoutItemPicture.ReferencePoint.UpperRight)
    return picture
