"""The options that bring an estate to one date and fill its gaps, and the result that they give."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar, cast

import numpy as np

from ...forestry.catalogue.library import Catalogue
from ...forestry.catalogue.rules import WHOLE_ESTATE
from ...forestry.catalogue.vegetation import state_of
from ...forestry.growth.curve import GrowthChoices
from ...forestry.growth.history import History, Register
from ...forestry.growth.intervals import estate_interval
from ...forestry.growth.rotations import EVER
from ...forestry.growth.whole_estate import (
    EstateChoices,
    dated_columns,
    estate_setting,
    estate_trace,
    history_of,
    owned_area,
    whole_estate,
)
from ...forestry.inventory.age import without_doubtful_ages
from ...forestry.inventory.stands import Stands
from ...forestry.stock.dead_matter import dead_matter_columns
from ...forestry.stock.defaults import DefaultChoices
from ...forestry.stock.evaluate import Stock
from ...forestry.stock.footing import Setting
from ...forestry.stock.result import stock_columns
from ...forestry.stock.stock_table import StockTable, read_stock_table
from ...forestry.stock.totals import Totals
from ...forestry.stock.trace import trace
from ...forestry.stock.uncertainty import Interval, simulate_stands
from ...ground.errors import wrong_value
from ...ground.language import some, tr
from ...ground.option_names import option_name
from ...presenting.growth_lines import growth_warnings
from ...presenting.stock_lines import could_fill_lines, interval_lines, stock_summary
from ...tables.dates import date_option, to_date
from ...tables.layer import Layer, Record
from ..declarations.typed import CompletingOptions, FillingOptions, SimulatingOptions
from ..job import Job, Outcome
from .happenings import doubted_events, read_happenings
from .layers import open_layer
from .simulating import interval_figures, simulation_settings
from .stands import stock_outcome

Filling = TypeVar("Filling", bound=FillingOptions)


class Completed(NamedTuple):
    stock: Stock
    columns: dict[str, np.ndarray]
    # For the run record.
    basis: Record
    interval: Interval | None
    # What the log says of the gaps that are left.
    lines: list[str]


def with_filling_read(job: Job, options: Filling, catalogue: Catalogue) -> Filling:
    """In the form that the record keeps: the table as its content, and `today` as its date."""
    table, state = options.stock_table, options.state and state_of(options.state)
    if table is not None and not isinstance(table, Mapping):
        table = read_stock_table(open_layer(job, table, "stock_table", options))
    if options.state and not state:
        raise wrong_value(f"{option_name('state')} {options.state}", "MG, SP, MS")
    growth = options.growth_model and catalogue.resolve(options.growth_model, "growth").id
    options = replace(options, stock_table=table, state=state, growth_model=growth, fill=options.fill or bool(table))
    if isinstance(options, CompletingOptions) and options.date:
        return replace(options, date=str(to_date(date_option(options.date, "date"))))
    return options


def estate_choices(options: FillingOptions) -> EstateChoices:
    growth = GrowthChoices(options.growth_model, pools=options.pools, zone=options.zone)
    defaults = DefaultChoices(options.biome, options.state, cast(StockTable | None, options.stock_table))
    return EstateChoices(growth, defaults)


def complete(
    job: Job, stands: Stands, register: Register, catalogue: Catalogue, options: CompletingOptions
) -> Completed:
    inventory, stock = stands.inventory, register.stock
    area, progress = inventory.readings["area"], job.stage(0.5, 0.55 if job.command.name == "check" else 0.7)
    settings = simulation_settings(options) if isinstance(options, SimulatingOptions) else None
    day, setting, more = date_option(options.date, "date") if options.date else None, Setting.of(inventory), {}
    happenings = read_happenings(job, stands, options)
    register = replace(register, events=happenings.events)
    if day is None and not options.fill:
        lines = _could_fill(stands, register, catalogue, options, stock, None)
        stock, limits, interval = simulate_stands(stock, area, settings, progress)
        basis = trace(stock, inventory)
    else:
        history = history_of(stands, register, catalogue, estate_choices(options))
        figures = whole_estate(history, len(inventory), day, options.fill)
        figures.stock.notes.items += doubted_events(job, happenings, history, len(inventory), (EVER, day or 0)).items
        area = owned_area(history, figures, day)
        lines = [] if options.fill else _could_fill(stands, register, catalogue, options, figures.stock, day)
        stock, limits, interval = estate_interval(history, figures, area, settings, progress)
        basis, setting = estate_trace(history, figures), estate_setting(history, figures)
        more = {} if day is None else dated_columns(history, figures)
        warn_of_sources(job, history, set(figures.growth_model), options)
    more |= dead_matter_columns(stock, area, options.dead_matter) if options.dead_matter else {}
    columns = stock_columns(stock.values, area, stock.model_ids(), stock.notes, setting) | more | limits
    # The models' inputs are as large as the result, and writing has no use for them.
    return Completed(replace(stock, applied=[], stored_ids=columns["c_model"]), columns, basis, interval, lines)


def _could_fill(
    stands: Stands,
    register: Register,
    catalogue: Catalogue,
    options: CompletingOptions,
    stock: Stock,
    day: float | None,
) -> list[str]:
    is_empty = np.isnan(stock.values["c_tha"])
    if not is_empty.any() or catalogue.rules < WHOLE_ESTATE:
        return []
    if register.inventory.age_doubt:
        register = replace(register, inventory=without_doubtful_ages(register.inventory).value)
    history = history_of(stands, register, catalogue, estate_choices(options))
    filled, area = whole_estate(history, len(is_empty), day, True).stock, stands.inventory.readings["area"]
    return could_fill_lines(area[is_empty & ~np.isnan(filled.values["c_tha"])], area[filled.notes.has("no_biome")])


def warn_of_sources(job: Job, history: History, growth_models: set[str | None], options: FillingOptions) -> None:
    for warning in growth_warnings(map(history.curves.catalogue.get, sorted(filter(None, growth_models)))):
        job.warn(warning)
    met = history.filler.defaults.classes_met
    classes = options.stock_table["stocks"] if isinstance(options.stock_table, Mapping) else ()
    if unused := [name for name in classes if name not in met]:
        job.warn(tr("No stand has these classes of your stocks: {names}.", names=some(unused)))


def completed_outcome(result: Layer, stands: Stands, done: Completed, figures: Totals) -> Outcome:
    lines = [*stock_summary(done.stock.notes, stands.inventory.label, figures), *done.lines]
    lines += interval_lines(done.interval) if done.interval else []
    return stock_outcome({"output": result}, figures, lines, interval_figures(done.interval))
