"""The `balance` command."""

from dataclasses import replace
from datetime import date

import numpy as np

from ..forestry.catalogue.library import Catalogue
from ..forestry.growth.balance import BalanceChoices, balance, with_net_change
from ..forestry.growth.figures import Figures
from ..forestry.growth.history import History, Register
from ..forestry.growth.opening import published_opening, restated, with_gone_stands
from ..forestry.growth.whole_estate import (
    dated_columns,
    estate_setting,
    estate_trace,
    history_of,
    owned_area,
    register_of,
)
from ..forestry.inventory.shape.groups import STAND_KEY, names_of, typical
from ..forestry.inventory.stands import Stands
from ..forestry.mapping.statement import statement, whole_statement
from ..forestry.stock.result import stock_columns, with_results
from ..forestry.stock.stored import Result, as_result
from ..forestry.stock.totals import totals
from ..ground.codes import meaning
from ..ground.errors import InputError
from ..ground.fields import BALANCE, IN_CO2
from ..ground.language import some, tr
from ..ground.notes import Notes
from ..presenting.statement_tables import balance_lines
from ..presenting.stock_lines import problem_lines, status_line
from ..tables.arrays import only
from ..tables.dates import date_option, day_of, to_date
from ..tables.layer import Layer, Record
from .declarations.typed import BalanceOptions, ReadingOptions
from .job import Job, Outcome
from .steps.completing import estate_choices, warn_of_sources, with_filling_read
from .steps.happenings import doubted_events, read_happenings, recorded_events
from .steps.models import load_models
from .steps.results import read_result
from .steps.stands import Tables, open_stands, read_stands, read_tables, stand_record


def run(job: Job, options: BalanceOptions) -> Outcome:
    start, end = _period(job, options)
    options = replace(options, from_=str(to_date(start)), to=str(to_date(end)))
    catalogue, options = load_models(job, options)
    layer, options = open_stands(job, options)
    options = with_filling_read(job, options, catalogue)
    stands, register, sampled = _read_register(job, read_tables(job, layer, options), catalogue, options)
    readings, size = stands.inventory.readings, len(stands.inventory)
    if np.isnan(readings["area"]).all():
        raise InputError(tr("{file} has no areas, and a balance is in tonnes. Add the hectares.", file=layer.name))
    warned = len(job.warnings)
    happenings = read_happenings(job, stands, options)
    history = history_of(stands, replace(register, events=happenings.events), catalogue, estate_choices(options))
    choices = BalanceChoices(start, end, options.fill, options.min_age, options.zone, options.gwp or "verra")
    closing, flows, notes, growth_models = balance(history, size, choices)
    job.reporter.progress(0.65)
    notes += doubted_events(job, happenings, history, size, (start, end))
    events = {
        "events": recorded_events(history, happenings.events, (start, end)),
        "event_warnings": job.warnings[warned:],
    }
    warn_of_sources(job, history, growth_models, options)
    if options.opening is not None:
        published = read_result(job, options.opening, "opening", _plain(options), (*STAND_KEY, "species"))
        opening = job.log(published_opening(published, stands, flows["open_t"], start, closing.stock.pools))
        flows = restated(flows, opening, notes)
        if len(rows := np.flatnonzero(notes.has("much_restated"))):
            job.warn(f"{meaning('much_restated')} [{names_of(readings, STAND_KEY, rows)}]")
    factor = np.nan_to_num(typical(readings["co2_factor"]), nan=44 / 12)
    flows = with_net_change(flows, readings["area"], factor)
    columns, notes = _columns(history, closing, flows, notes, end)
    basis = estate_trace(history, closing, growth_models)
    basis["models"] = [*sampled.get("models", []), *basis["models"]]
    period = {"from": options.from_, "to": options.to, "co2_factor": float(factor), "warming": choices.warming}
    parts = basis | {"balance": period | events, "model_order": catalogue.preferred}
    parts |= {name: sampled[name] for name in ("sampling", "heights", "source_mapping", "shapes", "factors") if sampled}
    record = stand_record(job, options, stands, totals(columns), parts)
    own = stands.layer.table.drop(columns=[name for name in columns if sampled and name in stands.layer.table])
    result = job.log(with_results(replace(stands.layer, table=own), columns, record))
    if options.opening is not None and len(opening.gone):
        result = with_gone_stands(result, readings, published, opening.gone, end)
        job.warn(f"{meaning('not_in_register')} [{some(published.labels()[opening.gone].tolist())}]")
    return _outcome(as_result(result, ("farm", "species")), problem_lines(notes, stands.inventory.label), options)


