"""The result layers of plots and of their stands."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ...commands.job import Job
from ...tables.arrays import table_of
from ...tables.dates import to_dates
from ...tables.layer import Layer
from ..inventory.stands import StandMap, mapping_of
from ..stock.result import attach, stock_columns
from ..stock.totals import totals
from ..stock.uncertainty import interval_columns, note_unknown
from ..textbook.mensuration import quadratic_diameter
from .errors import Row
from .intervals import PlotDraws
from .placement import Placement
from .plot_stock import Plots
from .stand_means import StandMeans
from .strata import Strata
from .tally import MEASURES


def _written(values: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {name: to_dates(column) if name == "measured" else column for name, column in values.items()}


def _own_mapping(names: Iterable[str]) -> dict[str, Any]:
    return {"columns": {name: {"column": name, "unit": "", "kept_as": ""} for name in names}, "age_unit": "years"}


def plot_layer(plots: Plots, placement: Placement, draws: PlotDraws | None, record: dict[str, Any]) -> Layer:
    area, notes = plots.described["plot_area"] / 1e4, plots.notes.copy()
    limits = interval_columns(draws.of_plots(plots.values["c_tha"]), area) if draws else {}
    if draws:
        note_unknown(notes, draws.unknown)
    columns = _written(plots.described.values) | stock_columns(plots.values, area, plots.models, notes) | limits
    own = record | {"mapping": _own_mapping(plots.described.values), "rows_are": "plots"}
    return Layer("plots", table_of(columns), placement.points, own)


def stand_layer(
    job: Job,
    plots: Plots,
    placement: Placement,
    stands: StandMap,
    strata: Strata,
    errors: dict[tuple[str, int], Row],
    draws: PlotDraws | None,
    record: dict[str, Any],
) -> Layer:
    means, notes, area = (
        StandMeans(placement, strata, ~plots.notes.failed()),
        stands.notes.copy(),
        stands.readings["area"],
    )
    means.add_notes(notes, plots.notes)
    failed, described = notes.failed(), plots.described
    values = {name: np.where(failed, np.nan, means.mean(column)) for name, column in plots.values.items()}
    kept = ("id", "farm", "species", "clone", "area", *placement.inherited)
    dated = [name for name in ("age", "measured", "site") if name in described.values and name not in kept]
    own: dict[str, np.ndarray] = {name: means.mean_of_known(described[name]) for name in dated}
    # A stand keeps its own age and species; only its stock and measures are borrowed from its stratum.
    own = {name: np.where(means.plots > 0, column, np.nan) for name, column in own.items()}
    own = {name: column for name, column in own.items() if not np.isnan(column).all()}
    own |= {} if "species" in stands.readings.values else {"species": means.texts(described["species"])}
    own |= {
        name: means.mean(described[name]) if name in ("n", "ba", "volume") else means.mean_of_known(described[name])
        for name in MEASURES
    }
    with np.errstate(invalid="ignore"):
        own["dg"] = np.where(own["n"] > 0, quadratic_diameter(own["ba"], own["n"]), own["dg"])
    limits: dict[str, np.ndarray] = {}
    if draws:
        bounds, record["interval"] = draws.of_stands(means, values["c_tha"], area, notes)
        limits = interval_columns(bounds, area)
    columns = stock_columns(values, area, means.texts(plots.models), notes) | limits
    error = [errors.get(("c_tha", stand), {}).get("error_pct") for stand in placement.stand_of_row]
    columns |= {"c_plots": means.plots, "c_err_pct": np.array(error, dtype=float)}
    columns["c_stratum"] = np.array([*strata.names, None], dtype=object)[strata.of_stand[placement.stand_of_row]]
    labels = {name: column for name, column in stands.readings.columns.items() if name in kept}
    drawn = job["stands"] is not None
    mapping = mapping_of(replace(stands.readings, columns=labels), None) if drawn else _own_mapping(labels)
    result = attach(
        job, stands.layer, _written(own) | columns, record | {"mapping": mapping, "totals": totals(columns)}
    )
    # Set after the input's own columns have made way, so that the plots' measures are the ones read back.
    mapping["columns"] |= _own_mapping(own)["columns"]
    mapping["age_unit"] = "years" if "age" in own else record["source_mapping"]["age_unit"]
    return result
