"""One table's variables as whole columns in the product's units, with the cells that could not be trusted."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ...commands.job import Job
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.notes import Detail, Notes
from ...ground.variables import PER_STAND, VARIABLES, Variable
from ...tables.arrays import blank, pick, table_of
from ...tables.dates import read_dates, to_dates
from ...tables.layer import Layer
from ...tables.numbers import Numbers, distinct_cells, is_missing, read_numbers
from ...tables.texts import as_text, read_texts
from ..textbook.mensuration import diameter_from_girth
from .columns import Column, choose_columns

_MARKS = {"point": ".", "comma": ","}
_NAMES = ("id", "farm", "plot", "stratum")
_LEADING_ZERO = re.compile(r"0\d|\d{16}")


@dataclass
class Readings:
    size: int
    # Numbers and dates as floats with NaN for missing, text as objects with None.
    values: dict[str, np.ndarray] = field(default_factory=dict)
    # By variable. A fault fails a stand only if its model needs the variable.
    faults: dict[str, Notes] = field(default_factory=dict)
    columns: dict[str, Column] = field(default_factory=dict)

    def __getitem__(self, name: str) -> np.ndarray:
        if name in self.values:
            return self.values[name]
        return np.full(self.size, None, dtype=object) if VARIABLES[name].kind == "text" else blank(self.size)

    def diameters(self) -> np.ndarray:
        """The dap, else the girth's diameter."""
        return np.where(np.isnan(self["dap"]), diameter_from_girth(self["cap"]), self["dap"])

    def flag(self, name: str, code: str, rows: np.ndarray, detail: Detail = "") -> None:
        self.faults.setdefault(name, Notes(self.size)).add(code, rows, detail)

    def reject(self, name: str, code: str, rows: np.ndarray, detail: Detail) -> None:
        """Flag the cells and blank them, so that nothing is computed from them."""
        self.flag(name, code, rows, detail)
        self.values[name] = self[name]
        self.values[name][rows] = np.nan

    def rejected(self, name: str) -> np.ndarray:
        return self.faults[name].failed() if name in self.faults else np.zeros(self.size, dtype=bool)

    def spread(self, source: np.ndarray) -> "Readings":
        """A new table whose row i copies row `source[i]` (-1 for none)."""
        values = {name: pick(column, source) for name, column in self.values.items()}
        faults = {name: notes.spread(source) for name, notes in self.faults.items()}
        return Readings(len(source), values, faults, dict(self.columns))


def read_variables(
    job: Job, layer: Layer, variables: Sequence[str], named: Mapping[str, str]
) -> tuple[Readings, Layer]:
    """The readings, and the layer with its cells given types where the file had none."""
    readings = Readings(len(layer), columns=choose_columns(job, layer, variables, named))
    parsed = {
        name: read_numbers(layer.table[column.name], _same_units(VARIABLES[name], column))
        for name, column in readings.columns.items()
        if VARIABLES[name].kind == "number"
    }
    marks = {mark for numbers in parsed.values() for mark in numbers.marks}
    usual = _MARKS.get(job["decimal"]) or (marks.pop() if len(marks) == 1 else None if marks else layer.decimal)
    typed: dict[str, Any] = {}
    for name, column in readings.columns.items():
        source = layer.table[column.name]
        if VARIABLES[name].kind == "text":
            typed[column.name] = texts = read_texts(source)
            # SD or NA may be a stand's real name.
            readings.values[name] = texts if name in _NAMES else _without_missing(texts)
            continue
        if name in parsed:
            values, unreadable = _settle(job, layer, readings, name, parsed[name], usual), parsed[name].unreadable
            readings.values[name] = _converted(readings, name, values)
        else:
            values, unreadable = _dates(job, layer, column.name)
            readings.values[name] = values
        readings.reject(name, "unreadable", unreadable, [f"{name}={cell}" for cell in source[unreadable]])
        if layer.from_cells:
            clean = values if name in parsed else to_dates(values)
            typed[column.name] = as_text(source) if unreadable.any() else clean
    if layer.from_cells:
        # In a result of this program every number has the file's one decimal mark.
        usual = usual or ("," if layer.is_result else None)
        table = {c: typed[c] if c in typed else _typed(layer.table[c], usual) for c in layer.table.columns}
        layer = replace(layer, table=table_of(table), from_cells=False)
    return readings, layer


def describe_columns(readings: Readings) -> str:
    return "; ".join(
        f"{name} = '{column.name}'" + (f" [{column.unit}]" if column.unit else "")
        for name, column in readings.columns.items()
    )


def _without_missing(texts: np.ndarray) -> np.ndarray:
    which, distinct = distinct_cells(texts)
    return np.array([*(None if is_missing(text) else text for text in distinct), None], dtype=object)[which]


def _same_units(variable: Variable, column: Column) -> set[str]:
    """Units that a cell may repeat. Age is left out unless the header has settled it."""
    if variable.name == "age" and not column.unit:
        return set()
    return {unit for unit, factor in variable.units.items() if factor == variable.units.get(column.unit, 1.0)}


def _settle(job: Job, layer: Layer, readings: Readings, name: str, numbers: Numbers, usual: str | None) -> np.ndarray:
    variable, column = VARIABLES[name], readings.columns[name]
    factor, (low, high) = variable.units.get(column.unit, 1.0), variable.plausible
    if factor == PER_STAND:
        factor, high = 1.0, 1e7
    if name == "age" and not column.unit:
        high = 600

    def plausible(values: np.ndarray) -> np.ndarray:
        # A few trees per hectare are possible, but not counted to three decimals.
        sparse = (values < 20) if name == "n" else False
        return (values * factor >= low) & (values * factor <= high) & np.logical_not(sparse)

    for mark in numbers.decide_marks(plausible, _MARKS.get(job["decimal"])):
        rows = numbers.either[mark]
        example = str(layer.table[column.name].iloc[rows[0]])
        doubt = tr(
            "{file}, column '{column}': '{example}' could have decimals or thousands. Set --decimal to point or comma.",
            file=layer.name,
            column=column.name,
            example=example,
        )
        if usual is None:
            raise InputError(doubt)
        if usual != mark:
            numbers.take_as_thousands(mark)
        job.warn(doubt + " " + tr("It is read as {value}, like the rest of the file.", value=numbers.values[rows[0]]))
        readings.flag(name, "ambiguous_number", rows, [f"{name}={value:g}" for value in numbers.values[rows]])
    numbers.blank_missing()
    return numbers.values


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


def _dates(job: Job, layer: Layer, column: str) -> tuple[np.ndarray, np.ndarray]:
    days, unreadable, month_first = read_dates(layer.table[column])
    if month_first:
        message = tr(
            "{file}, column '{column}': '{example}' has the month first, so none of its dates is used. Write them day "
            "first or as 2024-12-31.",
            file=layer.name,
            column=column,
            example=month_first,
        )
        job.warn(message)
        unreadable = unreadable | ~np.isnan(days)
    return days, unreadable


def _typed(column: pd.Series, decimal: str | None) -> Any:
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
