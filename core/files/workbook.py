"""Writes .xlsx. By hand, because QGIS's installers are not known to ship a library that can format one."""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from html import escape
from numbers import Real
from typing import Any

import pandas as pd

from ..ground.language import tr
from ..ground.limits import refuse_over
from ..tables.arrays import cells

_MOST_ROWS = 1_048_576
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PLAIN, _HEADING, _DECIMALS, _DATE, _WRAPPED, _TITLE = range(6)
_TOP = '<alignment vertical="top" wrapText="{}"/></xf>'
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><fonts><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><color rgb="FFFFFFFF"/><name val="Calibri"/></font>'
    '<font><b/><sz val="13"/><color rgb="FF1F5C45"/><name val="Calibri"/></font></fonts>'
    '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '<fill><patternFill patternType="solid"><fgColor rgb="FF1F5C45"/></patternFill></fill></fills>'
    '<borders><border/></borders><cellStyleXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    "<cellXfs>"
    + "".join(
        f'<xf numFmtId="{number}" fontId="{font}" fillId="{2 * (font == 1)}" borderId="0" xfId="0" '
        f'applyNumberFormat="1" applyAlignment="1">{_TOP.format(wrap)}'
        for number, font, wrap in ((0, 0, 0), (0, 1, 1), (4, 0, 0), (14, 0, 0), (0, 0, 1), (0, 2, 0))
    )
    + '</cellXfs><cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


@dataclass
class Sheet:
    name: str
    rows: list[Sequence[Any]]
    headings: set[int] = field(default_factory=lambda: {0})
    # Show two decimals; the cell keeps them all.
    rounded: bool = False
    titles: set[int] = field(default_factory=set)

    @classmethod
    def of(cls, name: str, table: pd.DataFrame, rounded: bool = False) -> "Sheet":
        refuse_over(_MOST_ROWS - 1, len(table), tr("Rows in a sheet"), tr("Write a GeoPackage or a CSV file."))
        rows = zip(*(cells(table[column]) for column in table.columns), strict=True)
        return cls(name, [list(table.columns), *rows], rounded=rounded)


def workbook_bytes(sheets: list[Sheet]) -> bytes:
    numbers = range(1, len(sheets) + 1)
    overrides = [("workbook", "sheet.main"), ("styles", "styles")]
    overrides += [(f"worksheets/sheet{n}", "worksheet") for n in numbers]
    titles = [re.sub(r"[\[\]:*?/\\']", " ", sheet.name)[:31] for sheet in sheets]
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        + "".join(f'<Override PartName="/xl/{part}.xml" ContentType="{_TYPE}.{kind}+xml"/>' for part, kind in overrides)
        + "</Types>",
        "_rels/.rels": _relations([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": _relations(
            [*(("worksheet", f"worksheets/sheet{n}.xml") for n in numbers), ("styles", "styles.xml")]
        ),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATION}"><sheets>'
        + "".join(f'<sheet name="{_text(titles[n - 1])}" sheetId="{n}" r:id="rId{n}"/>' for n in numbers)
        + "</sheets></workbook>",
        "xl/styles.xml": _STYLES,
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in parts.items():
            archive.writestr(name, _XML + xml)
        for n in numbers:
            with archive.open(f"xl/worksheets/sheet{n}.xml", "w") as part:
                for piece in _worksheet(sheets[n - 1]):
                    part.write(piece.encode())
    return buffer.getvalue()


def _relations(targets: list[tuple[str, str]]) -> str:
    items = (
        f'<Relationship Id="rId{n}" Type="{_RELATION}/{kind}" Target="{target}"/>'
        for n, (kind, target) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(items)}</Relationships>'


def _worksheet(sheet: Sheet) -> Iterable[str]:
    widths = [10] * max((len(row) for row in sheet.rows), default=1)
    # A line of prose runs on over its empty neighbours, and sets no width.
    for row in (row for row in sheet.rows[:500] if len(row) > 1):
        for column, value in enumerate(row):
            widths[column] = max(widths[column], min(len(value), 80) if isinstance(value, str) else 12)
    letters = [_letters(column) for column in range(len(widths))]
    yield f'{_XML}<worksheet xmlns="{_MAIN}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
    yield '<sheetViews><sheetView workbookViewId="0">'
    if sheet.headings == {0}:
        yield '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    yield "</sheetView></sheetViews><cols>"
    yield "".join(f'<col min="{n}" max="{n}" width="{w + 2}" customWidth="1"/>' for n, w in enumerate(widths, 1))
    yield "</cols><sheetData>"
    for index, row in enumerate(sheet.rows):
        style = (
            _HEADING
            if index in sheet.headings
            else _TITLE
            if index in sheet.titles
            else _PLAIN
            if len(row) == 1
            else None
        )
        written = (
            _cell(f"{letter}{index + 1}", value, style, sheet.rounded)
            for letter, value in zip(letters, row, strict=False)
        )
        yield f'<row r="{index + 1}">{"".join(written)}</row>'
    yield '</sheetData><pageSetup paperSize="9" orientation="landscape" fitToHeight="0"/></worksheet>'


def _cell(place: str, value: Any, text_style: int | None, rounded: bool) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
        days = (moment.replace(tzinfo=None) - datetime(1899, 12, 30)).total_seconds() / 86400
        return f'<c r="{place}" s="{_DATE}"><v>{days:.15g}</v></c>'
    if isinstance(value, Real):
        style = _DECIMALS if rounded and isinstance(value, float) else _PLAIN
        return f'<c r="{place}" s="{style}"><v>{float(value):.17g}</v></c>'
    # An inline string is never read as a formula.
    text = str(value)[:32_000]
    style = text_style if text_style is not None else _WRAPPED if len(text) > 80 else _PLAIN
    return f'<c r="{place}" s="{style}" t="inlineStr"><is><t xml:space="preserve">{_text(text)}</t></is></c>'


def _text(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
