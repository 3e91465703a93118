"""No stand changes method quietly."""

from datetime import date

import numpy as np
import pandas as pd

from ...ground.notes import Notes
from ...tables.dates import DAYS_IN_YEAR, to_days
from ..catalogue.model import Model
from ..inventory.inventory import Inventory
from ..inventory.readings import Readings
from .inputs import Inputs

# In t/m³.
_USUAL_DENSITY = (0.33, 0.7)
_ONE_YEAR_DAYS = 366
# The columns from which a variable may be read.
_READ_FROM = {"dap": ("dap", "cap", "dg"), "dg": ("dg", "dap", "cap"), "age": ("age", "planted")}


def is_tree_equation(model: Model) -> bool:
    return model.built_in and model.unit.per_tree


def has_volume_and_density(inputs: Inputs) -> np.ndarray:
    return inputs.was_measured("volume") & inputs.was_measured("density")


def note_empty_cells(
    notes: Notes,
    readings: Readings,
    inputs: Inputs,
    took: np.ndarray,
    lacking: list[tuple[str, str, np.ndarray]],
    model: Model,
) -> None:
    """For the stands that `took` this model, after those in `lacking` had no use for them."""
    for earlier in dict.fromkeys(name for name, _, _ in lacking):
        gaps = {variable: gap for name, variable, gap in lacking if name == earlier}
        # With none of its inputs the stand was surveyed another way; with no such column there was no choice.
        rows = took & ~np.all(list(gaps.values()), axis=0)
        columns = {variable: _column_of(readings, variable) for variable in gaps}
        for variable, gap in gaps.items():
            rows &= ~gap | bool(columns[variable])
        for variable, gap in gaps.items():
            notes.add("weaker_model", inputs.rows[rows & gap], f"{columns[variable]}: {earlier}")
        took = took & ~rows
    if is_tree_equation(model) and {"density", "volume"} <= readings.columns.keys():
        for empty, given in (("density", "volume"), ("volume", "density")):
            rows = took & inputs.was_measured(given) & ~inputs.was_measured(empty)
            notes.add("weaker_model", inputs.rows[rows], f"{_column_of(readings, empty)}: bef")


def _column_of(readings: Readings, variable: str) -> str | None:
    names = (name for name in _READ_FROM.get(variable, (variable,)) if name in readings.columns)
    return next((readings.columns[name].name for name in names), None)


def note_implied_density(notes: Notes, rows: np.ndarray, stem: np.ndarray, readings: Readings) -> None:
    """`stem` is an equation's, in t/ha."""
    if "volume" in readings.values:
        density = stem / readings["volume"][rows]
        unusual = (density < _USUAL_DENSITY[0]) | (density > _USUAL_DENSITY[1])
        which, values = pd.factorize(np.round(density[unusual], 2))
        notes.add("implied_density", rows[unusual], np.array([f"{value:g}" for value in values], dtype=object)[which])


def with_dates_compared(notes: Notes, measured: np.ndarray, area: np.ndarray) -> Notes:
    """For stands that are added up as they were measured."""
    days = np.where(area > 0, measured, np.nan)
    earlier = np.nanmax(days, initial=-np.inf) - days
    apart, notes = earlier > _ONE_YEAR_DAYS, notes.copy()
    notes.add("dates_apart", apart, [f"{each / DAYS_IN_YEAR:.1f}" for each in earlier[apart]])
    return notes


def with_dates_doubted(inventory: Inventory) -> Notes:
    """For stands that are not brought to one date."""
    readings = inventory.readings
    if not readings.values.keys() & {"measured", "cut"}:
        return inventory.notes
    notes = with_dates_compared(inventory.notes, readings["measured"], readings["area"])
    is_cut = (readings["cut"] <= to_days(date.today())) & (readings["cut"] >= inventory.days())
    notes.add("cut_since", is_cut & readings.has_measures())
    return notes
