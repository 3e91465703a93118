"""The catalogue of a run, with the user's models, and what the user chose from it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from ...forestry.catalogue.library import FORMULA_ID, Catalogue
from ...forestry.inventory.forest_types import SpeciesChoices
from ...forestry.inventory.species_table import read_species_table
from ...ground.errors import InputError
from ...ground.language import tr
from ...tables.layer import Record
from ..declarations.typed import ChoosingOptions, ProjectOptions
from ..job import Job
from .layers import open_layer

Choosing = TypeVar("Choosing", bound=ChoosingOptions)


def open_catalogue(job: Job, files: Sequence[str]) -> Catalogue:
    folders = [folder for folder in job.door.model_folders if folder.is_dir()]
    return Catalogue([*folders, *files])


def load_models(job: Job, options: Choosing, repeated: Record | None = None) -> tuple[Catalogue, Choosing]:
    """The catalogue, and the options with their model as an id and their species table as pairs."""
    catalogue = open_catalogue(job, options.models)
    if repeated:
        restore_models(catalogue, repeated, keep_given=bool(options.models))
    model, codes = options.model, options.species_map
    if options.formula:
        if model not in (None, FORMULA_ID):
            raise InputError(tr("Give a model or a formula, not both."))
        model = catalogue.add_formula(options.formula, options.formula_unit, options.formula_covers).id
    if model:
        model = catalogue.resolve(model, "stock", "volume").id
    if codes is not None and not isinstance(codes, Mapping):
        codes = read_species_table(open_layer(job, codes, "species_map", options, may_be_empty=True), catalogue)
    return catalogue, replace(options, model=model, species_map=codes)


def restore_models(catalogue: Catalogue, record: Record, keep_given: bool = False) -> None:
    models = record.get("models", [])
    catalogue.keep_to(record.get("rules", 1))
    for model in models:
        catalogue.restore(model["data"], model["built_in"])
    if "model_order" in record:
        held = {model["data"]["id"] for model in models}
        order = [name for name in record["model_order"] if name in held]
        # Models that joined the user's folder since have no part in a repeat, unless models are given for it.
        catalogue.preferred = list(dict.fromkeys([*(catalogue.preferred if keep_given else []), *order]))


def species_choices(options: ChoosingOptions) -> SpeciesChoices:
    codes = options.species_map if isinstance(options.species_map, Mapping) else {}
    growth_model = options.growth_model if isinstance(options, ProjectOptions) else None
    return SpeciesChoices(options.species, options.region, options.model, growth_model, codes, options.biome)
