"""Excel workbooks through openpyxl and xlrd, which keep each cell's type.

GDAL gives a whole column one type, and the number 1.375 as text could as well be 1375.
"""

import io
import re
import warnings
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from ..core.files.encoding import unreadable
from ..core.files.workbook import import_openpyxl
from ..core.ground.errors import InputError
from ..core.ground.language import tr
from .requirements import missing_requirements

Sheets = dict[str, list[list[Any]]]
_WITH_POINT = re.compile(r"-?\d+\.\d+")


def excel_sheets(path: Path) -> Sheets:
    package, read = ("xlrd", _xls) if path.suffix.lower() == ".xls" else ("openpyxl", _xlsx)
    if missing := missing_requirements([package]):
        raise InputError(tr("{file} cannot be read yet. {remedy}", file=path.name, remedy=missing))
    try:
        return read(path.read_bytes())
    except Exception as error:  # Both libraries raise whatever a damaged file happens to cause.
        raise unreadable(path, error) from None


def restore_numbers(table: pd.DataFrame, sheets: Sheets) -> None:
    """For a table that GDAL read from these sheets. Text such as 1.375 that they hold as a number becomes one again."""
    cells = {cell for rows in sheets.values() for row in rows for cell in row}
    numeric = {_rounded(cell) for cell in cells if isinstance(cell, float)}
    for name in table.columns:
        column = table[name]
        texts = {cell for cell in column if isinstance(cell, str)} - cells
        numbers = {text: float(text) for text in texts if _WITH_POINT.fullmatch(text) and _rounded(text) in numeric}
        if numbers:
            values = [numbers.get(cell, cell) if isinstance(cell, str) else cell for cell in column]
            table[name] = pd.Series(values, index=table.index, dtype=object)


def _rounded(number: str | float) -> str:
    """GDAL may cut a number to fifteen digits."""
    return f"{float(number):.15g}"


def _xlsx(content: bytes) -> Sheets:
    sheets = {}
    with warnings.catch_warnings():
        # Its remarks are about what it would lose on saving.
        warnings.filterwarnings("ignore", module="openpyxl")
        book = import_openpyxl().load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            # The size that a sheet states may be wrong, and would cut the table short.
            sheet.reset_dimensions()
            sheets[sheet.title] = [_xlsx_row(row) for row in sheet.iter_rows(values_only=True)]
    if not sheets:
        raise ValueError(tr("QGIS cannot open it"))
    return sheets


def _xlsx_row(values: Iterable[Any]) -> list[Any]:
    row = list(values)
    # A row may be coloured out to the sheet's edge.
    while row and row[-1] is None:
        row.pop()
    return [_unescaped(cell) if isinstance(cell, str) and "_x" in cell else cell for cell in row]


def _unescaped(text: str) -> str:
    """Excel writes a carriage return as _x000D_."""
    return str(import_module("openpyxl.utils.escape").unescape(text))


def _xls(content: bytes) -> Sheets:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        # An error's value is its code, a plausible number. It is empty, as the command line's library has it.
        return None if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    # Its log would go to the standard output, which QGIS on Windows does not have.
    book = xlrd.open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO())
    return {sheet.name: [[value(cell) for cell in row] for row in sheet.get_rows()] for sheet in book.sheets()}
