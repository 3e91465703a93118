"""A stock as the fields of a result layer."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...ground.fields import ESTIMATE, INTERVAL
from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.remarks import Remarked, Remarks
from ...tables.arrays import ColumnValues
from ...tables.layer import Layer, Record
from .evaluate import Stock


def result_columns(stock: Stock, area: np.ndarray) -> dict[str, np.ndarray]:
    return stock_columns(stock.values, area, stock.model_ids(), stock.notes)


def stock_columns(
    values: Mapping[str, np.ndarray], area: np.ndarray, models: np.ndarray, notes: Notes
) -> dict[str, np.ndarray]:
    columns = {
        **values,
        "c_area_ha": area,
        "c_t": values["c_tha"] * area,
        "co2e_t": values["co2e_tha"] * area,
        "c_model": models,
        "c_status": notes.statuses(),
        "c_notes": notes.texts(),
    }
    return {field.name: columns[field.name] for field in ESTIMATE}


def with_results(layer: Layer, columns: Mapping[str, ColumnValues], record: Record) -> Remarked[Layer]:
    """The input layer with the results beside its own columns, and the record with those columns' final names."""
    remarks = Remarks()
    # An earlier run's interval would pass for this one's.
    result, renamed = layer.with_columns(columns, [field.name for field in INTERVAL] if layer.is_result else ())
    entries = {
        variable: entry | {"kept_as": renamed.get(entry["kept_as"] or entry["column"], entry["kept_as"])}
        for variable, entry in record["mapping"]["columns"].items()
    }
    if renamed:
        pairs = [f"{old} → {new}" for old, new in renamed.items()]
        remarks.warn(tr("Input columns that bear a result's name are kept under another: {pairs}.", pairs=pairs))
    return remarks.on(replace(result, record=record | {"mapping": record["mapping"] | {"columns": entries}}))
