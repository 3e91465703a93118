"""The `project` command."""

from typing import Any

import numpy as np

from ...commands.job import Job, Outcome
from ...commands.steps.models import load_catalogue
from ...commands.steps.record import fingerprint, new_record
from ...files.read import open_input
from ...ground.codes import FAILED, severity
from ...ground.language import tr
from ...ground.notes import Notes
from ...presenting.growth_lines import projection_lines
from ...presenting.model_pages import bias_warnings
from ...presenting.stock_lines import problem_lines
from ...tables.arrays import blank, table_of
from ...tables.dates import DAYS_IN_YEAR, to_dates
from ...tables.layer import Layer
from ..catalogue.library import Catalogue
from ..inventory.stands import read_stands
from ..stock.result import attach, outcome_of, stock_columns
from ..stock.totals import total, totals
from ..stock.trace import models_of, trace
from . import series
from .class_steps import crosses_step
from .curves import Curves, State
from .timeline import Timeline, refuse_unclear_target
from .yield_table import read_yield_table

# The yearly totals go into the record unasked only while they cost little.
_CHEAP_ROWS = 200_000


def run(job: Job) -> Outcome:
    refuse_unclear_target(job)
    catalogue, layer = load_catalogue(job), open_input(job)
    _choose_models(job, catalogue)
    _continue_projection(job, layer)
    stands = read_stands(job, catalogue, layer)
    curves = Curves(job, stands.inventory, catalogue)
    for warning in bias_warnings(curve.equations.model for curve in curves.curves):
        job.warn(warning)
    timeline = Timeline(job, curves, stands.layer)
    average = series.average_over_cycle(curves, timeline) if job["harvest_age"] else None
    rows = np.flatnonzero(curves.curve >= 0)
    start, end = curves.state(rows, curves.age[rows]), curves.state(rows, timeline.ages(rows, timeline.span[rows]))
    notes = _notes(curves, timeline, rows, start, end)
    columns = _columns(curves, timeline, rows, start, end, notes, average)
    job.reporter.progress(0.55)
    figures = totals(columns) | {
        "change_c_t": total(columns["dc_t"]),
        "change_co2e_t": total(columns["dco2e_t"]),
        "harvests": average is not None,
        "long_term_average_c_t": None if average is None else total(columns["lta_t"]),
        "long_term_area_ha": None if average is None else total(columns["c_area_ha"] + 0 * columns["lta_t"]),
    }
    outputs, projection = _over_time(job, stands.layer, curves, timeline, columns)
    traced: dict[str, Any] = trace(end.stock, end.inventory) | {
        "models": models_of([*curves.applied(), *end.stock.applied])
    }
    if traced["worked"]:
        _add_growth(traced["worked"], curves, int(rows[traced["worked"]["row"]]), columns)
    parts = {"mapping": stands.mapping, "fingerprint": fingerprint(stands.inventory), "totals": figures}
    record = new_record(job, **parts, projection=projection, **traced)
    outputs["output"] = attach(job, stands.layer, columns, record)
    outcome = outcome_of(outputs, dict(figures), problem_lines(notes, stands.inventory.label))
    outcome.summary += projection_lines(figures)
    return outcome


def _choose_models(job: Job, catalogue: Catalogue) -> None:
    if job["yield_table"] is not None:
        job.options["growth_model"] = read_yield_table(job, catalogue).id
    for option, kind in (("growth_model", "growth"), ("site_model", "site")):
        if job[option]:
            job.options[option] = catalogue.resolve(job[option], kind).id


def _continue_projection(job: Job, layer: Layer) -> None:
    """A projection that is projected again goes on from where it ended."""
    ends = {"age": "age_proj", "ba": "ba_m2ha", "site": "site_m", "measured": "date_proj"}
    if layer.is_result and set(ends.values()) <= set(layer.table.columns) and "age" not in job["field"]:
        job.options |= {"field": ends | {"planted": ""} | job["field"], "age_unit": "years", "site_age": None}
        job.say(tr("{file} is a projection; this one starts where it ended.", file=layer.name))


