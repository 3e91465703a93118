"""What the user chose for a run: models, species table, columns and factors."""

import numpy as np
import pandas as pd

from ...files.read import open_input
from ...forestry.catalogue.library import Catalogue
from ...forestry.inventory.readings import Readings, density_in_tonnes
from ...ground.errors import InputError, number_between, wrong_value
from ...ground.language import tr
from ...ground.option_names import option_name
from ...ground.text import as_number
from ...ground.variables import VARIABLES
from ...tables.columns import find_column, no_such_column
from ...tables.layer import Layer
from ...tables.texts import read_texts
from ..job import Job


def load_catalogue(job: Job) -> Catalogue:
    """The catalogue with the user's models. A typed formula becomes the run's model."""
    catalogue = Catalogue.for_job(job)
    for model in job["recorded_models"] or []:
        catalogue.restore(model["data"], model["built_in"])
    if job["recorded_order"] is not None:
        # Models that joined the user's folder since have no part in a repeat, unless models are given for it.
        given = catalogue.preferred if job["models"] else []
        catalogue.preferred = list(dict.fromkeys([*given, *job["recorded_order"]]))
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
    layer = open_input(job, "species_map", may_be_empty=True)
    if len(layer.table.columns) < 2:
        raise InputError(tr("{file} needs two columns: a code, and its species or model.", file=layer.name))
    codes, *targets = (read_texts(layer.table[name]) for name in layer.table.columns[:3])
    # A third column may hold the model where the second has the species.
    names = [name.lower() for name in layer.table.columns]
    if len(targets) == 2 and names[2].startswith("model"):
        targets[0] = np.where(pd.isna(targets[1]), targets[0], targets[1])
    first, second = layer.table.columns[:2]
    # A table with no header has a pair in its place.
    headless = _names_a_target(catalogue, second)
    mapping: dict[str, str] = {first: second} if headless else {}
    for code, target in zip(codes, targets[0], strict=True):
        if code and target and mapping.setdefault(code, target) != target:
            raise InputError(tr("{file} gives '{code}' two meanings. Keep one.", file=layer.name, code=code))
    return mapping


def _names_a_target(catalogue: Catalogue, text: str) -> bool:
    return bool(text in catalogue.models or catalogue.species.find(text) or catalogue.species.bare_genus(text))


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
        value = float(density_in_tonnes(value)) if name == "density" else value
        low, high = VARIABLES[name].plausible
        if not low <= value <= high:
            raise wrong_value(option_name("set", name, str(given)), number_between(low, high))
        readings.values[name] = np.full(readings.size, value)
        readings.faults.pop(name, None)
        readings.columns.pop(name, None)