def _period(job: Job, options: BalanceOptions) -> tuple[float, float]:
    start, end = date_option(options.from_, "from"), date_option(options.to, "to")
    if end <= start:
        raise InputError(tr("--to must be after --from. Swap them."))
    if all((to_date(each) or date.max).day == 1 for each in (start, end + 1)):
        message = tr(
            "A date means the end of that day, so {day} is not in the period. For whole months, give --from the day "
            "before.",
            day=day_of(start),
        )
        job.warn(message)
    return start, end


def _read_register(
    job: Job, tables: Tables, catalogue: Catalogue, options: BalanceOptions
) -> tuple[Stands, Register, Record]:
    """With the record of the sample, if the figures are a field sheet's."""
    if not tables.is_sample:
        stands = read_stands(job, tables, catalogue, options)
        return stands, register_of(stands, catalogue, estate_choices(options).growth), {}
    # Late, since they load scipy.
    from .steps.sample import as_plots_options, estimate_sample, sample_outcome
    from .steps.sampled_stands import sampled_register

    sample = estimate_sample(job, tables, catalogue, as_plots_options(options))
    result = sample_outcome(job, sample, options).outputs.get("stands_output")
    if not isinstance(result, Layer):
        raise InputError(tr("{file} holds plots of no stand. Add the stand id.", file=tables.figures.layer.name))
    if any(shape.visits > 1 for shape in sample.shapes.values()):
        job.warn(
            tr("Of a field sheet, only the latest visit is used. To use all, give a row for each stand and visit.")
        )
    stands, register, _ = sampled_register(job, result, catalogue, options)
    return stands, register, result.record or {}


def _plain(options: BalanceOptions) -> ReadingOptions:
    """A result is read as its own run read it."""
    return ReadingOptions(field={name: column for name, column in options.field.items() if name in STAND_KEY})


def _columns(
    history: History, closing: Figures, flows: dict[str, np.ndarray], notes: Notes, day: float
) -> tuple[dict[str, np.ndarray], Notes]:
    """The closing stock as an estimate gives it, and the flows. The notes are those of the whole period."""
    area, stock, setting = owned_area(history, closing, day), closing.stock, estate_setting(history, closing)
    setting = setting._replace(basis=only(~stock.notes.has("too_young"), "measured"))
    columns = stock_columns(stock.values, area, stock.model_ids(), stock.notes, setting)
    notes = stock.notes.without(np.ones(notes.size, dtype=bool), ["falls"]) + notes
    notes.add("balance_unknown", np.isnan(flows["dc_t"] + flows["restated_t"]) & ~stock.failed & ~np.isnan(area))
    columns |= {"c_status": notes.statuses(), "c_notes": notes.texts()}
    return columns | dated_columns(history, closing) | flows, notes


def _outcome(result: Result, problems: list[str], options: BalanceOptions) -> Outcome:
    estate, figures = statement(result, {}).iloc[0], totals(result.for_totals())
    numbers = {name: float(estate[name]) for name in (*(field.name for field in BALANCE), *IN_CO2.values())}
    numbers |= {"change_c_t": float(estate["dc_t"]), "change_co2e_t": float(estate["dco2e_t"])}
    is_empty = bool(np.isnan(result["dc_t"]).all())
    summary = Layer("statement", whole_statement(result)) if options.summary else None
    return Outcome(
        {"output": result.layer, "summary": summary},
        {**figures, **(dict.fromkeys(numbers) if is_empty else numbers)},
        [*problems, status_line(figures), *balance_lines(result)],
        nothing_estimated=is_empty,
        some_failed=figures["stands_failed"] > 0,
    )
