"""Reads a stand layer whole: columns, join, areas, species, ages and checks."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...commands.job import Job
from ...commands.steps.models import named_columns, set_factors
from ...files.read import open_input
from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.variables import STAND_VARIABLES
from ...shapes.polygons import PolygonMeasures, measure_polygons
from ...tables.layer import Layer
from ...tables.numbers import read_numbers
from ..catalogue.library import Catalogue
from .age import convert_ages
from .areas import choose_areas
from .columns import recorded_mapping
from .forest_types import identify_species
from .inventory import Inventory
from .join import join_table
from .plausibility import check_stands, read_spacing
from .readings import Readings, describe_columns, read_variables


class StandMap(NamedTuple):
    """The columns and areas, before species and ages are settled."""

    layer: Layer
    readings: Readings
    notes: Notes
    region: np.ndarray


@dataclass
class Stands:
    layer: Layer
    inventory: Inventory
    # Which column and unit each variable was read from, for the run record.
    mapping: dict[str, Any]


def read_logged(job: Job, layer: Layer, variables: tuple[str, ...], named: dict[str, str]) -> tuple[Readings, Layer]:
    readings, layer = read_variables(job, layer, variables, named)
    job.say(tr("Columns of {file}: {columns}", file=layer.name, columns=describe_columns(readings) or "-"))
    return readings, layer


def mapping_of(readings: Readings, age_unit: str | None) -> dict[str, Any]:
    columns = {
        name: {"column": column.name, "unit": column.unit, "kept_as": column.kept_as}
        for name, column in readings.columns.items()
    }
    return {"columns": columns, "age_unit": age_unit}


def read_map(
    job: Job, layer: Layer, table: Layer | None, named: dict[str, str], variables: tuple[str, ...] = STAND_VARIABLES
) -> StandMap:
    notes, joined = Notes(len(layer)), None
    readings, layer = read_logged(job, layer, variables, named)
    if table is not None:
        readings, layer, joined = join_table(job, (readings, layer), read_logged(job, table, variables, named), notes)
    found = measure_polygons(layer.geometry, len(layer), job.stage(0.15, 0.5)) if layer.geometry else None
    if found is None and "area" not in readings.values:
        found = _earlier_measures(job, layer)
    choose_areas(layer, readings, found, joined, notes)
    return StandMap(layer, readings, notes, found.region if found else np.full(len(layer), -1))


def _earlier_measures(job: Job, layer: Layer) -> PolygonMeasures | None:
    """A result saved as a table has lost its polygons, but not their areas."""
    if not layer.is_result or "c_area_ha" not in layer.table:
        return None
    hectares = read_numbers(layer.table["c_area_ha"]).values
    job.say(tr("{file} has no shapes, so its areas are taken from c_area_ha.", file=layer.name))
    return PolygonMeasures(hectares, hectares, np.full(len(layer), -1), np.zeros(len(layer), dtype=bool))


def read_stands(job: Job, catalogue: Catalogue, layer: Layer | None = None) -> Stands:
    layer = open_input(job) if layer is None else layer
    tables = [open_input(job, "table")] if job["table"] is not None else []
    named = named_columns(job, layer, *tables)
    layer, readings, notes, region = read_map(job, layer, next(iter(tables), None), named)
    set_factors(job, readings)
    inventory = Inventory(readings, *identify_species(job, catalogue, readings, region, notes), notes)
    # A result's ages are in the unit that its own run settled.
    job.options["age_unit"] = job["age_unit"] or (
        None if tables or "age" in named else recorded_mapping(layer).get("age_unit")
    )
    age_unit = convert_ages(job, inventory)
    check_stands(inventory)
    read_spacing(readings)
    return Stands(layer, inventory, mapping_of(readings, age_unit))
