"""A native plot goes by its vegetation type, whatever its trees are called."""

import numpy as np

from ...ground.notes import Notes
from ..catalogue.library import Catalogue
from ..catalogue.rules import WHOLE_ESTATE
from ..inventory.forest_types import SpeciesChoices, identify_species
from ..inventory.inventory import Inventory
from ..inventory.shape.groups import by_group


def as_vegetation(
    rows: Inventory, plot: np.ndarray, located: np.ndarray, catalogue: Catalogue, choices: SpeciesChoices
) -> Inventory:
    """`rows` has each tree under its own name. A plot that is mostly of a planted exotic stays so."""
    readings = rows.readings.copy()
    readings.drop("species", "clone")
    plots = identify_species(readings, located, catalogue, choices)
    is_native = plots.of_species(lambda species: species.is_vegetation)
    is_exotic = rows.of_species(lambda species: not (species.native or species.wild))
    is_native &= by_group(plot, is_exotic.astype(float), "mean") <= 0.5
    # Or the user has given this tree its own model, in the species table.
    is_native &= np.array([each.model == choices.model for each in rows.forest_types])[rows.type_of_row]
    if catalogue.rules < WHOLE_ESTATE or not is_native.any():
        return rows
    readings = rows.readings.copy()
    readings.faults["species"] = readings.faults.get("species", Notes(0)).without(is_native)
    kinds = list(dict.fromkeys([*rows.forest_types, *plots.forest_types]))
    type_of_plot = np.array([kinds.index(each) for each in plots.forest_types])[plots.type_of_row]
    return Inventory(
        readings, kinds, np.where(is_native, type_of_plot, rows.type_of_row), rows.notes.without(is_native)
    )
