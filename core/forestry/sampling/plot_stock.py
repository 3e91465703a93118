"""The stock and measures of each plot."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...ground.notes import Notes
from ...tables.arrays import blank
from ..catalogue.library import Catalogue
from ..inventory.inventory import label_of
from ..inventory.land import land_classes
from ..inventory.readings import Readings
from ..stock.evaluate import Stock, evaluate
from ..stock.footing import Setting
from ..stock.used_inputs import UsedInputs
from .groups import joined_by
from .tally import MEASURES, Tally


@dataclass(frozen=True)
class Plots:
    stock: Stock
    values: dict[str, np.ndarray]
    notes: Notes
    models: np.ndarray
    # Labels, species, age and measures, as they are written.
    described: Readings
    setting: Setting

    @property
    def usable(self) -> np.ndarray:
        return ~self.notes.failed()

    def label(self, row: int) -> str:
        return label_of(self.described, row)


def estimate_plots(counted: Tally, catalogue: Catalogue, pools: str | None, zone: str | None) -> Plots:
    sheet = counted.sheet
    parts, size = counted.parts, sheet.plots
    stock, notes = evaluate(parts, catalogue, pools, zone), Notes(size)
    notes.gather(stock.notes, counted.plot)
    # The measures are given whether or not the model used them, so they are derived here afresh.
    used, derived = UsedInputs(parts, catalogue), {name: blank(len(parts)) for name in MEASURES}
    for forest_type, rows in parts.groups():
        inputs = used.inputs(rows, forest_type.species)
        for name in ("n", "dg", "ba", "volume"):
            derived[name][rows] = np.where(stock.failed[rows], parts.readings[name][rows], inputs[name])
    bare = stock.notes.has("no_trees")
    summed = {name: np.bincount(counted.plot, np.where(bare, 0, derived[name]), size) for name in ("n", "ba", "volume")}
    own = counted.measures or {name: parts.readings[name] for name in MEASURES} | {"dg": derived["dg"]}
    described: dict[str, np.ndarray] = {
        name: sheet.by_plot(name)
        for name in ("project", "farm", "id", "stratum", "transect", "plot")
        if name in sheet.readings.values
    }
    described.setdefault("plot", np.array([str(row + 1) for row in range(size)], dtype=object))
    species = joined_by(parts.species_names(), counted.plot, size)
    described["species"] = np.where(pd.isna(species), sheet.by_plot("species"), species)
    described |= {"age": blank(size) if parts.age_doubt else sheet.by_plot("age")}
    described |= {name: sheet.by_plot(name) for name in ("measured", "site", "x", "y") if name in sheet.readings.values}
    described |= {"plot_area": counted.plot_area} | {name: (own | summed)[name] for name in MEASURES}
    values = {name: np.bincount(counted.plot, column, size) for name, column in stock.values.items()}
    values["vol_m3ha"] = np.where(
        np.isnan(values["vol_m3ha"]), summed["volume"] + 0 * values["c_tha"], values["vol_m3ha"]
    )
    first = np.unique(counted.plot, return_index=True)[1]
    setting = Setting(parts.days()[first], land_classes(parts)[first])
    models = joined_by(stock.model_ids(), counted.plot, size)
    return Plots(stock, values, notes, models, Readings(size, described), setting)
