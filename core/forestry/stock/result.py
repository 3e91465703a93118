"""A stock as the fields of a result layer."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...ground.fields import BALANCE, CALIBRATE, DATED, DEAD_MATTER, ESTIMATE, INTERVAL
from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.remarks import Remarked, Remarks
from ...tables.arrays import ColumnValues
from ...tables.dates import to_dates
from ...tables.layer import Layer, Record
from ..inventory.inventory import Inventory
from .evaluate import Stock
from .footing import Setting, footings


def result_columns(stock: Stock, inventory: Inventory) -> dict[str, np.ndarray]:
    area = inventory.readings["area"]
    return stock_columns(stock.values, area, stock.model_ids(), stock.notes, Setting.of(inventory))


def stock_columns(
    values: Mapping[str, np.ndarray], area: np.ndarray, models: np.ndarray, notes: Notes, setting: Setting
) -> dict[str, np.ndarray]:
    is_known = ~np.isnan(values["c_tha"])
    columns = {
        **values,
        "c_area_ha": area,
        "c_t": values["c_tha"] * area,
        "co2e_t": values["co2e_tha"] * area,
        "c_model": models,
        "c_status": notes.statuses(),
        "c_notes": notes.texts(),
        "c_basis": footings(notes, is_known, setting.basis),
        "c_date": to_dates(np.where(is_known, setting.day, np.nan)),
        "c_land": setting.land,
    }
    return {field.name: columns[field.name] for field in ESTIMATE}


def with_results(layer: Layer, columns: Mapping[str, ColumnValues], record: Record) -> Remarked[Layer]:
    """The input layer with the results beside its own columns, and the record with those columns' final names."""
    remarks = Remarks()
    # An earlier run's would pass for this one's.
    stale = (
        (*INTERVAL, *DEAD_MATTER, *CALIBRATE, *(DATED if "c0_date" in layer.table else ())) if layer.is_result else ()
    )
    gains = ("dc_tha", "dc_t", "dco2e_t", *(field.name for field in BALANCE)) if layer.is_balance else ()
    result, renamed = layer.with_columns(columns, [*(field.name for field in stale), *gains])
    entries = {
        variable: entry | {"kept_as": renamed.get(entry["kept_as"] or entry["column"], entry["kept_as"])}
        for variable, entry in record["mapping"]["columns"].items()
    }
    if renamed:
        pairs = [f"{old} → {new}" for old, new in renamed.items()]
        remarks.warn(tr("Input columns that bear a result's name are kept under another: {pairs}.", pairs=pairs))
    return remarks.on(replace(result, record=record | {"mapping": record["mapping"] | {"columns": entries}}))
