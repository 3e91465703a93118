"""A result read back, for the commands that start from one."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...commands.job import Job, Reporter
from ...files.read import open_input
from ...ground.codes import parse_notes
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.variables import VARIABLES
from ...presenting.model_pages import recorded_bias_warnings
from ...tables.arrays import blank
from ...tables.columns import named_in
from ...tables.layer import Layer
from ...tables.numbers import read_numbers
from ...tables.texts import read_texts
from ..catalogue.species import SpeciesList
from ..inventory.age import convert_ages
from ..inventory.columns import recorded_mapping
from ..inventory.inventory import ForestType, Inventory, label_of
from ..inventory.readings import Readings, read_variables

_NEEDED = ("c_area_ha", "c_tha", "c_t", "co2e_tha", "co2e_t", "c_status")
DESCRIBING = ("id", "farm", "species", "age", "planted", "measured", "ht", "hdom")


@dataclass
class Result:
    layer: Layer
    readings: Readings
    # A quiet job that knows the age unit.
    job: Job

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

    @cached_property
    def notes(self) -> list[list[tuple[str, str]]]:
        which, texts = pd.factorize(self.texts("c_notes"))
        parsed = [*map(parse_notes, texts), []]
        return [parsed[index] for index in which]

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
        readings = self.readings.spread(np.arange(len(self)))
        inventory = Inventory(readings, [ForestType(None)], np.zeros(len(self), dtype=int), Notes(len(self)))
        convert_ages(self.job, inventory)
        return (
            blank(len(self))
            if inventory.age_doubt
            else np.where(
                (readings["age"] > 0) & (readings["age"] <= VARIABLES["age"].plausible[1]), readings["age"], np.nan
            )
        )

    @property
    def subject(self) -> str:
        """What a page is about: its farms if they are few, else the layer."""
        farms = sorted({farm for farm in self.readings["farm"] if farm})
        return ", ".join(farms) if 0 < len(farms) <= 3 else self.layer.name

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
        message = tr(
            "{file} lacks the result fields {names}. AppliedModel the estimate first.", file=layer.name, names=missing
        )
        raise InputError(message)
    if layer.is_series and not series:
        raise InputError(
            tr("{file} is a series, whose years cannot be added up. Use the projection itself.", file=layer.name)
        )
    for warning in recorded_bias_warnings(layer.record or {}):
        job.warn(warning)
    return describe_rows(job, layer, variables)


def describe_rows(job: Job, layer: Layer, variables: tuple[str, ...] = ()) -> Result:
    named = named_in(layer, job["field"] or {})
    # Its columns were judged, and any doubt reported, when the result was made.
    options = job.options | {"age_unit": job["age_unit"] or recorded_mapping(layer).get("age_unit")}
    quiet = replace(job, options=options, reporter=Reporter(), warnings=[])
    readings, layer = read_variables(quiet, layer, variables, named)
    return Result(layer, readings, quiet)
