"""Every model that applies, beside the one that `estimate` takes."""

import re
from dataclasses import replace
from typing import NamedTuple, TypedDict

import numpy as np

from ...ground.progress import Progress
from ..catalogue.library import Catalogue
from ..catalogue.model import Model
from ..inventory.inventory import ForestType, Inventory
from .evaluate import AppliedModel, Stock, evaluate
from .totals import total


class ModelTotal(TypedDict):
    """On the stands that both models estimate, so that a difference in cover never shows as one of method."""

    model: str
    stands: int
    area_ha: float | None
    c_t: float | None
    reference_c_t: float | None
    difference_pct: float | None


class Comparison(NamedTuple):
    columns: dict[str, np.ndarray]
    totals: list[ModelTotal]
    applied: list[AppliedModel]


def compare_models(
    inventory: Inventory, reference: Stock, catalogue: Catalogue, zone: str | None, progress: Progress
) -> Comparison:
    area, base = inventory.readings["area"], reference.values["c_tha"]
    stocked = ~reference.notes.has("no_trees")
    comparison = Comparison({}, [], list(reference.applied))
    lowest = highest = base
    models = catalogue.of_kind("stock")
    for index, model in enumerate(models):
        progress(index / len(models))
        forest_types = [_given_to(model, forest_type, catalogue) for forest_type in inventory.forest_types]
        applies = np.array([each.model is not None for each in forest_types])[inventory.type_of_row] & stocked
        stock = evaluate(replace(inventory, forest_types=forest_types), catalogue, reference.pools, zone)
        values = np.where(applies, stock.values["c_tha"], np.nan)
        if np.isnan(values).all():
            continue
        prefix = re.sub(r"\W", "_", model.id)
        notes = stock.notes.spread(np.where(applies, np.arange(len(area)), -1))
        comparison.columns[f"{prefix}_tha"] = values
        comparison.columns[f"{prefix}_pct"] = _per_cent(values, base)
        comparison.columns[f"{prefix}_notes"] = notes.texts()
        comparison.totals.append(_model_total(model.id, values, base, area))
        comparison.applied.extend([*stock.applied, *stock.volume_models])
        lowest, highest = np.fmin(lowest, values), np.fmax(highest, values)
    comparison.columns["spread_pct"] = _per_cent(base + highest - lowest, base)
    return comparison


def _given_to(model: Model, forest_type: ForestType, catalogue: Catalogue) -> ForestType:
    """A stand of unknown species gets no number unless the user chose its model."""
    species = forest_type.species
    if forest_type.model == model.id or (species and (model.covers(species) or model in catalogue.automatic(species))):
        return forest_type._replace(model=model.id)
    return forest_type._replace(species=None, model=None)


def _model_total(model: str, values: np.ndarray, base: np.ndarray, area: np.ndarray) -> ModelTotal:
    both = ~np.isnan(values + base)
    weight = np.ones(len(area)) if np.isnan(area).all() else area
    own, theirs = total((values * weight)[both]), total((base * weight)[both])
    return ModelTotal(
        model=model,
        stands=int(both.sum()),
        area_ha=total(area[both]),
        c_t=total((values * area)[both]),
        reference_c_t=total((base * area)[both]),
        difference_pct=100 * (own / theirs - 1) if own is not None and theirs else None,
    )


def _per_cent(values: np.ndarray, base: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        return np.where(base > 0, 100 * (values / base - 1), np.nan)
