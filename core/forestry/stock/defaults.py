"""The stock of a stand's class: from the user's table, else from Brazil's national inventory."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.variables import LAND_VARIABLES
from ...tables.arrays import mapped
from ..catalogue.vegetation import SOURCE_ID, biome_of, code_of, is_regrowing, names_a_type, state_of, stocks_meant
from ..inventory.inventory import Inventory
from ..inventory.shape.groups import split_by
from ..inventory.use_words import use_of
from .evaluate import Stock
from .parts import empty_stock
from .stock_table import TABLE_ID, StockTable


@dataclass(frozen=True)
class DefaultChoices:
    biome: str | None = None
    state: str | None = None
    table: StockTable | None = None


class Default(NamedTuple):
    """What one class takes. With no values, its notes say why."""

    source: str
    name: str
    values: Mapping[str, float]
    notes: tuple[tuple[str, str], ...]


class Defaults:
    def __init__(self, inventory: Inventory, own_class: np.ndarray, choices: DefaultChoices, pools: str) -> None:
        """`own_class` is each row's class in the user's table."""
        self._inventory, self._own_class, self._choices, self._pools = inventory, own_class, choices, pools
        in_portugal = np.array([each.region == "portugal" for each in inventory.forest_types])[inventory.type_of_row]
        self._is_native = inventory.of_species(lambda species: species.is_vegetation) & ~in_portugal
        self.has_own_class = ~pd.isna(own_class)
        self.classes_met = set(own_class[self.has_own_class])
        self.used: dict[str, Default] = {}

    def serves(self, rows: np.ndarray) -> np.ndarray:
        """All but the plantings and the regrowth, whose stock goes with their age."""
        is_intact = self._is_native[rows] & (self._inventory.uses()[rows] != "planted")
        for name in ("vegetation", "species", "use"):
            is_intact &= ~mapped(self._inventory.readings[name][rows], is_regrowing).astype(bool)
        return is_intact | self.has_own_class[rows]

    def stock(self, rows: np.ndarray) -> Stock:
        readings, size = self._inventory.readings, len(rows)
        stock = empty_stock(self._pools, size)
        cells = [self._own_class[rows], *(readings[name][rows] for name in (*LAND_VARIABLES, "species"))]
        group = np.zeros(size, dtype=int)
        for column in cells:
            group = split_by(group, column)
        for places in pd.Series(group).groupby(group).indices.values():
            default = self._default(*(column[places[0]] for column in cells))
            for name, value in default.values.items():
                stock.values[name][places] = value
            for code, detail in default.notes:
                stock.notes.add(code, places, detail)
            if default.values and stock.stored_ids is not None:
                stock.stored_ids[places], self.used[default.name] = default.source, default
        stock.values["co2e_tha"] = stock.values["c_tha"] * np.nan_to_num(readings["co2_factor"][rows], nan=44 / 12)
        return stock

    def _default(
        self,
        own: str | None,
        use: str | None,
        vegetation: str | None,
        biome: str | None,
        state: str | None,
        species: str | None,
    ) -> Default:
        if own and self._choices.table:
            return self._in_pools(Default(TABLE_ID, own, self._choices.table["stocks"][own], (("own_stock", own),)))
        chosen = biome_of(biome) if biome else self._choices.biome
        if chosen is None:
            return Default(SOURCE_ID, "", {}, (("no_biome", biome or ""),))
        text = vegetation or next((each for each in (species, use) if each and names_a_type(each)), "")
        is_read = not vegetation or code_of(text) or use_of(text) == "native" or names_a_type(text)
        meant = stocks_meant(text, chosen, state_of(state or "") or self._choices.state) if is_read else []
        if not meant:
            return Default(SOURCE_ID, "", {}, (("no_default", f"{chosen}: {text}"),))
        lowest = meant[0]
        name = " ".join(filter(None, (chosen, lowest.code, lowest.states)))
        values = {"c_ag_tha": lowest.above, "c_bg_tha": lowest.below, "c_tha": lowest.above + lowest.below}
        values |= {"c_dead_tha": lowest.dead, "c_litt_tha": lowest.litter}
        notes = [("intact_stock", name), *([("lowest_type", text or use or "")] if len(meant) > 1 else [])]
        return self._in_pools(Default(SOURCE_ID, name, values, tuple(notes)))

    def _in_pools(self, default: Default) -> Default:
        if self._pools == "total":
            return default
        if self._pools == "above" and "c_ag_tha" in default.values:
            return default._replace(values={**default.values, "c_tha": default.values["c_ag_tha"]})
        reason = ("no_stem", default.source) if self._pools == "stem" else ("missing_input", f"{TABLE_ID}: c_ag_tha")
        return default._replace(values={}, notes=(reason,))
