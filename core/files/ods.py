"""Reads .ods for both doors. QGIS has no library that keeps its cells' types."""

from datetime import datetime
from pathlib import Path
from typing import Any

from ..tables.sheet_layout import Merged, SheetLayout
from .sheet_parts import UNCALCULATED, read_part, refuse_vast, walk

_CELLS = ("table-cell", "covered-table-cell")
# Comments and drawings have paragraphs and tables of their own.
_ASIDES = ("annotation", "shapes", "frame", "custom-shape", "dde-links")


def sheets(path: Path) -> dict[str, list[list[Any]]]:
    return _read(path).sheets


def layouts(path: Path) -> dict[str, SheetLayout]:
    return _read(path).layouts


def _read(path: Path) -> "_Reader":
    reader = _Reader(path)
    walk(path, read_part(path, "content.xml"), reader.start, reader.end, reader.text)
    return reader


def _value(cell: dict[str, str], shown: str) -> Any:
    kind = cell.get("office:value-type")
    if cell.get("calcext:value-type") == "error":
        return shown or UNCALCULATED
    if kind in ("float", "percentage", "currency"):
        return float(cell["office:value"])
    if kind == "date":
        return datetime.fromisoformat(cell["office:date-value"])
    if kind == "boolean":
        return cell["office:boolean-value"].lower() == "true"
    if kind is None and not shown and "table:formula" in cell:
        return UNCALCULATED
    return cell.get("office:string-value") or shown or None


class _Reader:
    """The file counts repeated cells and rows, out to the sheet's edges. Empty ones are never laid out."""

    def __init__(self, path: Path) -> None:
        self.sheets: dict[str, list[list[Any]]] = {}
        self.layouts: dict[str, SheetLayout] = {}
        self._merged: list[Merged] = []
        self._hidden: set[int] = set()
        self._row_is_hidden = False
        self._path, self._name = path, ""
        self._height = self._width = self._filled = 0
        # Each row with a value: its place, how often it repeats, and the same two with the value for its cells.
        self._rows: list[tuple[int, int, list[tuple[int, int, Any]]]] = []
        self._cells: list[tuple[int, int, Any]] = []
        self._row = self._column = self._repeats = self._asides = 0
        self._cell: dict[str, str] = {}
        self._paragraphs: list[str] = []
        self._in_paragraph = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._asides += tag in _ASIDES
        if self._asides:
            return
        if tag == "table":
            self._name, self._rows = attributes.get("table:name", ""), []
            self._merged, self._hidden = [], set()
            self._row = self._height = self._width = self._filled = 0
        elif tag == "table-row":
            self._cells, self._column = [], 0
            self._repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._row_is_hidden = attributes.get("table:visibility") in ("collapse", "filter")
        elif tag in _CELLS:
            self._cell, self._paragraphs = attributes, []
        elif tag == "p":
            self._paragraphs.append("")
            self._in_paragraph = True
        elif tag in ("s", "tab", "line-break"):
            self.text(" ")

    def text(self, text: str) -> None:
        if self._in_paragraph and not self._asides:
            self._paragraphs[-1] += text

    def end(self, tag: str) -> None:
        if self._asides:
            self._asides -= tag in _ASIDES
        elif tag == "p":
            self._in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table-row":
            if self._cells:
                self._rows.append((self._row, self._repeats, self._cells))
                self._height = self._row + self._repeats
                if self._row_is_hidden:
                    self._hidden.add(self._row + 1)
            self._row += self._repeats
        elif tag == "table":
            refuse_vast(self._path, self._name, self._height, self._width, self._filled)
            self.sheets[self._name] = self._laid_out()
            self.layouts[self._name] = SheetLayout(self._merged, self._hidden)

    def _end_cell(self) -> None:
        count = int(self._cell.get("table:number-columns-repeated", 1))
        value = _value(self._cell, "\n".join(self._paragraphs))
        down, across = (int(self._cell.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down * across > 1:
            self._merged.append(Merged(self._row + 1, self._row + down, self._column, self._column + across - 1))
        if value is not None:
            self._cells.append((self._column, count, value))
            self._width = max(self._width, self._column + count)
            self._filled += count * self._repeats
        self._column += count

    def _laid_out(self) -> list[list[Any]]:
        rows: list[list[Any]] = []
        for place, repeats, cells in self._rows:
            row: list[Any] = []
            for column, count, value in cells:
                row += [None] * (column - len(row)) + [value] * count
            rows += [[]] * (place - len(rows)) + [row] * repeats
        return rows
