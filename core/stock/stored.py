"""A result read back, for the commands that start from one."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..files.read import open_input
from ..inventory.areas import stand_keys
from ..inventory.columns import find_column
from ..inventory.inventory import label_of
from ..inventory.numbers import read_numbers
from ..inventory.readings import Readings, read_texts, read_variables
from ..job import Job, Reporter
from ..language import tr
from ..layer import Layer, blank

_NEEDED = ("c_area_ha", "c_tha", "c_t", "co2e_tha", "co2e_t", "c_status")


@dataclass
class Result:
    layer: Layer
    readings: Readings

    def __len__(self) -> int:
        return len(self.layer)

    def __getitem__(self, name: str) -> np.ndarray:
        """A result field's numbers."""
        return read_numbers(self.layer.table[name]).values if name in self.layer.table else blank(len(self))

    def texts(self, name: str) -> np.ndarray:
        return read_texts(self.layer.table[name]) if name in self.layer.table else np.full(len(self), None)

    @property
    def record(self) -> dict[str, Any]:
        return self.layer.record or {}

    def keys(self) -> np.ndarray:
        return stand_keys(self.readings)

    def labels(self) -> np.ndarray:
        return np.array([label_of(self.readings, row) for row in range(len(self))], dtype=object)

    def for_totals(self) -> dict[str, np.ndarray]:
        return {name: self[name] for name in ("c_area_ha", "c_t", "co2e_t")} | {"c_status": self.texts("c_status")}


def read_result(
    job: Job, option: str = "input", variables: tuple[str, ...] = ("id", "farm"), series: bool = False
) -> Result:
    """`series` allows a layer with a row for each stand and year."""
    return as_result(job, open_input(job, option), variables, series)


def as_result(job: Job, layer: Layer, variables: tuple[str, ...] = ("id", "farm"), series: bool = False) -> Result:
    if missing := [name for name in _NEEDED if name not in layer.table]:
        message = tr("{file} lacks the result fields {names}. Run the estimate first.", file=layer.name, names=missing)
        raise InputError(message)
    if "date_from" in layer.table and "mai_tha" in layer.table and not series:
        raise InputError(
            tr("{file} is a series, whose years cannot be added up. Use the projection itself.", file=layer.name)
        )
    if not len(layer):
        raise InputError(tr("{file} has no rows. Check the file, the filter and the selection.", file=layer.name))
    named = {name: column for name, column in (job["field"] or {}).items() if not column or find_column(layer, column)}
    # Its columns were judged, and any doubt reported, when the result was made.
    quiet = replace(job, reporter=Reporter(), warnings=[])
    readings, layer = read_variables(quiet, layer, variables, named)
    return Result(layer, readings)
