"""The stock and measures of each plot."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...commands.job import Job
from ...ground.notes import Notes
from ...tables.arrays import blank
from ..catalogue.library import Catalogue
from ..inventory.inventory import ForestType
from ..inventory.readings import Readings
from ..stock.evaluate import Stock, evaluate
from ..stock.used_inputs import UsedInputs
from .field_sheet import FieldSheet
from .groups import joined_by
from .tally import MEASURES, Tally


@dataclass
class Plots:
    stock: Stock
    values: dict[str, np.ndarray]
    notes: Notes
    models: np.ndarray
    # Labels, species, age and measures, as they are written.
    described: Readings


def species_names(kinds: list[ForestType], kind: np.ndarray) -> np.ndarray:
    return np.array([each.species.name if each.species else None for each in kinds], dtype=object)[kind]


def estimate_plots(job: Job, catalogue: Catalogue, sheet: FieldSheet, counted: Tally) -> Plots:
    parts, size = counted.parts, sheet.plots
    stock, notes = evaluate(parts, catalogue, job["pools"], job["zone"]), Notes(size)
    notes.gather(stock.notes, counted.plot)
    # The measures are given whether or not the model used them, so they are derived here afresh.
    used, derived = UsedInputs(parts, catalogue), {name: blank(len(parts)) for name in MEASURES}
    for kind, rows in parts.groups():
        inputs = used.inputs(rows, kind.species)
        for name in ("n", "dg", "ba", "volume"):
            derived[name][rows] = np.where(stock.failed[rows], parts.readings[name][rows], inputs[name])
    bare = stock.notes.has("no_trees")
    summed = {name: np.bincount(counted.plot, np.where(bare, 0, derived[name]), size) for name in ("n", "ba", "volume")}
    own = counted.measures or {name: parts.readings[name] for name in MEASURES} | {"dg": derived["dg"]}
    described: dict[str, np.ndarray] = {
        name: sheet.by_plot(name) for name in ("farm", "id", "stratum", "plot") if name in sheet.readings.values
    }
    described.setdefault("plot", np.array([str(row + 1) for row in range(size)], dtype=object))
    species = joined_by(species_names(parts.forest_types, parts.type_of_row), counted.plot, size)
    described["species"] = np.where(pd.isna(species), sheet.by_plot("species"), species)
    described |= {"age": blank(size) if parts.age_doubt else sheet.by_plot("age")}
    described |= {name: sheet.by_plot(name) for name in ("measured", "site") if name in sheet.readings.values}
    described |= {"plot_area": counted.plot_area} | {name: (own | summed)[name] for name in MEASURES}
    values = {name: np.bincount(counted.plot, column, size) for name, column in stock.values.items()}
    values["vol_m3ha"] = np.where(
        np.isnan(values["vol_m3ha"]), summed["volume"] + 0 * values["c_tha"], values["vol_m3ha"]
    )
    return Plots(stock, values, notes, joined_by(stock.model_ids(), counted.plot, size), Readings(size, described))
