"""A yield table in a spreadsheet, as a growth model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...commands.job import Job
from ...ground.errors import InputError
from ...ground.language import tr
from ..catalogue.library import Catalogue
from ..catalogue.model import Model
from ..catalogue.schema import MODEL_FORMAT
from ..inventory.measurements import read_measurements


def read_yield_table(job: Job, catalogue: Catalogue) -> Model:
    if job["growth_model"]:
        raise InputError(tr("Give a growth model or a yield table, not both."))
    # The stands' own column names do not apply to the table, and its age unit is the stands' only as a last resort.
    own = replace(job, options=job.options | {"field": {}, "set": {}, "age_unit": None})
    data = read_measurements(own, catalogue, "yield_table", lambda readings: job["age_unit"])
    data.require("age", "volume")
    readings = data.readings
    sites = readings["site"] if "site" in readings.values else np.zeros(readings.size)
    rows = pd.DataFrame({"age": readings["age"], "site": sites, "volume": readings["volume"]})
    rows = rows[(rows.age != 0) | (rows.volume != 0)]
    grid = rows.drop_duplicates(["age", "site"]).pivot(index="site", columns="age", values="volume")
    if grid.size != len(rows) or rows.isna().any(axis=None) or not len(rows):
        raise InputError(tr("{file} needs exactly one volume for each age and site. Complete it.", file=data.name))
    table = {"age": grid.columns.tolist(), "values": grid.to_numpy().tolist()}
    table |= {"site": grid.index.tolist()} if "site" in readings.values else {}
    model = {"format": MODEL_FORMAT, "id": "yield-table", "kind": "growth", "enters": "volume", "unit": "m3/ha"}
    return catalogue.add(model | {"citation": data.name, "table": table}, data.name)
