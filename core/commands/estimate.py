"""The `estimate` command."""

from dataclasses import replace
from typing import cast

from ..forestry.catalogue.library import Catalogue
from ..forestry.stock.evaluate import evaluate
from ..forestry.stock.result import result_columns, with_results
from ..forestry.stock.totals import totals
from ..forestry.stock.trace import trace
from ..forestry.stock.uncertainty import simulate_stands
from ..presenting.stock_lines import interval_lines, stock_summary
from ..tables.layer import Layer, Record
from .declarations.typed import EstimateOptions
from .job import Job, Outcome
from .steps.models import load_models
from .steps.record import repeating, require_record, set_against
from .steps.simulating import interval_figures, simulation_settings, with_draws
from .steps.stands import Tables, open_stands, read_stands, read_tables, stand_record, stock_outcome


def run(job: Job, options: EstimateOptions) -> Outcome:
    earlier = require_record(options.repeat) if options.repeat else None
    options = with_draws(repeating(earlier, options) if earlier else options)
    catalogue, options = load_models(job, options, earlier)
    layer, options = open_stands(job, options)
    tables = read_tables(job, layer, options)
    if tables.is_sample:
        return _from_plots(job, tables, catalogue, options, earlier)
    stands = read_stands(job, tables, catalogue, options)

    area = stands.inventory.readings["area"]
    stock = evaluate(stands.inventory, catalogue, options.pools, options.zone)
    stock, limits, interval = simulate_stands(stock, area, simulation_settings(options), job.stage(0.5, 0.7))
    columns = result_columns(stock, area) | limits
    figures = totals(columns)

    basis = trace(stock, stands.inventory) | {"interval": interval, "model_order": catalogue.preferred}
    stock.free_inputs()
    record = stand_record(job, options, stands, figures, basis)
    if earlier:
        set_against(job, record, earlier)
    result = job.log(with_results(stands.layer, columns, record))
    lines = stock_summary(stock.notes, stands.inventory.label, figures)
    lines += interval_lines(interval) if interval else []
    return stock_outcome({"output": result}, figures, lines, interval_figures(interval))


def _from_plots(
    job: Job, tables: Tables, catalogue: Catalogue, options: EstimateOptions, earlier: Record | None
) -> Outcome:
    """The stands of a field sheet; its plots, if it names no stands."""
    # Late, since it loads scipy, which stands do not need.
    from .steps.sample import as_plots_options, estimate_sample, sample_outcome, sample_totals

    sample = estimate_sample(job, tables, catalogue, as_plots_options(options))
    outcome = sample_outcome(job, sample, options)
    result = cast(Layer, outcome.outputs.get("stands_output") or outcome.outputs["output"])
    figures = sample_totals(sample)
    record = (result.record or {}) | {"totals": figures, "model_order": catalogue.preferred}
    if earlier:
        set_against(job, record, earlier)
    outputs = {"output": replace(result, record=record)}
    return replace(outcome, outputs=outputs, numbers={**figures, **interval_figures(sample.interval)})
