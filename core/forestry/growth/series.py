"""A projection year by year: the series layer, the estate's totals, and the long-term average."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd

from ...ground.language import tr
from ...ground.limits import PROJECTION_ROWS, refuse_over
from ...ground.notes import Notes
from ...tables.arrays import blank, table_of
from ...tables.dates import DAYS_IN_YEAR
from ...tables.layer import Layer, Record
from ..inventory.land import land_classes
from ..stock.footing import Setting
from ..stock.result import stock_columns
from ..textbook.growth import long_term_average
from .curves import Curves
from .timeline import Timeline, year_of

# Half the interval over which the current increment is taken, in years.
_HALF_STEP = 1 / 24
_KEPT = ("c_area_ha", "vol_m3ha", "c_tha", "c_t", "co2e_tha", "co2e_t")


def _repeat(stands: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each stand so many times, and the number of each copy."""
    refuse_over(PROJECTION_ROWS, int(counts.sum()), tr("Projection rows"), tr("Project fewer stands or years."))
    return np.repeat(stands, counts), np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def _steps(timeline: Timeline, stands: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's stand, the years since its measurement, and its calendar year."""
    span = timeline.span[stands]
    if timeline.end is not None:
        # Counted back from the common date, so that every stand is shown on the same days.
        rows, copy = _repeat(stands, np.floor(np.maximum(span, 0) + 1e-9).astype(int) + 1)
        back = np.floor(np.maximum(timeline.span[rows], 0) + 1e-9).astype(int) - copy
        return rows, timeline.span[rows] - back, year_of(np.array([timeline.end])) - back
    rows, copy = _repeat(stands, np.ceil(np.maximum(span, 0) - 1e-9).astype(int) + 1)
    return rows, np.minimum(copy, np.maximum(timeline.span[rows], 0)), timeline.start_years(rows) + copy


def series_columns(curves: Curves, timeline: Timeline) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Each row's stand, and the columns. A stand that cannot be projected has a row a year too, with its reason."""
    size = len(curves.curve)
    stands, elapsed, years = _steps(timeline, np.flatnonzero(curves.curve >= 0))
    ages = timeline.ages(stands, elapsed)
    state, younger, older = (curves.state(stands, ages + s * np.minimum(_HALF_STEP, ages / 2)) for s in (0, -1, 1))
    values, grown = dict(state.stock.values, age_proj=ages, ba_m2ha=state.ba), np.where(ages > 0, ages, np.nan)
    for name, field in (("tha", "c_tha"), ("m3ha", "vol_m3ha")):
        values[f"mai_{name}"] = values[field] / grown
        rise = older.stock.values[field] - younger.stock.values[field]
        values[f"cai_{name}"] = rise / (2 * np.minimum(_HALF_STEP, grown / 2))
    calendar, others = np.unique(years), np.flatnonzero(curves.curve < 0)
    others, copy = _repeat(others, np.full(len(others), len(calendar)))
    filler = np.where((curves.bare | curves.held)[others] & ~curves.notes.failed()[others], 0.0, np.nan)
    stands, years = np.concatenate([stands, others]), np.concatenate([years, calendar[copy]])
    values = {
        name: np.concatenate([v, filler + (np.nan if name == "age_proj" else curves.constant(name)[others])])
        for name, v in values.items()
    }
    notes = Notes(size, curves.notes.items).spread(stands)
    notes.absorb(state.stock.notes, np.arange(len(ages)))
    models = np.concatenate([state.stock.model_ids(), np.full(len(others), None)])
    elapsed = np.concatenate([elapsed, blank(len(others))])
    days = timeline.start[stands] + elapsed * DAYS_IN_YEAR
    setting = Setting(days, land_classes(curves.inventory)[stands], curves.footings(stands, elapsed))
    stock = stock_columns(values, curves.inventory.readings["area"][stands], models, notes, setting)
    starts = {year: date(year, 1, 1) for year in map(int, (*calendar, *(calendar + 1)))}
    columns = {
        "stand": np.array([curves.inventory.label(row) for row in range(size)], dtype=object)[stands],
        "year": years,
        "date_from": np.array([starts[year] for year in years.tolist()], dtype=object),
        "date_to": np.array([starts[year + 1] for year in years.tolist()], dtype=object),
        **{name: values[name] for name in ("age_proj", "ba_m2ha")},
        **{name: stock[name] for name in _KEPT},
        **{name: values[name] for name in ("mai_tha", "cai_tha", "mai_m3ha", "cai_m3ha")},
        **{name: stock[name] for name in ("c_model", "c_status", "c_notes", "c_basis", "c_date", "c_land")},
    }
    order = np.lexsort((years, stands))
    return stands[order], {name: column[order] for name, column in columns.items()}


def yearly_totals(columns: Mapping[str, np.ndarray], area: np.ndarray) -> list[Record]:
    """With what each year leaves out: a stand joins only once it has been measured."""
    table = pd.DataFrame({name: columns[name] for name in ("year", "c_area_ha", "c_t", "co2e_t")}).dropna()
    return [
        {
            "year": int(year),
            "stands": len(rows),
            "area_ha": float(rows.c_area_ha.sum()),
            "c_t": float(rows.c_t.sum()),
            "co2e_t": float(rows.co2e_t.sum()),
            "left_out": len(area) - len(rows),
            "left_ha": round(max(float(np.nansum(area) - rows.c_area_ha.sum()), 0.0), 6),
        }
        for year, rows in table.groupby("year")
    ]


def yearly_layer(rows: list[Record]) -> Layer:
    names = ("year", "stands", "area_ha", "c_t", "co2e_t", "left_out", "left_ha")
    return Layer("yearly", table_of({name: np.array([row[name] for row in rows]) for name in names}))


def average_over_cycle(curves: Curves, timeline: Timeline) -> np.ndarray:
    """Each stand's long-term average stock."""
    size, stands = len(curves.curve), np.flatnonzero((curves.curve >= 0) & ~np.isnan(timeline.harvest))
    counts = np.zeros(size, dtype=int)
    counts[stands] = np.round(timeline.harvest[stands])
    rows, copy = _repeat(stands, counts[stands])
    stock = curves.state(rows, (copy + 1) * timeline.harvest[rows] / counts[rows]).stock
    average = blank(size)
    average[stands] = long_term_average(np.bincount(rows, stock.values["c_tha"], size), counts)[stands]
    curves.notes.add("out_of_range", np.unique(rows[stock.notes.has("out_of_range")]), "lta_tha")
    curves.notes.add("ignored_value", np.unique(rows[stock.failed]), "lta_tha: not_physical")
    return np.where(curves.bare, 0.0, average)


def increments(curves: Curves, oldest: float) -> Record | None:
    """Mean and current increment by age for the commonest growth model, as the area-weighted mean of its stands."""
    if not (curves.curve >= 0).any():
        return None
    index = int(np.bincount(curves.curve[curves.curve >= 0]).argmax())
    curve, stands = curves.curves[index], np.flatnonzero(curves.curve == index)
    model, weights = curve.equations.model, np.nan_to_num(curves.inventory.readings["area"][stands], nan=1.0)

    def mean_yield(age: float) -> float:
        return float(np.average(curves.yields(curve, stands, np.full(len(stands), age)), weights=weights))

    ages = np.linspace(0.5, oldest, 60).tolist()
    return {
        "model": model.id,
        "unit": "t C/ha" if curve.from_measurement else model.unit.name.replace("m3", "m³").replace("kg", "t"),
        "age": ages,
        "mean": [mean_yield(age) / age for age in ages],
        "current": [(mean_yield(age + _HALF_STEP) - mean_yield(age - _HALF_STEP)) / (2 * _HALF_STEP) for age in ages],
    }
