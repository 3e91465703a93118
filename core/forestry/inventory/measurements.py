"""The measurements that a fit or a yield table starts from."""

from dataclasses import dataclass

import numpy as np

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.remarks import Remarked, Remarks
from ...ground.variables import VARIABLES
from ...tables.columns import require_column
from ...tables.layer import Layer
from ...tables.numbers import read_numbers
from ..catalogue.library import Catalogue
from .age import convert_ages
from .columns import recorded_mapping
from .forest_types import SpeciesChoices, identify_species
from .plausibility import within_ranges
from .read_variables import ReadTable
from .readings import Readings
from .shape.groups import PLOT_KEY
from .shape.shape import ShapedTable

MEASURED_VARIABLES = (
    *(*PLOT_KEY, "species", "measured", "planted"),
    *("dap", "cap", "ht", "hdom", "site", "age", "ba", "volume", "tree_volume"),
)


@dataclass(frozen=True)
class Measurements:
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
        volume = self.readings.columns.get("volume")
        if volume and volume.name == require_column(self.layer, name) and volume.unit.startswith("per"):
            return self.readings["volume"]
        numbers = read_numbers(self.layer.table[require_column(self.layer, name)])
        numbers.blank_missing()
        return numbers.values

    def complete_rows(self, *columns: np.ndarray) -> Remarked[np.ndarray]:
        """The rows where every value is above zero. The others are reported."""
        complete = np.all([(column > 0) & np.isfinite(column) for column in columns], axis=0)
        remarks = Remarks()
        if not complete.all():
            rows = self.layer.row_names(np.flatnonzero(~complete))
            remarks.warn(tr("Rows left out for an empty, zero or wrong value: {rows}.", rows=rows))
        return remarks.on(np.flatnonzero(complete))


def as_measurements(
    table: ReadTable | ShapedTable,
    catalogue: Catalogue,
    species: str | None,
    age_unit: str | None,
    age_hint: str | None,
) -> Remarked[Measurements]:
    """`age_hint` is the unit to take where nothing else tells."""
    remarks, layer = Remarks(), table.layer
    # The species only helps to tell months from years, so a new one is no fault here.
    known = species if catalogue.species.find(species or "") else None
    inventory = identify_species(table.readings, np.full(len(layer), -1), catalogue, SpeciesChoices(known))
    inventory = remarks.take(convert_ages(inventory, age_unit, recorded_mapping(layer).get("age_unit") or age_hint))
    readings = within_ranges(inventory.readings, skip=("age",) if inventory.age_doubt else ())
    if "cap" in readings.values:
        readings.values["dap"] = readings.diameters()
    stated = VARIABLES["age"].units.get(readings.columns["age"].unit) if "age" in readings.columns else None
    in_months = inventory.age_unit == "months" or (inventory.age_unit is None and stated == 1 / 12)
    return remarks.on(Measurements(layer, readings, "months" if in_months else "age", inventory.age_doubt))
