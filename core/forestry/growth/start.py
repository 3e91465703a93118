"""The stock from which a projection starts."""

from dataclasses import replace

import numpy as np

from ..catalogue.library import Catalogue
from ..inventory.inventory import Inventory
from ..stock.evaluate import Stock, evaluate
from ..stock.parts import joined, rows_of
from .curve import GrowthChoices, curves_for
from .curve_choice import choose_curves


def starting_stock(inventory: Inventory, catalogue: Catalogue, choices: GrowthChoices) -> Stock | None:
    """Each stand's estimate; where that lacks an input, a growth model's figure at the stand's own age."""
    curves = (curve for forest_type in inventory.forest_types for curve in curves_for(forest_type, catalogue, choices))
    if not any(curve.from_measurement for curve in curves):
        return None
    estimate = evaluate(inventory, catalogue, choices.pools, choices.zone)
    lacking = estimate.notes.has("missing_input")
    if not lacking.any() or inventory.age_doubt:
        return estimate
    modelled = choose_curves(inventory, catalogue, replace(choices, start="model"), None)
    rows = np.flatnonzero(lacking & (modelled.curve >= 0))
    stock = modelled.state(rows, modelled.age[rows]).stock
    sound = np.flatnonzero(~stock.failed)
    stock, rows = rows_of(stock, sound), rows[sound]
    # The known bias is of its growth, which is not used.
    stock.notes.items = [
        note for note in stock.notes.items + modelled.notes.spread(rows).items if note.code != "known_bias"
    ]
    stock.notes.add("start_modelled", np.arange(len(rows)), modelled.model_ids()[rows])
    stock.volume_models = [
        *stock.volume_models,
        *(use for use in modelled.applied() if use.equations.model.id in modelled.model_ids()[rows]),
    ]
    others = np.setdiff1d(np.arange(len(inventory)), rows)
    return joined(len(inventory), [(rows_of(estimate, others), others), (stock, rows)])
