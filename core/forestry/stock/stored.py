"""A result read back, for the commands that start from one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...ground.codes import parse_notes
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.notes import Notes, parsed_notes
from ...ground.variables import VARIABLES
from ...tables.arrays import blank, cells
from ...tables.columns import named_in
from ...tables.dates import DAYS_IN_YEAR, read_dates, to_dates
from ...tables.layer import Layer, Record
from ...tables.numbers import read_numbers
from ...tables.texts import read_texts
from ..catalogue.species import SpeciesList
from ..inventory.age import convert_ages
from ..inventory.columns import recorded_mapping
from ..inventory.inventory import ForestType, Inventory, all_labels
from ..inventory.read_variables import read_variables
from ..inventory.readings import Readings
from .footing import footings

_NEEDED = ("c_area_ha", "c_tha", "c_t", "co2e_tha", "co2e_t", "c_status")
DESCRIBING = ("id", "project", "farm", "species", "age", "planted", "cut", "measured", "ht", "hdom")


@dataclass(frozen=True)
class Result:
    layer: Layer
    readings: Readings
    age_unit: str | None

    def __len__(self) -> int:
        return len(self.layer)

    def __getitem__(self, name: str) -> np.ndarray:
        """A result field's numbers."""
        return read_numbers(self.layer.table[name]).values if name in self.layer.table else blank(len(self))

    def texts(self, name: str) -> np.ndarray:
        return read_texts(self.layer.table[name]) if name in self.layer.table else np.full(len(self), None)

    @property
    def record(self) -> Record:
        return self.layer.record or {}

    @cached_property
    def notes(self) -> list[list[tuple[str, str]]]:
        which, texts = pd.factorize(self.texts("c_notes"))
        parsed = [*map(parse_notes, texts), []]
        return [parsed[index] for index in which]

    def notes_of(self, row: int) -> list[tuple[str, str]]:
        return parse_notes(self.cell("c_notes", row))

    def cell(self, name: str, row: int) -> Any:
        return cells(self.layer.table[name][row : row + 1])[0] if name in self.layer.table else None

    def species(self) -> np.ndarray:
        """As the layer names them, else as the run took them."""
        given, known = self.record.get("options", {}).get("species"), SpeciesList().by_key
        assumed = (known.get(dict(notes).get("species_assumed", "")) for notes in self.notes)
        taken = np.array([each.name if each else given for each in assumed], dtype=object)
        return np.where(pd.isna(self.readings["species"]), taken, self.readings["species"])

    def ages(self) -> np.ndarray:
        """In years; NaN where the unit cannot be told."""
        if "age_proj" in self.layer.table:
            return self["age_proj"]
        untyped, readings, lag = np.zeros(len(self), dtype=int), self.readings.copy(), None
        if "sampling" in self.record:
            # Its figures are of the plots' day, whatever the map says of its own.
            lag = np.nan_to_num(self.days() - readings["measured"]) / DAYS_IN_YEAR
            readings.values["measured"] = np.where(self.footings() == "no_trees", np.nan, self.days())
        inventory = Inventory(readings, [ForestType(None)], untyped, Notes(len(self)))
        inventory = convert_ages(inventory, self.age_unit, lag=lag).value
        if inventory.age_doubt:
            return blank(len(self))
        ages = inventory.readings["age"]
        return np.where((ages > 0) & (ages <= VARIABLES["age"].plausible[1]), ages, np.nan)

    @property
    def subject(self) -> str:
        """What a page is about: its farms if they are few, else the layer."""
        farms = sorted({farm for farm in self.readings["farm"] if farm})
        return ", ".join(farms) if 0 < len(farms) <= 3 else self.layer.name

    def labels(self) -> np.ndarray:
        if self.layer.is_change:
            return self.texts("stand")
        return all_labels(self.readings)

    def days(self) -> np.ndarray:
        """The date of each figure. A result with no `c_date` has its projection's, or its measurement's."""
        name = next((name for name in ("c_date", "date_proj") if name in self.layer.table), None)
        return read_dates(self.layer.table[name])[0] if name else self.readings["measured"]

    def footings(self) -> np.ndarray:
        if "c_basis" in self.layer.table:
            return self.texts("c_basis")
        usual = "projected" if "g_model" in self.layer.table else "measured"
        return footings(parsed_notes(self.texts("c_notes")), self.texts("c_status") != "failed", usual)

    def for_totals(self) -> dict[str, np.ndarray]:
        """Of a change, the carbon is its gain on the same area."""
        amounts = (
            "c_area_ha",
            "c_t",
            "co2e_t",
            *(name for name in ("c_dead_t", "c_litt_t") if name in self.layer.table),
        )
        columns = {name: self[name] for name in amounts} | {name: self.texts(name) for name in ("c_status", "c_land")}
        columns |= {"c_t": self["dc_t"], "co2e_t": self["dco2e_t"]} if self.layer.is_change else {}
        return columns | {"c_basis": self.footings(), "c_date": to_dates(self.days())}


def require_stock(layer: Layer, may_be_series: bool = False) -> None:
    """A series has a row for each stand and year."""
    if missing := [name for name in _NEEDED if name not in layer.table]:
        message = tr("{file} lacks the result fields {names}. Run the estimate first.", file=layer.name, names=missing)
        raise InputError(message)
    if layer.is_series and not may_be_series:
        message = tr("{file} is a series, whose years cannot be added up. Use the projection itself.", file=layer.name)
        raise InputError(message)


def as_result(
    layer: Layer,
    variables: Sequence[str] = (),
    named: Mapping[str, str] | None = None,
    age_unit: str | None = None,
    decimal: str | None = None,
) -> Result:
    """With no remarks: its columns were judged, and any doubt reported, when the result was made."""
    table = read_variables(layer, variables, named_in(layer, named or {}), decimal, takes_years=True).value
    return Result(table.layer, table.readings, age_unit or recorded_mapping(layer).get("age_unit"))
