"""From a stand layer's readings to its inventory: areas, species, ages and checks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.progress import Progress
from ...ground.remarks import Remarked, Remarks
from ...shapes.polygons import PolygonMeasures, measure_polygons
from ...tables.layer import Layer, Record
from ...tables.numbers import read_numbers
from ..catalogue.library import Catalogue
from .age import convert_ages
from .areas import choose_areas
from .columns import Column
from .factors import with_factors
from .forest_types import SpeciesChoices, identify_species
from .inventory import Inventory
from .join import Joined
from .plausibility import checked
from .read_variables import ReadTable
from .readings import Readings


class StandMap(NamedTuple):
    """The columns and areas, before species and ages are known."""

    layer: Layer
    readings: Readings
    notes: Notes
    # An index into REGIONS, or -1.
    region: np.ndarray


@dataclass(frozen=True)
class Stands:
    layer: Layer
    inventory: Inventory


def map_stands(table: ReadTable, joined: Joined | None, progress: Progress) -> Remarked[StandMap]:
    """Measures the polygons, and gives each stand its area. `joined` is the table with another joined to it."""
    readings, layer = joined.table if joined else table
    remarks, measures = Remarks(), None
    if layer.geometry:
        measures = measure_polygons(layer.geometry, len(layer), progress)
    elif "area" not in readings.values and layer.is_result and "c_area_ha" in layer.table:
        # A result saved as a table has lost its polygons, but not their areas.
        hectares = read_numbers(layer.table["c_area_ha"]).values
        measures = PolygonMeasures(hectares, hectares, np.full(len(layer), -1), np.zeros(len(layer), dtype=bool))
        remarks.say(tr("{file} has no shapes, so its areas are taken from c_area_ha.", file=layer.name))
    readings, notes = choose_areas(layer.name, readings, measures, joined.source if joined else None)
    if joined:
        notes = joined.notes + notes
    region = measures.region if measures else np.full(len(layer), -1)
    return remarks.on(StandMap(layer, readings, notes, region))


def take_inventory(
    stand_map: StandMap,
    catalogue: Catalogue,
    choices: SpeciesChoices,
    factors: Mapping[str, float],
    age_unit: str | None,
) -> Remarked[Stands]:
    remarks = Remarks()
    readings = with_factors(stand_map.readings, factors)
    inventory = identify_species(readings, stand_map.region, catalogue, choices)
    inventory = replace(inventory, notes=stand_map.notes + inventory.notes)
    inventory = remarks.take(convert_ages(inventory, age_unit))
    return remarks.on(Stands(stand_map.layer, checked(inventory)))


def mapping_of(columns: Mapping[str, Column], age_unit: str | None) -> Record:
    """Which column and unit each variable was read from, for the run record."""
    entries = {
        name: {"column": column.name, "unit": column.unit, "kept_as": column.kept_as}
        for name, column in columns.items()
    }
    return {"columns": entries, "age_unit": age_unit}