def _notes(curves: Curves, timeline: Timeline, rows: np.ndarray, start: State, end: State) -> Notes:
    notes = curves.notes.copy()
    notes.absorb(end.stock.notes, rows)
    # A start outside the model's range weakens the change as much as an end does.
    grave = [note for note in start.stock.notes.items if note.code == "out_of_range" or severity(note.code) == FAILED]
    notes.absorb(Notes(len(rows), grave), rows)
    cuts = timeline.cuts(rows, timeline.span[rows])
    notes.add("harvested", rows[cuts > 0], [f"{count:.0f}" for count in cuts[cuts > 0]])
    for each in end.stock.applied:
        if each.equations.stepped:
            notes.add("class_step", rows[each.rows[crosses_step(start.stock.values, end.stock.values)[each.rows]]])
    return notes


def _columns(
    curves: Curves,
    timeline: Timeline,
    rows: np.ndarray,
    start: State,
    end: State,
    notes: Notes,
    average: np.ndarray | None,
) -> dict[str, Any]:
    size, failed, area = len(curves.curve), notes.failed(), curves.inventory.readings["area"]

    def placed(values: np.ndarray, if_bare: float = 0.0) -> np.ndarray:
        column = blank(size)
        column[rows], column[curves.bare] = values, if_bare
        return np.where(failed, np.nan, column)

    models = np.full(size, None, dtype=object)
    models[rows] = end.stock.model_ids()
    columns = stock_columns({name: placed(values) for name, values in end.stock.values.items()}, area, models, notes)
    before, years = placed(start.stock.values["c_tha"]), placed(timeline.span[rows], np.nan)
    carbon, co2e = columns["c_tha"] - before, columns["co2e_tha"] - placed(start.stock.values["co2e_tha"])
    columns |= {
        "age_proj": placed(end.inventory.readings["age"], np.nan),
        "date_proj": to_dates(timeline.start + years * DAYS_IN_YEAR),
        "years_proj": years,
        "ba_m2ha": placed(end.ba),
        "site_m": placed(curves.site[rows], np.nan),
        "g_model": curves.model_ids(),
        "c0_tha": before,
        **{"dc_tha": carbon, "dc_t": carbon * area, "dco2e_tha": co2e, "dco2e_t": co2e * area},
        "age_cross": placed(curves.crossing_ages()[rows], np.nan),
    }
    if average is not None:
        columns |= {"lta_tha": placed(average[rows]), "lta_t": placed(average[rows]) * area}
    return columns


def _over_time(
    job: Job, layer: Layer, curves: Curves, timeline: Timeline, columns: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The yearly outputs, and their figures for the record."""
    cheap = np.nansum(np.abs(timeline.span)) + len(layer) < _CHEAP_ROWS
    if not (cheap or job["series"] or job["yearly"] or job["chart"]):
        return {}, {}
    stands, yearly = series.series_columns(curves, timeline)
    oldest = np.nanmax(np.concatenate([yearly["age_proj"], 1.5 * columns["age_cross"], [3]]))
    projection: dict[str, Any] = {
        "yearly": series.yearly_totals(yearly, columns["c_area_ha"]),
        "increments": series.increments(curves, float(oldest)),
        "average": total(columns["lta_t"]) if "lta_t" in columns else None,
    }
    outputs: dict[str, Any] = {"yearly": series.yearly_layer(projection["yearly"])}
    if job["series"]:
        outputs["series"] = Layer("series", table_of(yearly), layer.geometry.take(stands) if layer.geometry else None)
    if job["chart"]:
        from ...presenting.charts import projection_chart

        outputs["chart"] = projection_chart(projection)
    return outputs, projection


def _add_growth(worked: dict[str, Any], curves: Curves, stand: int, columns: dict[str, Any]) -> None:
    """The worked example starts from the measured stand, not from the projected one."""
    curve, age = curves.curves[curves.curve[stand]], columns["age_proj"][stand]
    scope = curves.grown(curve, np.array([stand]), np.array([age]))
    formulas = ({"ba": curve.equations.ba_growth} if curve.equations.ba_growth else {}) | curve.equations.formulas
    start = {"start_age": curves.age[stand], "start_ba": curves.ba[stand], "site": curves.site[stand], "age": age}
    worked["stand"], worked["row"], worked["notes"] = (
        curves.inventory.label(stand),
        int(stand),
        columns["c_notes"][stand],
    )
    worked["area"] = total(columns["c_area_ha"][stand : stand + 1])
    worked["growth"] = {
        "model": curve.equations.model.id,
        "inputs": {name: float(value) for name, value in start.items() if np.isfinite(value)},
        "coefficients": curve.equations.coefficients,
        "equations": [[name, formula.text, float(np.ravel(scope[name])[0])] for name, formula in formulas.items()],
    }
