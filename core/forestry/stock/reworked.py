"""One stand of a result, worked out again from its own cells."""

from dataclasses import dataclass

import numpy as np

from ...ground.variables import LAND_VARIABLES, TREE_MEASURES
from ...tables.layer import Record
from ..catalogue.library import Catalogue
from ..catalogue.species import Species
from ..inventory.stands import Stands
from .evaluate import evaluate
from .origins import Origin, origins, read_origin
from .trace import worked_through


@dataclass(frozen=True)
class Reworked:
    # The cells that chose its model and gave its area and dates.
    labels: list[Origin]
    species: Species | None
    # None where its cells give no figure, or not the result's.
    worked: Record | None
    inputs: list[Origin]


def rework(stands: Stands, row: int, catalogue: Catalogue, pools: str, zone: str | None, expected: float) -> Reworked:
    """`expected` is the t C/ha that the result has for the stand's measures."""
    inventory, layer = stands.inventory, stands.layer
    names = ("species", "clone", *LAND_VARIABLES, "area", "planted", "measured", "cut")
    stock = evaluate(inventory, catalogue, pools, zone)
    use = next((each for each in stock.applied if row in each.rows), None)
    species = inventory.forest_types[inventory.type_of_row[row]].species
    is_same = use is not None and np.isclose(stock.values["c_tha"][row], expected, rtol=1e-6)
    worked = worked_through(stock, inventory, use, int(np.flatnonzero(use.rows == row)[0])) if use and is_same else None
    inputs = origins(inventory, layer, catalogue, row, worked["inputs"]) if worked else []
    factors = [name for name, factor in (worked or {}).get("factors", {}).items() if factor["source"] == "user"]
    shown = [*names, *(factors if worked else ("age", *TREE_MEASURES))]
    taken = {origin.variable for origin in inputs}
    labels = (read_origin(inventory.readings, layer, name, row) for name in shown if name not in taken)
    return Reworked([each for each in labels if each.cell is not None], species, worked, inputs)
