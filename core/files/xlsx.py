"""What the doors' libraries let pass in an .xlsx: errors and uncalculated formulas, read as empty, and far cells."""

import re
from pathlib import Path
from typing import Any

from .sheet_parts import SMALL_SHEET_CELLS, UNCALCULATED, read_part, refuse_vast, walk

# The text of each cell that holds no value, by row and column from 1.
Faults = dict[tuple[int, int], str]
_ERROR_OR_FORMULA = (b'"e"', b"'e'", b"<f", b":f>", b":f ", b":f/")
_COLUMN = re.compile(rb"""r=["']([A-Z]+)""")
_ROW = re.compile(rb"""row [^>]*?\br=["'](\d+)""")


def sheet_parts(path: Path) -> dict[str, str]:
    """By a sheet's name, where its XML lies in the file."""
    links = {link.get("Id"): link.get("Target", "") for _, link in _tags(path, "xl/_rels/workbook.xml.rels")}
    parts = {}
    for sheet in (attributes for tag, attributes in _tags(path, "xl/workbook.xml") if tag == "sheet"):
        if target := next((links.get(value) for key, value in sheet.items() if key.endswith(":id")), None):
            parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def inspect(path: Path) -> dict[str, Faults]:
    """Refuses a sheet too vast to read. Gives each sheet's faulty cells."""
    # A program that cannot calculate asks Excel to on opening, and may leave a zero in each formula meanwhile.
    pending = any(each.get("fullCalcOnLoad") in ("1", "true") for _, each in _tags(path, "xl/workbook.xml"))
    faults = {}
    for name, part in sheet_parts(path).items():
        xml = read_part(path, part)
        if not _is_plain(xml):
            cells = _Cells(pending)
            walk(path, xml, cells.start, cells.end, cells.text)
            refuse_vast(path, name, cells.height, cells.width, cells.filled)
            faults[name] = cells.faults
    return faults


def mark(rows: list[list[Any]], faults: Faults) -> None:
    for (row, column), text in faults.items():
        rows.extend([] for _ in range(row - len(rows)))
        cells = rows[row - 1]
        cells.extend([None] * (column - len(cells)))
        cells[column - 1] = text


def _tags(path: Path, part: str) -> list[tuple[str, dict[str, str]]]:
    tags: list[tuple[str, dict[str, str]]] = []
    walk(path, read_part(path, part), lambda tag, attributes: tags.append((tag, attributes)))
    return tags


def _is_plain(xml: bytes) -> bool:
    """A quick look, which spares most sheets the walk through their cells."""
    if any(sign in xml for sign in _ERROR_OR_FORMULA):
        return False
    width = max((column_number(letters.decode()) for letters in set(_COLUMN.findall(xml))), default=1)
    return width * max(map(int, _ROW.findall(xml)), default=SMALL_SHEET_CELLS * bool(xml)) < SMALL_SHEET_CELLS


def column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


class _Cells:
    def __init__(self, pending: bool) -> None:
        self.faults: Faults = {}
        self.height = self.width = self.filled = 0
        self._pending = pending
        self._row = self._column = 0
        self._tag = self._type = self._value = ""
        self._has_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "c":
            self._type, self._value, self._has_formula = attributes.get("t", "n"), "", False
            self._column += 1
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                self._row, self._column = int(place[len(letters) :]), column_number(letters.upper())
        elif tag == "f":
            self._has_formula = True

    def text(self, text: str) -> None:
        if self._tag in ("v", "t"):
            self._value += text

    def end(self, tag: str) -> None:
        self._tag = ""
        if tag != "c" or not (self._value or self._has_formula):
            return
        self.height, self.width = max(self.height, self._row), max(self.width, self._column)
        self.filled += 1
        # A formula of type str with no value has given the empty text.
        unsaved = self._type != "str" and (not self._value or (self._pending and self._value == "0"))
        if self._has_formula and unsaved:
            self.faults[self._row, self._column] = UNCALCULATED
        elif self._type == "e":
            self.faults[self._row, self._column] = self._value
