"""The user's own table of stocks by class."""

import re
from typing import TypedDict

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.text import squash
from ...tables.arrays import mapped
from ...tables.columns import find_column
from ...tables.keys import key_of
from ...tables.layer import Layer
from ...tables.numbers import read_numbers
from ...tables.texts import read_texts
from ..inventory.readings import Readings

TABLE_ID = "stock-table"
_PARTS = ("c_ag_tha", "c_bg_tha", "c_dead_tha", "c_litt_tha")
_CARBON = re.compile(
    r"(estoque|stock)?(de)?(c|carbono?|t?co2(eq?)?|tc|mgc)(stock|total|medio)?(t|mg)?(c|co2(eq?)?)?ha1?"
)
_HIGHEST = 1_000  # t C/ha


class StockTable(TypedDict):
    """As the run record holds it."""

    # The header of the classes, which may be that of a column of the stands.
    column: str
    # By class, result fields in t C/ha.
    stocks: dict[str, dict[str, float]]


def read_stock_table(layer: Layer) -> StockTable:
    first, *others = layer.table.columns
    columns = {name: column for name in _PARTS if (column := find_column(layer, name))}
    whole = [name for name in others if _CARBON.fullmatch(squash(name))]
    # Carbon before CO₂, where a table has both.
    whole = [name for name in whole if "co2" not in squash(name)] or whole
    if len(whole) != 1 and not {"c_ag_tha", "c_bg_tha"} <= columns.keys():
        message = tr(
            "{file} needs the class in its first column, and one column named c_tha with the living trees' t C/ha.",
            file=layer.name,
        )
        raise InputError(message)
    values = {name: _stocks(layer, column) for name, column in columns.items()}
    if len(whole) == 1:
        values["c_tha"] = _stocks(layer, whole[0])
    else:
        values["c_tha"] = values["c_ag_tha"] + values["c_bg_tha"]
    stocks: dict[str, dict[str, float]] = {}
    seen: dict[str, dict[str, float]] = {}
    for row, name in enumerate(read_texts(layer.table[first])):
        if name and not np.isnan(values["c_tha"][row]):
            stocks[name] = {key: float(column[row]) for key, column in values.items() if not np.isnan(column[row])}
            if seen.setdefault(key_of(name), stocks[name]) != stocks[name]:
                raise InputError(tr("{file} gives '{code}' two meanings. Keep one.", file=layer.name, code=name))
    return StockTable(column=first, stocks=stocks)


def _stocks(layer: Layer, column: str) -> np.ndarray:
    numbers = read_numbers(layer.table[column])
    scale = 12 / 44 if "co2" in squash(column) else 1.0
    doubts = numbers.decide_marks(lambda values: values * scale <= _HIGHEST, None)
    numbers.blank_missing()
    values = numbers.values * scale
    wrong = numbers.unreadable | (values < 0) | (values > _HIGHEST)
    for mark in doubts:
        wrong[numbers.either[mark]] = True
    if wrong.any():
        message = tr(
            "{file}, column '{column}': rows {rows} hold no clear stock per hectare. Correct them.",
            file=layer.name,
            column=column,
            rows=layer.row_names(np.flatnonzero(wrong)),
        )
        raise InputError(message)
    return values


def classes_in(table: StockTable, layer: Layer, readings: Readings) -> np.ndarray:
    """Each stand's class in the table, or None: by the column of that name, else by vegetation, species or use."""
    known = {key_of(name): name for name in table["stocks"]}
    column = find_column(layer, table["column"])
    labels = [read_texts(layer.table[column])] if column else []
    found = np.full(readings.size, None)
    for each in (*labels, *(readings[name] for name in ("vegetation", "species", "clone", "use"))):
        found = np.where(pd.isna(found), mapped(each, lambda text: known.get(key_of(text))), found)
    return found
