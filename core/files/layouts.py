"""The merged cells and hidden rows of a workbook's sheet, which the libraries that read its cells leave out."""

import io
import re
from pathlib import Path

from ..tables.sheet_layout import Merged, SheetLayout
from . import ods, xlsx
from .encoding import unreadable
from .sheet_parts import read_part

_MERGED = re.compile(rb"""mergeCell [^>]*?ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row [^>]*?hidden=["'](?:1|true)[^>]*>""")
_ROW_NUMBER = re.compile(rb"""\br=["'](\d+)""")


def sheet_layout(path: Path, sheet: str) -> SheetLayout:
    suffix = path.suffix.lower()
    if suffix == ".ods":
        return ods.layouts(path)[sheet]
    return _of_xls(path, sheet) if suffix == ".xls" else _of_xlsx(path, sheet)


def _of_xlsx(path: Path, sheet: str) -> SheetLayout:
    part = xlsx.sheet_parts(path).get(sheet)
    xml = read_part(path, part) if part else b""
    merged = [
        Merged(int(top), int(bottom), xlsx.column_number(left.decode()) - 1, xlsx.column_number(right.decode()) - 1)
        for left, top, right, bottom in _MERGED.findall(xml)
    ]
    numbers = map(_ROW_NUMBER.search, _HIDDEN_ROW.findall(xml) if b"hidden=" in xml else ())
    return SheetLayout(merged, {int(found[1]) for found in numbers if found})


def _of_xls(path: Path, sheet: str) -> SheetLayout:
    import xlrd

    try:
        book = xlrd.open_workbook(str(path), logfile=io.StringIO(), formatting_info=True, on_demand=True)
        try:
            found = book.sheet_by_name(sheet)
        finally:
            book.release_resources()
    except Exception as error:  # xlrd raises many unrelated kinds on a damaged file.
        raise unreadable(path, error) from None
    merged = [Merged(top + 1, bottom, left, right - 1) for top, bottom, left, right in found.merged_cells]
    return SheetLayout(merged, {row + 1 for row, info in found.rowinfo_map.items() if info.hidden})
