"""A yield table in a spreadsheet, as a growth model."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.text import fold
from ...tables.headers import variable_of
from ...tables.layer import Layer
from ..catalogue.schema import FIRST_FORMAT
from ..inventory.measurements import Measurements

_SITE_COLUMN = re.compile(r"(?:sitio|site|site index|indice de sitio|is|si|s|iqe)?[ _=]*([1-6]?\d(?:[.,]\d)?) ?m?")


def yield_table_model(data: Measurements) -> dict[str, Any]:
    """The content of a model file."""
    data.require("age", "volume")
    readings = data.readings
    by_site = "site" in readings.values
    sites = readings["site"] if by_site else np.zeros(readings.size)
    rows = pd.DataFrame({"age": readings["age"], "site": sites, "volume": readings["volume"]})
    rows = rows[(rows.age != 0) | (rows.volume != 0)]
    grid = rows.drop_duplicates(["age", "site"]).pivot(index="site", columns="age", values="volume")
    if grid.size != len(rows) or rows.isna().any(axis=None) or not len(rows):
        raise InputError(tr("{file} needs exactly one volume for each age and site. Complete it.", file=data.name))
    table = {"age": grid.columns.tolist(), "values": grid.to_numpy().tolist()}
    if by_site:
        table["site"] = grid.index.tolist()
    model = {"format": FIRST_FORMAT, "id": "yield-table", "kind": "growth", "enters": "volume", "unit": "m3/ha"}
    return model | {"citation": data.name, "table": table}


def one_row_a_site(layer: Layer) -> Layer:
    """A table with a column of volumes for each site, as in `Sítio 22`, gets a row for each age and site."""
    sites = {name: found[1] for name in layer.table.columns if (found := _SITE_COLUMN.fullmatch(fold(name)))}
    others = [name for name in layer.table.columns if name not in sites]
    if not sites or any(variable_of(name, ()) in ("site", "volume") for name in others):
        return layer
    long = layer.table.melt(others, list(sites), "site index", "volume (m3/ha)")
    long["site index"] = long["site index"].map(lambda name: float(sites[name].replace(",", "."))).astype(object)
    return replace(layer, table=long, sheet_rows=None)
