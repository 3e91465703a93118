"""Numbers as people write them. The mark in 1.250 is settled once for the whole column."""

import math
import re
import unicodedata
from collections.abc import Callable, Collection
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..ground.text import squash

MISSING_TEXTS = {"", "na", "nan", "nd", "sd", "null", "none", "nulo", "semdados", "semdado", "semvalor"}
MISSING_NUMBERS = (-9999.0, -99999.0, -999.0)
_OTHER = {".": ",", ",": "."}
_PLAIN = re.compile(r"[+-]?(\d+(?P<mark>[.,])?\d*|(?P<lead>[.,])\d+)(e[+-]?\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<group>[., '])\d{3}((?P=group)\d{3})*((?P<mark>[.,])\d+)?", re.ASCII)
_UNIT = re.compile(r"(?<=\d) ?([a-z][a-z0-9/. -]*)$")
_SIGNS = str.maketrans("−–’", "--'")


class Cell(NamedTuple):
    value: float
    # The decimal mark that the cell proves, or that `value` assumes where the cell could go either way.
    mark: str = ""
    either: bool = False
    unreadable: bool = False


_MISSING, _UNREADABLE = Cell(math.nan), Cell(math.nan, unreadable=True)


def is_missing(text: str) -> bool:
    return squash(text) in MISSING_TEXTS


def read_cell(cell: Any, units: Collection[str] = ()) -> Cell:
    """`units` are those that may follow the number, as in "15 cm"."""
    if not isinstance(cell, str):
        known = isinstance(cell, Real) or type(cell).__name__ == "Decimal"
        return Cell(float(cell)) if known and not isinstance(cell, (bool, np.bool_)) else _UNREADABLE
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_SIGNS).replace("\u200b", "")
    text = text.strip().lstrip("'").lower()
    if plain := _PLAIN.fullmatch(text):
        return Cell(float(text.replace(",", ".")), plain["mark"] or plain["lead"] or "", bool(_EITHER.fullmatch(text)))
    if (grouped := _GROUPED.fullmatch(text)) and grouped["group"] != grouped["mark"]:
        value = float(text.replace(grouped["group"], "").replace(",", "."))
        return Cell(value, grouped["mark"] or _OTHER.get(grouped["group"], ""))
    if (unit := _UNIT.search(text)) and squash(unit[1]) in units:
        return read_cell(text[: unit.start()])
    return _MISSING if is_missing(text) else _UNREADABLE


@dataclass
class Numbers:
    """A column as read, with its doubtful cells taken as decimals until `decide_marks` says otherwise."""

    values: np.ndarray
    unreadable: np.ndarray
    # The cells like 1.250, by their mark.
    either: dict[str, np.ndarray]
    marks: set[str]

    def decide_marks(self, plausible: Callable[[np.ndarray], np.ndarray], stated: str | None) -> list[str]:
        """Decide the doubtful cells by the user's word, the other cells, or the plausible range.

        Returns the marks that none of these settles.
        """
        open_marks = []
        for mark, rows in self.either.items():
            as_decimal, as_thousands = (plausible(self.values[rows] * scale).mean() for scale in (1, 1000))
            if stated:
                decimal = mark == stated
            elif len(self.marks) == 1:
                decimal = mark in self.marks
            elif max(as_decimal, as_thousands) > 0.5 >= min(as_decimal, as_thousands) or not as_thousands:
                decimal = as_decimal >= as_thousands
            elif as_decimal == 1 > as_thousands or as_thousands == 1 > as_decimal:
                decimal = as_decimal == 1
            else:
                open_marks.append(mark)
                continue
            if not decimal:
                self.take_as_thousands(mark)
        return open_marks

    def take_as_thousands(self, mark: str) -> None:
        self.values[self.either[mark]] = np.round(self.values[self.either[mark]] * 1000)

    def blank_missing(self) -> None:
        self.values[np.isin(self.values, MISSING_NUMBERS)] = np.nan


def read_numbers(column: pd.Series, units: Collection[str] = ()) -> Numbers:
    if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column):
        values = column.to_numpy(dtype=float, na_value=np.nan, copy=True)
        return Numbers(values, np.zeros(len(values), dtype=bool), {}, set())
    which, distinct = distinct_cells(column)
    read = [*(read_cell(cell, units) for cell in distinct), _MISSING]
    doubtful = np.array([cell.mark if cell.either else "" for cell in read])[which]
    return Numbers(
        np.array([cell.value for cell in read])[which],
        np.array([cell.unreadable for cell in read])[which],
        {mark: rows for mark in _OTHER if len(rows := np.flatnonzero(doubtful == mark))},
        {cell.mark for cell in read if cell.mark and not cell.either and cell.value not in MISSING_NUMBERS},
    )


def distinct_cells(column: pd.Series | np.ndarray) -> tuple[np.ndarray, list[Any]]:
    """Each row's place among the distinct values (-1 if missing), so that each value is read once."""
    try:
        which, distinct = pd.factorize(column)
    except TypeError:
        which, distinct = pd.factorize(pd.Series(column).map(str, na_action="ignore"))
    return which, distinct.tolist()


def looks_numeric(cell: object) -> bool:
    return not read_cell(cell).unreadable
