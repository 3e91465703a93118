"""A balance added up: for the estate, and by land, farm and species."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...ground.fields import FLOWS, IN_CO2, NET_FLOWS
from ...tables.arrays import cells, table_of
from ..stock.stored import Result
from .summary import grouped

_AMOUNTS = (*IN_CO2, "growth_v_t", "fire_co2e")


def statement(result: Result, groups: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """A row for each group. Each line adds up what is known, and `unest_t` is what the rest leaves unexplained."""
    first, group = grouped(groups, len(result))
    columns = {name: np.bincount(group, np.nan_to_num(result[name]), len(first)) for name in _AMOUNTS}
    columns["dc_t"] = np.sum([FLOWS[name] * columns[name] for name in NET_FLOWS], axis=0)
    counts = {
        "stands": np.bincount(group, minlength=len(first)),
        "left_out": np.bincount(group[np.isnan(result["dc_t"] + result["restated_t"])], minlength=len(first)),
        "c_area_ha": np.bincount(group, np.nan_to_num(result["c_area_ha"]), len(first)),
    }
    factor = co2_factor_of(result)
    in_co2 = {name: factor * columns[line] for line, name in (IN_CO2 | {"dc_t": "dco2e_t"}).items()}
    return table_of({name: labels[first] for name, labels in groups.items()} | counts | columns | in_co2)


def co2_factor_of(result: Result) -> float:
    return float(result.record.get("balance", {}).get("co2_factor", 44 / 12))


def whole_statement(result: Result) -> pd.DataFrame:
    labels = {"c_land": result.texts("c_land"), "farm": result.readings["farm"], "species": result.species()}
    levels = {"detail": list(labels), "species": ["species"], "farm": ["farm"], "land": ["c_land"], "estate": []}
    parts = [
        statement(result, {name: labels[name] for name in names}).assign(level=level) for level, names in levels.items()
    ]
    table = pd.concat(parts, ignore_index=True)
    texts = {name: cells(table.pop(name)) for name in ("level", *labels)}
    return table_of(texts | {name: table[name] for name in table.columns})
