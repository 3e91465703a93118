"""Totals by group, with area-weighted means and what each group leaves out."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...ground.fields import IN_CO2, LAND_CLASSES
from ...tables.arrays import table_of
from ...tables.dates import read_dates, to_dates
from ...tables.keys import keys_of
from ..inventory.shape.groups import split_by
from ..stock.stored import Result

_MEANS = ("vol_m3ha", "agb_tha", "bgb_tha", "c_ag_tha", "c_bg_tha", "c_tha", "co2e_tha")
_CHANGE_MEANS, _CHANGE_SUMS = ("c0_tha", "c1_tha", "dc_tha", "dco2e_tha"), ("dc_t", "dco2e_t", "dc_t_yr")
_CHANGE_PARTS = ("added_ha", "added_t", "removed_ha", "removed_t", "unest_t", "method_t")
_BY_BASIS = {
    "measured": "measured_t",
    "projected": "project_t",
    "modelled": "modelled_t",
    "default": "default_t",
    "mapped": "mapped_t",
}


def summarize(
    result: Result, groups: Mapping[str, np.ndarray], rows: np.ndarray | None = None, share: np.ndarray | float = 1.0
) -> tuple[pd.DataFrame, np.ndarray]:
    """The summary, and each item's row in it. An item is a stand, or the given share of the stand in `rows`."""
    rows = np.arange(len(result)) if rows is None else rows
    first, group = grouped(groups, len(rows))
    is_change = result.layer.is_change
    area, carbon = result["c_area_ha"][rows] * share, result["dc_t" if is_change else "c_t"][rows] * share
    counted = ~np.isnan(carbon)

    def summed(values: np.ndarray) -> np.ndarray:
        """Over the estimated stands; NULL if there is none, or if one of them lacks the value."""
        total = np.bincount(group[counted], values[counted], len(first))
        return np.where(np.bincount(group[counted], minlength=len(first)) > 0, total, np.nan)

    def stands(where: np.ndarray) -> np.ndarray:
        return np.bincount(pd.unique(group[where] * len(result) + rows[where]) // len(result), minlength=len(first))

    basis, land, days = result.footings()[rows], result.texts("c_land")[rows], pd.Series(result.days()[rows])
    is_forest = land != "other"
    # A group with no forest has the mean of what it is.
    is_meant = is_forest | (np.bincount(group, is_forest & counted, len(first)) == 0)[group]
    dates = days[counted].groupby(group[counted]).agg(["min", "max"]).reindex(range(len(first)))
    if is_change and "c0_date" in result.layer.table:
        starts = pd.Series(read_dates(result.layer.table["c0_date"])[0][rows])
        dates["min"] = starts[counted].groupby(group[counted]).min()
    with np.errstate(invalid="ignore"):
        figures = {
            "stands": stands(np.ones(len(rows), dtype=bool)),
            "c_area_ha": summed(area),
            **{
                name: summed(np.where(is_meant, result[name][rows] * area, 0)) / summed(area * is_meant)
                for name in (_CHANGE_MEANS if is_change else _MEANS)
            },
            # What did not change needs no dates to have a yearly rate.
            **{
                name: summed(np.where(carbon == 0, 0, result[name][rows] * share))
                for name in (_CHANGE_SUMS if is_change else ("c_t", "co2e_t"))
            },
            **{
                name: np.bincount(group, np.nan_to_num(result[name][rows] * share), len(first))
                for name in (*_CHANGE_PARTS * is_change, *(IN_CO2 if result.layer.is_balance else ()))
            },
            "left_out": stands(~counted),
            "left_ha": np.bincount(group[~counted], np.nan_to_num(area[~counted]), len(first)).astype(float),
            "forest_ha": summed(area * is_forest),
            **{column: summed(carbon * (basis == name)) for name, column in _BY_BASIS.items()},
            **{f"{name}_t": summed(carbon * (land == name)) for name in LAND_CLASSES},
            **{
                name: summed(result[name][rows] * share)
                for name in ("c_dead_t", "c_litt_t")
                if name in result.layer.table
            },
            "date_first": to_dates(dates["min"].to_numpy()),
            "date_last": to_dates(dates["max"].to_numpy()),
        }
    labels = {name + "_in" * (name in figures): column[first] for name, column in groups.items()}
    return table_of(labels | figures), group


def grouped(groups: Mapping[str, np.ndarray], size: int) -> tuple[np.ndarray, np.ndarray]:
    """Each group's first row, in the order of their names, and each row's group. Spelling and case split none."""
    group = np.zeros(size, dtype=np.int64)
    for labels in groups.values():
        group = split_by(group, keys_of([labels]))
    first = np.unique(group, return_index=True)[1]
    order = sorted(range(len(first)), key=lambda g: [_natural(labels[first[g]]) for labels in groups.values()])
    return first[order], np.argsort(order)[group]


def _natural(label: str | None) -> list[Any]:
    """Sorts T2 before T10, and the unnamed last."""
    return [
        label is None,
        *(int(p) if i % 2 else p.casefold() for i, p in enumerate(re.split(r"(\d{1,18})", label or ""))),
    ]
