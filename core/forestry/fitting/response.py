"""The column that a fit predicts: its values, its unit, and what part of the tree it covers."""

from typing import NamedTuple

import numpy as np

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.remarks import Remarked, Remarks
from ...ground.text import words
from ...tables.headers import recognise
from ..catalogue.schema import UNITS
from ..inventory.measurements import Measurements
from .choices import FitChoices

_CARBON = {"c", "carbon", "carbono"}
_MASS = {"biomass", "biomassa", "biomasa", "massa", "mass", "peso", "agb", "kg"}
_PARTS = {"stem": {"stem", "fuste", "tronco"}, "above": {"above", "agb", "ag", "aerea", "aereo"}}


class Response(NamedTuple):
    values: np.ndarray
    unit: str
    enters: str


def response_of(data: Measurements, choices: FitChoices, per_tree: bool) -> Remarked[Response]:
    per, name = "tree" if per_tree else "ha", choices.response
    if not name:
        volumes = ("tree_volume", "volume") if per_tree else ("volume",)
        found = [variable for variable in volumes if variable in data.readings.values]
        if not found:
            columns = list(data.layer.table.columns)
            message = tr(
                "{file} has no volume. Name the column to predict with --response: {names}.",
                file=data.name,
                names=columns,
            )
            raise InputError(message)
        name = data.readings.columns[found[0]].name
    values, tokens = data.column(name), set(words(name))
    unit = choices.unit or _unit_from_name(name, tokens, per)
    if unit not in UNITS or UNITS[unit].per_tree != per_tree:
        units = [each for each in UNITS if each.endswith(per)]
        raise InputError(tr("Give the unit of '{column}' with --unit: {units}.", column=name, units=units))
    enters = (
        "volume"
        if unit.startswith("m3")
        else choices.covers or next((p for p, names in _PARTS.items() if tokens & names), None)
    )
    if enters is None:
        raise InputError(tr("Say what '{column}' covers with --covers: stem, above, or total with roots.", column=name))
    remarks = Remarks()
    remarks.say(tr("'{column}' is taken as {unit} ({part}).", column=name, unit=unit, part=enters))
    return remarks.on(Response(values, unit, enters))


def _unit_from_name(name: str, tokens: set[str], per: str) -> str | None:
    if any(match.variable in ("volume", "tree_volume") for match in recognise(name)):
        return f"m3/{per}"
    # Kilograms for a tree and tonnes for a hectare, unless the name says otherwise.
    amount = "kg" if "kg" in tokens or (per == "tree" and "t" not in tokens) else "t"
    return f"{amount} C/{per}" if tokens & _CARBON else f"{amount}/{per}" if tokens & _MASS else None
