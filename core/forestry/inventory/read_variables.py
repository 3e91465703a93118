"""Reads the variables of one table from its cells."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.remarks import Remarked, Remarks
from ...ground.variables import PER_STAND, TREE_VARIABLES, VARIABLES, Variable
from ...tables.arrays import ColumnValues, mapped, table_of
from ...tables.coordinates import as_plain_coordinates
from ...tables.dates import middles_of_years, read_dates, to_dates
from ...tables.layer import Layer
from ...tables.numbers import Numbers, distinct_cells, is_missing, read_numbers
from ...tables.texts import as_text, read_texts
from .columns import Column, choose_columns
from .readings import Readings

_MARKS = {"point": ".", "comma": ","}
_NAMES = ("id", "project", "farm", "plot", "stratum")
# In a result these keep the type that their cells suggest, like any other column.
_OF_ANY_TYPE = {"project", *TREE_VARIABLES} - {"plot", "tree_volume"}
_LEADING_ZERO = re.compile(r"0\d|\d{16}")


class ReadTable(NamedTuple):
    readings: Readings
    # With its cells given types, where the file had none.
    layer: Layer


def read_variables(
    layer: Layer,
    variables: Sequence[str],
    named: Mapping[str, str],
    decimal: str | None = None,
    units: Mapping[str, str] | None = None,
    takes_years: bool = False,
) -> Remarked[ReadTable]:
    """`named` is the user's column for a variable, and `decimal` the user's word for the mark: point or comma.

    `takes_years` is for a caller that will warn of each date that was only a year.
    """
    with Remarks() as remarks:
        columns, doubts = remarks.take(choose_columns(layer, variables, named))
        columns |= {name: columns[name]._replace(unit=unit) for name, unit in (units or {}).items() if name in columns}
        readings = Readings(len(layer), columns=columns, doubts=doubts)
        parsed = {
            name: read_numbers(_cells(layer, name, column), _same_units(VARIABLES[name], column))
            for name, column in readings.columns.items()
            if VARIABLES[name].kind == "number"
        }
        stated = _MARKS.get(decimal or "")
        usual = stated or _usual_mark(parsed.values(), layer)
        typed: dict[str, ColumnValues] = {}
        for name, column in readings.columns.items():
            source = layer.table[column.name]
            if VARIABLES[name].kind == "text":
                texts = read_texts(source)
                typed |= {} if name in _OF_ANY_TYPE else {column.name: texts}
                # SD or NA may be a stand's real name.
                readings.values[name] = texts if name in _NAMES else _without_missing(texts, name)
                continue
            if name in parsed:
                values = _with_marks_decided(layer, readings, name, parsed[name], stated, usual, remarks)
                unreadable = parsed[name].unreadable
                readings.values[name] = _converted(readings, name, values)
            else:
                values, unreadable = _dates(layer, column.name, remarks)
                readings.values[name] = values
            may_be_years = takes_years and name in ("planted", "measured")
            wrong = _with_years(readings, name, source, unreadable) if may_be_years else unreadable
            readings.reject(name, "unreadable", wrong, [f"{name}={cell}" for cell in source[wrong]])
            if layer.from_cells and name not in _OF_ANY_TYPE:
                clean = values if name in parsed else to_dates(values)
                typed[column.name] = as_text(source) if unreadable.any() else clean
    return remarks.on(ReadTable(readings, _with_types(layer, typed, usual) if layer.from_cells else layer))


def _cells(layer: Layer, variable: str, column: Column) -> pd.Series:
    return as_plain_coordinates(layer.table[column.name]) if variable in ("x", "y") else layer.table[column.name]


def _usual_mark(columns: Iterable[Numbers], layer: Layer) -> str | None:
    """The decimal mark that the file's numbers agree on, else the one that its format suggests."""
    marks = {mark for numbers in columns for mark in numbers.marks}
    if not marks:
        return layer.decimal
    return marks.pop() if len(marks) == 1 else None


def _with_types(layer: Layer, typed: Mapping[str, ColumnValues], mark: str | None) -> Layer:
    # In a result of this program every number has the file's one decimal mark.
    mark = mark or ("," if layer.is_result else None)
    columns = {name: typed[name] if name in typed else _typed(layer.table[name], mark) for name in layer.table.columns}
    return replace(layer, table=table_of(columns), from_cells=False)


