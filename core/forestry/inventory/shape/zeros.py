"""Zeros in every measure are a true zero only where something says that there are no trees."""

import re

import numpy as np
import pandas as pd

from ....ground.text import phrase
from ....ground.variables import AMOUNTS, TREE_MEASURES
from ....tables.layer import Layer
from ....tables.numbers import distinct_cells, read_numbers
from ..inventory import Inventory

_NO_TREES = re.compile(
    r"\b(colhid[oa]|colheita|cortad[oa]|corte raso|pos corte|reforma|pousio|disponivel|vazi[oa]|sem (plantio|arvores)|"
    r"a plantar|recem plantad[oa]|ardid[oa]|queimad[oa]|harvested|felled|cut|clear ?(cut|felled)|bare|unstocked|fallow|"
    r"no trees|cosechad[oa]|tala rasa)\b"
)


def with_zeros_questioned(inventory: Inventory, layer: Layer) -> Inventory:
    """For stands. A plot that was visited and found empty is a zero."""
    readings = inventory.readings
    measures = [name for name in TREE_MEASURES if name in readings.values]
    if not any((readings[name] == 0).any() for name in measures if name in AMOUNTS):
        return inventory
    others = np.any([(readings[name] > 0) | readings.rejected(name) for name in measures], axis=0)
    doubtful = np.any([readings[name] == 0 for name in AMOUNTS], axis=0) & ~others
    # A count of none beside an empty cell was typed on purpose: what fills with zeros fills every cell.
    rest = [name for name in measures if name != "n"]
    has_gap = np.any([np.isnan(readings[name]) for name in rest], axis=0) if rest else True
    doubtful &= ~((readings["n"] == 0) & has_gap)
    age = readings["age"]
    doubtful &= ~(((age > 0) & (age <= 1)) | ((age == 0) & (readings["site"] > 0)))
    if layer.is_result and "c_tha" in layer.table:
        doubtful &= read_numbers(layer.table["c_tha"]).values != 0
    rows = np.flatnonzero(doubtful)
    rows = rows[~_says_no_trees(layer.table.iloc[rows])]
    inventory = inventory.copy()
    inventory.notes.add("not_measured", rows)
    for name in measures:
        inventory.readings.empty_cells(name, rows)
    return inventory


def _says_no_trees(table: pd.DataFrame) -> np.ndarray:
    said = np.zeros(len(table), dtype=bool)
    for name in (name for name in table.columns if table[name].dtype.kind in "OTU" and name != "c_notes"):
        which, cells = distinct_cells(table[name])
        found = [isinstance(cell, str) and bool(_NO_TREES.search(phrase(cell))) for cell in cells]
        said |= np.array([*found, False])[which]
    return said
