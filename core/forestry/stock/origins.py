"""Where each input of one stand's model came from: a cell, a derivation, or an assumption."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...ground.notes import Notes
from ...ground.variables import AMOUNTS, VARIABLES
from ...tables.arrays import cells
from ...tables.layer import Layer
from ..catalogue.library import Catalogue
from ..inventory.inventory import Inventory
from ..inventory.readings import Readings
from .inputs import DEFAULT_FORM_FACTOR
from .used_inputs import UsedInputs

_FORMULAS = {
    ("dap", ("cap",)): "cap / π",
    ("dg", ("ba", "n")): "√(40000 × ba / (π × n))",
    ("dg", ("dap",)): "dap",
    ("n", ("ba", "dg")): "40000 × ba / (π × dg²)",
    ("n", ("spacing",)): "10000 / spacing",
    ("ba", ("n", "dg")): "n × π × dg² / 40000",
    ("volume", ("ba", "ht", "form_factor")): "ba × ht × form_factor",
}


class Origin(NamedTuple):
    variable: str
    # read, derived, assumed, or given in an option.
    how: str
    value: float | None
    column: str = ""
    cell: object = None
    formula: str = ""


def origins(inventory: Inventory, layer: Layer, catalogue: Catalogue, row: int, names: Iterable[str]) -> list[Origin]:
    """Those of the named inputs, each after the ones that it is made from."""
    species = inventory.forest_types[inventory.type_of_row[row]].species
    inputs, readings = UsedInputs(inventory, catalogue).inputs(np.array([row]), species), inventory.readings
    found: dict[str, Origin] = {}

    def add(name: str) -> None:
        if name in found:
            return
        value = float(inputs.given(name)[0]) if VARIABLES[name].kind == "number" else np.nan
        known = value if np.isfinite(value) else None
        if made := inputs.derivation_of(name):
            for source in made.sources:
                add(source)
            formula = made.detail if made.code == "volume_equation" else _FORMULAS.get((name, made.sources), "")
            is_assumed = made.code in ("density_assumed", "n_from_spacing")
            found[name] = Origin(
                name, "assumed" if is_assumed else "derived", known, formula=formula or "Zanne et al. (2009)"
            )
        elif name == "form_factor" and known is None:
            found[name] = Origin(name, "assumed", DEFAULT_FORM_FACTOR)
        elif name == "age" and "age" in readings.faults and readings.faults["age"].has("derived")[row]:
            start = "cut" if readings["planted"][row] < readings["cut"][row] < readings["measured"][row] else "planted"
            add(start)
            add("measured")
            found[name] = Origin(name, "derived", known, formula=f"(measured - {start}) / 365.25")
        else:
            found[name] = read_origin(readings, layer, name, row)._replace(value=known)

    for name in names:
        inputs[name]  # Derives it.
        add("dg" if name == "dap" else name)
    return list(found.values())


def read_origin(readings: Readings, layer: Layer, name: str, row: int) -> Origin:
    if name not in readings.columns:
        return Origin(name, "given", None)
    column = readings.columns[name].name
    faults = readings.faults.get(name, Notes(readings.size))
    # An amount that was per plot or per stand.
    divisor = faults.detail("derived", row).rpartition(", ")[2] if name in AMOUNTS else ""
    return Origin(
        name, "read", None, column, cells(layer.table[column][row : row + 1])[0], f"÷ {divisor}" if divisor else ""
    )
