"""A yield table in a spreadsheet, as a growth model."""

from typing import Any

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import tr
from ..catalogue.schema import MODEL_FORMAT
from ..inventory.measurements import Measurements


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
    model = {"format": MODEL_FORMAT, "id": "yield-table", "kind": "growth", "enters": "volume", "unit": "m3/ha"}
    return model | {"citation": data.name, "table": table}