def _with_marks_decided(
    layer: Layer,
    readings: Readings,
    name: str,
    numbers: Numbers,
    stated: str | None,
    usual: str | None,
    remarks: Remarks,
) -> np.ndarray:
    variable, column = VARIABLES[name], readings.columns[name]
    factor = variable.units.get(column.unit, 1.0)
    low, high = variable.plausible
    if factor == PER_STAND:
        factor, high = 1.0, 1e7
    if name == "age" and not column.unit:
        high = 600

    def plausible(values: np.ndarray) -> np.ndarray:
        # A few trees per hectare are possible, but not counted to three decimals.
        sparse = (values < 20) if name == "n" else False
        return (values * factor >= low) & (values * factor <= high) & np.logical_not(sparse)

    for mark in numbers.decide_marks(plausible, stated):
        rows = numbers.either[mark]
        doubt = tr(
            "{file}, column '{column}': '{example}' could have decimals or thousands. Set --decimal to point or comma.",
            file=layer.name,
            column=column.name,
            example=str(layer.table[column.name].iloc[rows[0]]),
        )
        if usual is None and name in TREE_VARIABLES:
            readings.doubts[name] = doubt
            continue
        if usual is None:
            raise InputError(doubt)
        if usual != mark:
            numbers.take_as_thousands(mark)
        taken = tr("It is read as {value}, like the rest of the file.", value=numbers.values[rows[0]])
        remarks.warn(f"{doubt} {taken}")
        readings.flag(name, "ambiguous_number", rows, [f"{name}={value:g}" for value in numbers.values[rows]])
    numbers.blank_missing()
    return numbers.values


def _dates(layer: Layer, column: str, remarks: Remarks) -> tuple[np.ndarray, np.ndarray]:
    days, unreadable, month_first = read_dates(layer.table[column])
    if month_first:
        message = tr(
            "{file}, column '{column}': '{example}' has the month first, so none of its dates is used. Write them day "
            "first or as 2024-12-31.",
            file=layer.name,
            column=column,
            example=month_first,
        )
        remarks.warn(message)
        unreadable = unreadable | ~np.isnan(days)
    return days, unreadable


def _with_years(readings: Readings, name: str, cells: pd.Series, unreadable: np.ndarray) -> np.ndarray:
    """Returns the cells that still cannot be read."""
    if not unreadable.any():
        return unreadable
    days = middles_of_years(cells)
    readings.values[name] = np.where(is_year := ~np.isnan(days), days, readings[name])
    readings.flag(name, "year_only", is_year, name)
    return np.asarray(unreadable & ~is_year)


def _without_missing(texts: np.ndarray, variable: str) -> np.ndarray:
    """Sd is IBGE's code for a cerradão."""
    kept = "sd" if variable == "vegetation" else None
    return mapped(texts, lambda text: None if is_missing(text) and text.lower() != kept else text)


def _same_units(variable: Variable, column: Column) -> set[str]:
    """Units that a cell may repeat. Age is left out unless the header has settled it."""
    if variable.name == "age" and not column.unit:
        return set()
    return {unit for unit, factor in variable.units.items() if factor == variable.units.get(column.unit, 1.0)}


def density_in_tonnes(values: np.ndarray | float) -> np.ndarray:
    """A wood density with no stated unit is in kg/m³ if it is over 100."""
    return np.where(values > 100, values / 1000, values)


def _converted(readings: Readings, name: str, values: np.ndarray) -> np.ndarray:
    variable, column = VARIABLES[name], readings.columns[name]
    factor = variable.units.get(column.unit, 1.0)
    if name == "density" and not column.unit:
        return density_in_tonnes(values)
    # "DAPm" is as often the mean diameter as the diameter in metres.
    if factor == 100 and column.unit == "m" and "(" not in column.name and (values > 2).any():
        readings.columns[name], factor = Column(column.name), 1.0
    # Age waits for its unit, and a stand's total volume for the area.
    return values * (1.0 if name == "age" or factor == PER_STAND else factor)


def _typed(column: pd.Series, decimal: str | None) -> ColumnValues:
    """A column that is no variable becomes numbers or dates only where nothing is lost or guessed."""
    _, distinct = distinct_cells(column)
    if distinct and all(isinstance(cell, date) for cell in distinct):
        return column
    if not distinct or any(isinstance(cell, str) and _LEADING_ZERO.match(cell) for cell in distinct):
        return as_text(column)
    numbers = read_numbers(column)
    marks = numbers.marks or ({decimal} if decimal else set())
    if numbers.unreadable.any() or np.isnan(numbers.values).all() or (numbers.either and len(marks) != 1):
        return as_text(column)
    for mark in set(numbers.either) - marks:
        numbers.take_as_thousands(mark)
    whole = not numbers.marks and (np.nan_to_num(numbers.values, posinf=0.5, neginf=0.5) % 1 == 0).all()
    return (
        pd.array(numbers.values, dtype="Int64")
        if whole and np.nanmax(np.abs(numbers.values)) < 2**53
        else numbers.values
    )
