"""Reads a stand layer whole: columns, join, areas, species, ages and checks."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..catalogue.library import Catalogue
from ..commands.option import as_number
from ..errors import InputError
from ..files.read import open_input
from ..geometry.survey import survey
from ..job import Job
from ..language import tr
from ..layer import Layer
from ..notes import Notes
from ..variables import STAND_VARIABLES, VARIABLES
from .age import settle_age
from .areas import settle_areas
from .columns import find_column, no_such_column, recorded_mapping
from .inventory import Inventory
from .join import join_table
from .kinds import identify
from .plausibility import check_stands, read_spacing
from .readings import Readings, describe_columns, read_texts, read_variables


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


def load_catalogue(job: Job) -> Catalogue:
    """The catalogue with the user's models. A typed formula becomes the run's model."""
    catalogue = Catalogue([*(folder for folder in job.door.model_folders if folder.is_dir()), *(job["models"] or [])])
    for model in job["recorded_models"] or []:
        catalogue.restore(model["data"], model["built_in"])
    if job["formula"]:
        if job["model"] not in (None, "formula"):
            raise InputError(tr("Give a model or a formula, not both."))
        job.options["model"] = catalogue.add_formula(job["formula"], job["formula_unit"], job["formula_covers"]).id
    if job["model"]:
        job.options["model"] = catalogue.resolve(job["model"], "stock", "volume").id
    if job["species_map"] is not None and not isinstance(job["species_map"], dict):
        job.options["species_map"] = _read_species_map(job, catalogue)
    return catalogue


def _read_species_map(job: Job, catalogue: Catalogue) -> dict[str, str]:
    layer = open_input(job, "species_map")
    if len(layer.table.columns) < 2:
        raise InputError(tr("{file} needs two columns: a code, and its species or model.", file=layer.name))
    codes, *targets = (read_texts(layer.table[name]) for name in layer.table.columns[:3])
    # A third column may hold the model where the second has the species.
    names = [name.lower() for name in layer.table.columns]
    if len(targets) == 2 and names[2].startswith("model"):
        targets[0] = np.where(pd.isna(targets[1]), targets[0], targets[1])
    first, second = layer.table.columns[:2]
    # A table with no header has a pair in its place.
    headless = second in catalogue.models or catalogue.species.find(second) or catalogue.species.bare_genus(second)
    mapping: dict[str, str] = {first: second} if headless else {}
    for code, target in zip(codes, targets[0], strict=True):
        if code and target and mapping.setdefault(code, target) != target:
            raise InputError(tr("{file} gives '{code}' two meanings. Keep one.", file=layer.name, code=code))
    return mapping


def named_columns(job: Job, *layers: Layer) -> dict[str, str]:
    """The columns that the user named, for variables and for factors."""
    factors = {name: str(value) for name, value in (job["set"] or {}).items() if as_number(value) is None}
    named = {name: str(column or "") for name, column in ((job["field"] or {}) | factors).items()}
    for column in filter(None, named.values()):
        if not any(find_column(layer, column) for layer in layers):
            raise no_such_column(column, *layers)
    return named


def set_factors(job: Job, readings: Readings) -> None:
    """The factors that the user gave as one number."""
    for name, given in (job["set"] or {}).items():
        if (value := as_number(given)) is None:
            continue
        value = value / 1000 if name == "density" and value > 100 else value
        low, high = VARIABLES[name].plausible
        if not low <= value <= high:
            expected = tr("a number from {low} to {high}", low=low, high=high)
            raise InputError(tr("{key} is wrong. Expected: {expected}.", key=f"{name}={given}", expected=expected))
        readings.values[name] = np.full(readings.size, value)
        readings.faults.pop(name, None)
        readings.columns.pop(name, None)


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
    if not len(layer):
        raise InputError(tr("{file} has no rows. Check the file, the filter and the selection.", file=layer.name))
    notes, joined = Notes(len(layer)), None
    readings, layer = read_logged(job, layer, variables, named)
    if table is not None:
        readings, layer, joined = join_table(job, (readings, layer), read_logged(job, table, variables, named), notes)
    found = survey(layer.geometry, len(layer), job.stage(0.15, 0.5)) if layer.geometry else None
    settle_areas(layer, readings, found, joined, notes)
    return StandMap(layer, readings, notes, found.region if found else np.full(len(layer), -1))


def read_stands(job: Job, catalogue: Catalogue, layer: Layer | None = None) -> Stands:
    layer = open_input(job) if layer is None else layer
    tables = [open_input(job, "table")] if job["table"] is not None else []
    named = named_columns(job, layer, *tables)
    layer, readings, notes, region = read_map(job, layer, next(iter(tables), None), named)
    set_factors(job, readings)
    inventory = Inventory(readings, *identify(job, catalogue, readings, region, notes), notes)
    # A result's ages are in the unit that its own run settled.
    job.options["age_unit"] = job["age_unit"] or (
        None if tables or "age" in named else recorded_mapping(layer).get("age_unit")
    )
    age_unit = settle_age(job, inventory)
    check_stands(inventory)
    read_spacing(readings)
    return Stands(layer, inventory, mapping_of(readings, age_unit))
