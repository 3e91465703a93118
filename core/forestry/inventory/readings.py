"""One table's variables as whole columns in the product's units, with the cells that could not be trusted."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ...ground.notes import Detail, Notes
from ...ground.variables import TREE_MEASURES, VARIABLES
from ...tables.arrays import blank, pick
from ..textbook.mensuration import diameter_from_girth
from .columns import Column


@dataclass
class Readings:
    size: int
    # Numbers and dates as floats with NaN for missing, text as objects with None.
    values: dict[str, np.ndarray] = field(default_factory=dict)
    # By variable. A fault fails a stand only if its model needs the variable.
    faults: dict[str, Notes] = field(default_factory=dict)
    columns: dict[str, Column] = field(default_factory=dict)
    # Why a variable of field sheets was not read: a refusal, should the table turn out to need it.
    doubts: dict[str, str] = field(default_factory=dict)

    def __getitem__(self, name: str) -> np.ndarray:
        if name in self.values:
            return self.values[name]
        return np.full(self.size, None, dtype=object) if VARIABLES[name].kind == "text" else blank(self.size)

    def diameters(self) -> np.ndarray:
        """The dap, else the girth's diameter."""
        return np.where(np.isnan(self["dap"]), diameter_from_girth(self["cap"]), self["dap"])

    def dg_or_dap(self) -> np.ndarray:
        return np.where(np.isnan(self["dg"]), self["dap"], self["dg"])

    def has_measures(self) -> np.ndarray:
        found = np.zeros(self.size, dtype=bool)
        for name in self.values.keys() & set(TREE_MEASURES):
            found |= (self[name] > 0) | self.rejected(name)
        return found

    def unused(self, headers: Iterable[str]) -> list[str]:
        used = {column.name for column in self.columns.values()}
        return [name for name in headers if name not in used]

    def flag(self, name: str, code: str, rows: np.ndarray, detail: Detail = "") -> None:
        self.faults.setdefault(name, Notes(self.size)).add(code, rows, detail)

    def reject(self, name: str, code: str, rows: np.ndarray, detail: Detail) -> None:
        """Flag the cells and blank them, so that nothing is computed from them."""
        self.flag(name, code, rows, detail)
        self.empty_cells(name, rows)

    def empty_cells(self, name: str, rows: np.ndarray) -> None:
        """In a new array, since a copy of these readings shares the old one."""
        values = self[name]
        if len(values[rows]):
            values = values.copy()
            values[rows] = np.nan
        self.values[name] = values

    def drop(self, *names: str) -> None:
        for name in names:
            for store in (self.values, self.faults, self.columns):
                store.pop(name, None)

    def rename(self, old: str, new: str) -> None:
        """The column turns out to hold another variable. If that has a column already, this one is not used."""
        if old in self.values and new not in self.values:
            self.values[new] = self.values[old]
            self.faults |= {new: self.faults[old]} if old in self.faults else {}
            self.columns |= {new: self.columns[old]} if old in self.columns else {}
        self.drop(old)

    def copy(self) -> "Readings":
        """For a step to change, leaving its argument as it was."""
        faults = {name: notes.copy() for name, notes in self.faults.items()}
        return Readings(self.size, dict(self.values), faults, dict(self.columns), self.doubts)

    def rejected(self, name: str) -> np.ndarray:
        return self.faults[name].failed() if name in self.faults else np.zeros(self.size, dtype=bool)

    def spread(self, source: np.ndarray) -> "Readings":
        """A new table whose row i copies row `source[i]` (-1 for none)."""
        values = {name: pick(column, source) for name, column in self.values.items()}
        faults = {name: notes.spread(source) for name, notes in self.faults.items()}
        return Readings(len(source), values, faults, dict(self.columns))
