"""Each stand at a later age, and the change on the way."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

import numpy as np

from ...ground.codes import FAILED, severity
from ...ground.notes import Notes
from ...tables.arrays import blank, pick
from ...tables.dates import DAYS_IN_YEAR, to_dates
from ...tables.layer import Record
from ..catalogue.library import Catalogue
from ..catalogue.model import Model
from ..inventory.land import land_classes
from ..inventory.stands import Stands
from ..stock.evaluate import Stock
from ..stock.footing import Setting
from ..stock.result import stock_columns
from ..stock.totals import total
from ..stock.trace import models_of, trace
from .class_steps import crosses_step
from .curve import GrowthChoices
from .curve_choice import choose_curves
from .curves import Curves, State
from .peaks import crossing_ages
from .series import average_over_cycle, increments, series_columns, yearly_totals
from .start import starting_stock
from .timeline import Target, Timeline


class ProjectionTotals(TypedDict):
    change_c_t: float | None
    change_co2e_t: float | None
    harvests: bool
    # Where the stands started: measured, model, or both.
    starts: list[str]
    long_term_average_c_t: float | None
    long_term_area_ha: float | None


@dataclass(frozen=True)
class Projection:
    curves: Curves
    timeline: Timeline
    # The stands that have a curve, and their state at the target.
    rows: np.ndarray
    start: State
    end: State
    notes: Notes
    columns: dict[str, np.ndarray]

    def models(self) -> list[Model]:
        return [curve.equations.model for curve in self.curves.curves]

    def totals(self) -> ProjectionTotals:
        columns, harvests = self.columns, "lta_t" in self.columns
        averaged = ~np.isnan(columns["lta_t"]) if harvests else np.zeros(self.notes.size, dtype=bool)
        return ProjectionTotals(
            change_c_t=total(columns["dc_t"]),
            change_co2e_t=total(columns["dco2e_t"]),
            harvests=harvests,
            starts=sorted({"measured" if curve.from_measurement else "model" for curve in self.curves.curves}),
            long_term_average_c_t=total(columns["lta_t"]) if harvests else None,
            long_term_area_ha=total(np.where(averaged, columns["c_area_ha"], np.nan)),
        )

    def trace(self) -> Record:
        """What the figures rest on, with the growth models among the models."""
        traced = trace(self.end.stock, self.end.inventory)
        traced["models"] = models_of([*self.curves.applied(), *self.end.stock.applied, *self.end.stock.volume_models])
        if worked := traced["worked"]:
            traced["worked"] = worked | _worked_growth(self.curves, int(self.rows[worked["row"]]), self.columns)
        return traced


def project_stands(
    stands: Stands, catalogue: Catalogue, choices: GrowthChoices, target: Target, earlier: Stock | None = None
) -> Projection:
    """`earlier` is where a projection ended, for one that goes on from it."""
    curves = choose_curves(
        stands.inventory, catalogue, choices, earlier or starting_stock(stands.inventory, catalogue, choices)
    )
    timeline = Timeline(curves, stands.layer, target)
    average = average_over_cycle(curves, timeline) if target.harvest_age else None
    rows = np.flatnonzero(curves.curve >= 0)
    start = curves.state(rows, curves.age[rows])
    end = curves.state(rows, timeline.ages(rows, timeline.span[rows]))
    notes = _notes(curves, timeline, rows, start, end)
    columns = _columns(curves, timeline, rows, start, end, notes, average)
    return Projection(curves, timeline, rows, start, end, notes, columns)


class YearByYear(NamedTuple):
    # The stand of each row of the series.
    stands: np.ndarray
    series: dict[str, np.ndarray]
    # The estate's totals and increments, for the chart and the record.
    figures: Record


def year_by_year(projection: Projection) -> YearByYear:
    curves, columns = projection.curves, projection.columns
    stands, series = series_columns(curves, projection.timeline)
    # The increments are those of the commonest growth model, and so are their ages.
    shown = curves.curve == np.bincount(curves.curve + 1)[1:].argmax() if len(projection.rows) else curves.curve >= 0
    oldest = np.nanmax(np.concatenate([series["age_proj"][shown[stands]], 1.5 * columns["age_cross"][shown], [3]]))
    figures = {
        "yearly": yearly_totals(series, columns["c_area_ha"]),
        "increments": increments(curves, float(oldest)),
        "average": total(columns["lta_t"]) if "lta_t" in columns else None,
    }
    return YearByYear(stands, series, figures)


def _notes(curves: Curves, timeline: Timeline, rows: np.ndarray, start: State, end: State) -> Notes:
    notes = curves.notes.copy()
    notes.absorb(end.stock.notes, rows)
    # A start outside the model's range weakens the change as much as an end does.
    grave = [note for note in start.stock.notes.items if note.code == "out_of_range" or severity(note.code) == FAILED]
    notes.absorb(Notes(len(rows), grave), rows)
    cuts = timeline.cuts(rows, timeline.span[rows])
    notes.add("harvested", rows[cuts > 0], [f"{count:.0f}" for count in cuts[cuts > 0]])
    is_older = (timeline.span[rows] > 0) & (cuts == 0)
    notes.add("shrinks", rows[is_older & (end.stock.values["c_tha"] < start.stock.values["c_tha"] * (1 - 1e-9))])
    stepped = crosses_step(start.stock.values, end.stock.values) & (end.ratio == 1)
    for each in end.stock.applied:
        if each.equations.stepped:
            notes.add("class_step", rows[each.rows[stepped[each.rows]]])
    return notes


def _columns(
    curves: Curves,
    timeline: Timeline,
    rows: np.ndarray,
    start: State,
    end: State,
    notes: Notes,
    average: np.ndarray | None,
) -> dict[str, np.ndarray]:
    size, failed, area = len(curves.curve), notes.failed(), curves.inventory.readings["area"]

    def placed(values: np.ndarray, field: str | None = None) -> np.ndarray:
        """`field` gives the value of the stands that do not grow."""
        column = curves.constant(field) if field else blank(size)
        column[rows] = values
        return np.where(failed, np.nan, column)

    models = (
        pick(curves.base.model_ids(), np.where(curves.held, np.arange(size), -1))
        if curves.base
        else np.full(size, None)
    )
    models[rows] = end.stock.model_ids()
    before, years = placed(start.stock.values["c_tha"], "c_tha"), placed(timeline.span[rows])
    days = timeline.start + timeline.span * DAYS_IN_YEAR if timeline.end is None else np.full(size, timeline.end)
    setting = Setting(days, land_classes(curves.inventory), curves.footings(np.arange(size), years))
    values = {name: placed(values, name) for name, values in end.stock.values.items()}
    columns = stock_columns(values, area, models, notes, setting)
    carbon, co2e = columns["c_tha"] - before, columns["co2e_tha"] - placed(start.stock.values["co2e_tha"], "co2e_tha")
    columns |= {
        "age_proj": placed(end.inventory.readings["age"]),
        "date_proj": to_dates(timeline.start + years * DAYS_IN_YEAR),
        "years_proj": years,
        "ba_m2ha": np.where(
            (years == 0) & np.isnan(placed(end.ba)), curves.inventory.readings["ba"], placed(end.ba, "ba")
        ),
        "hdom_m": placed(end.inventory.readings["hdom"]),
        "site_m": placed(curves.site[curves.like[rows]]),
        "g_model": curves.model_ids(),
        "c0_tha": before,
        **{"dc_tha": carbon, "dc_t": carbon * area, "dco2e_tha": co2e, "dco2e_t": co2e * area},
        "age_cross": placed(crossing_ages(curves)[rows]),
    }
    if average is not None:
        columns |= {"lta_tha": placed(average[rows], "c_tha"), "lta_t": placed(average[rows], "c_tha") * area}
    return columns


def _worked_growth(curves: Curves, stand: int, columns: Mapping[str, np.ndarray]) -> Record:
    """The worked example starts from the measured stand, not from the projected one."""
    curve, age = curves.curves[curves.curve[stand]], columns["age_proj"][stand]
    equations = curve.equations
    scope = curves.grown(curve, np.array([stand]), np.array([age]))
    formulas = ({"ba": equations.ba_growth} if equations.ba_growth else {}) | equations.formulas
    like = curves.like[stand]
    start = {"start_age": curves.age[like], **{f"start_{name}": curves.start[name][like] for name in equations.starts}}
    start |= {"site": curves.site[like], "age": age}
    before = curves.grown(curve, np.array([stand]), curves.age[[like]])[equations.model.enters]
    carried = {"enters": equations.model.enters, "before": float(np.ravel(before)[0])}
    carried |= {name: float(columns[name][stand]) for name in ("c_tha", "co2e_tha")}
    return {
        "stand": curves.inventory.label(stand),
        "row": stand,
        "notes": columns["c_notes"][stand],
        "area": total(columns["c_area_ha"][stand : stand + 1]),
        "growth": {
            "model": equations.model.id,
            "carried": carried if curve.from_measurement else None,
            "inputs": {name: float(value) for name, value in start.items() if np.isfinite(value)},
            "coefficients": equations.coefficients,
            "equations": [[name, formula.text, float(np.ravel(scope[name])[0])] for name, formula in formulas.items()],
        },
    }
