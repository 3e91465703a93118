"""The measurements that a fit starts from, through the common reader."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...commands.job import Job
from ...commands.steps.models import named_columns
from ...files.read import open_input
from ...ground.errors import InputError
from ...ground.language import some, tr
from ...ground.notes import Notes
from ...ground.variables import VARIABLES
from ...tables.columns import require_column
from ...tables.layer import Layer
from ...tables.numbers import read_numbers
from ..catalogue.library import Catalogue
from .age import convert_ages
from .columns import recorded_mapping
from .forest_types import identify_species
from .inventory import Inventory
from .plausibility import check_ranges
from .readings import Readings
from .stands import read_logged

_VARIABLES = (
    *("plot", "stratum", "farm", "id", "species", "measured", "planted"),
    *("dap", "cap", "ht", "hdom", "site", "age", "ba", "volume", "tree_volume"),
)


@dataclass
class Measurements:
    job: Job
    layer: Layer
    readings: Readings
    # The formulas are written in the data's own unit of age: "age" or "months".
    age_name: str
    age_doubt: str | None

    @property
    def name(self) -> str:
        return self.layer.name

    def require(self, *names: str) -> None:
        for name in names:
            if not (self.readings[name] > 0).any():
                raise InputError(
                    tr(
                        "{file} has no usable column for {variable}. Add one, or name it with --field {name}=COLUMN.",
                        file=self.name,
                        variable=VARIABLES[name].caption,
                        name=name,
                    )
                )
        if "age" in names and self.age_doubt:
            raise InputError(self.age_doubt)

    def column(self, name: str) -> np.ndarray:
        """Any column's numbers. The reader has given a text table's columns their types already."""
        numbers = read_numbers(self.layer.table[require_column(self.layer, name)])
        numbers.blank_missing()
        return numbers.values

    def complete_rows(self, *columns: np.ndarray) -> np.ndarray:
        """The rows where every value is above zero. The others are reported."""
        complete = np.all([(column > 0) & np.isfinite(column) for column in columns], axis=0)
        if not complete.all():
            rows = some([str(row + 1) for row in np.flatnonzero(~complete)])
            self.job.warn(tr("Rows left out for an empty, zero or wrong value: {rows}.", rows=rows))
        return np.flatnonzero(complete)


def read_measurements(
    job: Job, catalogue: Catalogue, option: str = "input", age_hint: Callable[[Readings], str | None] | None = None
) -> Measurements:
    layer = open_input(job, option)
    readings, layer = read_logged(job, layer, _VARIABLES, named_columns(job, layer))
    notes = Notes(len(layer))
    # The species only helps to tell months from years, so a new one is no fault here.
    known = catalogue.species.find(job["species"] or "") is not None
    lenient = Job(job.command, {"species": job["species"] if known else None}, job.door)
    inventory = Inventory(
        readings, *identify_species(lenient, catalogue, readings, np.full(len(layer), -1), notes), notes
    )
    unit = convert_ages(job, inventory, recorded_mapping(layer).get("age_unit") or (age_hint and age_hint(readings)))
    check_ranges(readings, skip=("age",) if inventory.age_doubt else ())
    if "cap" in readings.values:
        readings.values["dap"] = readings.diameters()
    stated = VARIABLES["age"].units.get(readings.columns["age"].unit) if "age" in readings.columns else None
    in_months = unit == "months" or (unit is None and stated == 1 / 12)
    return Measurements(job, layer, readings, "months" if in_months else "age", inventory.age_doubt)
