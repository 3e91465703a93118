"""Writes .xlsx, through openpyxl."""

import io
import math
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from importlib import import_module
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..ground.errors import OutputError
from ..ground.language import tr
from ..ground.limits import refuse_over
from ..tables.arrays import cells

_MOST_ROWS, _LONGEST_TEXT, _WIDEST = 1_048_576, 32_000, 80
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_GREEN, _LINE_POINTS = "FF1F5C45", 15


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


def import_openpyxl() -> Any:
    """Told not to use lxml, which crashes some builds of QGIS for Windows."""
    before = os.environ.get("OPENPYXL_LXML")
    os.environ["OPENPYXL_LXML"] = "False"
    try:
        return import_module("openpyxl")
    except ImportError:
        raise OutputError(tr("A workbook needs the package openpyxl. Install it, or write another format.")) from None
    finally:
        os.environ.pop("OPENPYXL_LXML", None)
        if before is not None:
            os.environ["OPENPYXL_LXML"] = before


def workbook_bytes(sheets: list[Sheet]) -> bytes:
    book, buffer = import_openpyxl().Workbook(write_only=True), io.BytesIO()
    for sheet in sheets:
        _SheetWriter(book.create_sheet(re.sub(r"[\[\]:*?/\\']", " ", sheet.name)[:31]), sheet).write()
    book.save(buffer)
    return buffer.getvalue()


class _SheetWriter:
    def __init__(self, page: Any, sheet: Sheet) -> None:
        self._page, self._sheet, self._openpyxl = page, sheet, import_openpyxl()

    def write(self) -> None:
        page, sheet, letter = self._page, self._sheet, self._openpyxl.utils.get_column_letter
        widths = self._widths()
        for column, width in enumerate(widths, 1):
            page.column_dimensions[letter(column)].width = width + 3
        if sheet.headings == {0}:
            page.freeze_panes, page.print_title_rows = "A2", "1:1"
            page.auto_filter.ref = f"A1:{letter(len(widths))}{len(sheet.rows)}"
        page.sheet_properties.pageSetUpPr.fitToPage = True
        page.page_setup.orientation, page.page_setup.paperSize, page.page_setup.fitToHeight = "landscape", 9, 0
        for index, row in enumerate(sheet.rows):
            # Not every spreadsheet fits a row to its wrapped text.
            lengths = (
                len(cell) / (width + 1) for cell, width in zip(row, widths, strict=False) if isinstance(cell, str)
            )
            if len(row) > 1 and (lines := math.ceil(max(lengths, default=0))) > 1:
                page.row_dimensions[index + 1].height = _LINE_POINTS * min(lines, 20)
            page.append([self._cell(value, index, len(row) > 1) for value in row])

    def _widths(self) -> list[int]:
        sheet = self._sheet
        widths = [10] * max((len(row) for row in sheet.rows), default=1)
        # A line of prose runs on over its empty neighbours, and a heading wraps.
        for index, row in enumerate(sheet.rows[:500]):
            for column, value in enumerate(row if len(row) > 1 else ()):
                length = len(value) if isinstance(value, str) else 12
                widths[column] = max(widths[column], min(length, 16 if index in sheet.headings else _WIDEST))
        return widths

    def _cell(self, value: Any, row: int, in_table: bool) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        if value is None or (isinstance(value, float) and not math.isfinite(value)):
            return None
        if isinstance(value, date):
            value = value.replace(tzinfo=None) if isinstance(value, datetime) else value
            return self._formatted(value, "mm-dd-yy")  # The built-in format that Excel shows in its own locale.
        if isinstance(value, Real):
            return self._formatted(value, "#,##0.00") if self._sheet.rounded and isinstance(value, float) else value
        styles, text = self._openpyxl.styles, _NOT_XML.sub(" ", str(value))[:_LONGEST_TEXT]
        cell = self._openpyxl.cell.WriteOnlyCell(self._page, text)
        # Or text that starts with = would be a formula, and #N/A an error.
        cell.data_type = "s"
        if row in self._sheet.headings:
            cell.font, cell.fill = (
                styles.Font("Calibri", 11, bold=True, color="FFFFFFFF"),
                styles.PatternFill("solid", _GREEN),
            )
        elif row in self._sheet.titles:
            cell.font = styles.Font("Calibri", 13, bold=True, color=_GREEN)
        if row in self._sheet.headings or (in_table and len(text) > _WIDEST):
            cell.alignment = styles.Alignment("center" if row in self._sheet.headings else None, wrap_text=True)
        return cell

    def _formatted(self, value: object, number_format: str) -> Any:
        cell = self._openpyxl.cell.WriteOnlyCell(self._page, value)
        cell.number_format = number_format
        return cell
