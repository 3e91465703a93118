"""The result layers of plots and of their stands."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.fields import LAND_CLASSES
from ...ground.remarks import Remarked, Remarks
from ...tables.arrays import mapped, table_of
from ...tables.dates import to_dates
from ...tables.layer import Layer, Record
from ..inventory.columns import recorded_mapping
from ..inventory.plausibility import STOCKING
from ..inventory.readings import Readings
from ..inventory.stands import StandMap, mapping_of
from ..stock.footing import Setting
from ..stock.method_notes import with_dates_compared
from ..stock.result import stock_columns, with_results
from ..stock.totals import totals
from ..stock.uncertainty import Interval, interval_columns, with_unknown_errors
from ..textbook.mensuration import quadratic_diameter
from .errors import SamplingErrors
from .intervals import PlotDraws
from .placement import Placement
from .plot_stock import Plots
from .stand_means import StandMeans
from .strata import MappedLand, Strata
from .tally import MEASURES


def _written(values: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {name: to_dates(column) if name == "measured" else column for name, column in values.items()}


def _own_mapping(names: Iterable[str]) -> Record:
    return {"columns": {name: {"column": name, "unit": "", "kept_as": ""} for name in names}, "age_unit": "years"}


def plot_layer(plots: Plots, placement: Placement, draws: PlotDraws | None, record: Record) -> Layer:
    area, notes, limits = plots.described["plot_area"] / 1e4, plots.notes, {}
    if draws:
        limits = interval_columns(draws.of_plots(plots.values["c_tha"]), area)
        notes = with_unknown_errors(notes, draws.unknown)
    columns = (
        _written(plots.described.values)
        | stock_columns(plots.values, area, plots.models, notes, plots.setting)
        | limits
    )
    own = record | {"mapping": _own_mapping(plots.described.values), "rows_are": "plots"}
    return Layer("plots", table_of(columns), placement.points, own)


class SampledStands(NamedTuple):
    stands: StandMap
    # The plots' mean measures, and the result fields.
    measures: dict[str, np.ndarray]
    columns: dict[str, np.ndarray]
    interval: Interval | None


def stands_from_plots(
    plots: Plots,
    placement: Placement,
    strata: Strata,
    errors: SamplingErrors,
    draws: PlotDraws | None,
    on_map: MappedLand,
) -> SampledStands | None:
    stands = placement.stands
    if stands is None:
        return None
    means, area = StandMeans(placement, strata, plots.usable), stands.readings["area"]
    is_bare = on_map.is_bare & (means.plots == 0)
    notes = stands.notes + means.notes(plots.notes).without(is_bare)
    notes.add("no_trees", is_bare)
    notes = with_dates_compared(
        notes, np.where(means.plots > 0, means.mean_of_known(plots.described["measured"]), np.nan), area
    )
    failed = notes.failed()
    values = {
        name: np.where(failed, np.nan, np.where(is_bare, 0.0, means.mean(column)))
        for name, column in plots.values.items()
    }
    limits, interval = {}, None
    if draws:
        bounds, notes, interval = draws.of_stands(means, values["c_tha"], area, notes)
        limits = interval_columns(np.where(is_bare, 0.0, bounds), area)
    rows = (errors.by_stand.get(("c_tha", stand)) for stand in placement.stand_of_row)
    land = np.where(pd.isna(on_map.land), means.texts(plots.setting.land), on_map.land)
    setting = Setting(
        means.mean_of_known(plots.setting.day), mapped(land, lambda name: name if name in LAND_CLASSES else None)
    )
    columns = stock_columns(values, area, means.texts(plots.models), notes, setting) | limits
    columns["c_plots"] = means.plots
    columns["c_err_pct"] = np.array([row["error_pct"] if row else None for row in rows], dtype=float)
    columns["c_stratum"] = np.array([*strata.names, None], dtype=object)[strata.of_stand[placement.stand_of_row]]
    return SampledStands(stands, _mean_measures(plots.described, means, stands, placement), columns, interval)


def _mean_measures(plots: Readings, means: StandMeans, stands: StandMap, placement: Placement) -> dict[str, np.ndarray]:
    measures: dict[str, np.ndarray] = {}
    for name in ("age", "measured", "site"):
        if name in plots.values and name not in placement.inherited:
            # A stand keeps its own age and species; only its stock and measures are borrowed from its stratum.
            own = np.where(means.plots > 0, means.mean_of_known(plots[name]), np.nan)
            if not np.isnan(own).all():
                measures[name] = own
    if "species" not in stands.readings.values:
        measures["species"] = means.texts(plots["species"])
    for name in MEASURES:
        measures[name] = means.mean(plots[name]) if name in STOCKING else means.mean_of_known(plots[name])
    with np.errstate(invalid="ignore"):
        measures["dg"] = np.where(measures["n"] > 0, quadratic_diameter(measures["ba"], measures["n"]), measures["dg"])
    return measures


def stand_layer(sampled: SampledStands, placement: Placement, record: Record) -> Remarked[Layer]:
    stands, measures, columns, _ = sampled
    kept = ("id", "project", "farm", "species", "clone", "area", "cut", *placement.inherited)
    labels = {name: column for name, column in stands.readings.columns.items() if name in kept}
    mapping = mapping_of(labels, None) if placement.from_map else _own_mapping(labels)
    remarks = Remarks()
    own = record | {"mapping": mapping, "totals": totals(columns)}
    layer = remarks.take(with_results(stands.layer, _written(measures) | columns, own))
    # Added after the input's own columns have made way, so that the plots' measures are the ones read back.
    own["mapping"] = {
        "columns": recorded_mapping(layer)["columns"] | _own_mapping(measures)["columns"],
        "age_unit": "years" if "age" in measures else record["source_mapping"]["age_unit"],
    }
    return remarks.on(replace(layer, record=own))
