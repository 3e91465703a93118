"""The `estimate` command."""

from ..forestry.stock.evaluate import evaluate
from ..forestry.stock.result import result_columns, with_results
from ..forestry.stock.totals import totals
from ..forestry.stock.trace import trace
from ..forestry.stock.uncertainty import simulate_stands
from ..presenting.stock_lines import interval_lines, stock_summary
from .declarations.typed import EstimateOptions
from .job import Job, Outcome
from .steps.models import load_models
from .steps.record import repeating, require_record, set_against
from .steps.simulating import interval_figures, simulation_settings, with_draws
from .steps.stands import open_stands, read_stands, stand_record, stock_outcome


def run(job: Job, options: EstimateOptions) -> Outcome:
    earlier = require_record(options.repeat) if options.repeat else None
    options = with_draws(repeating(earlier, options) if earlier else options)
    catalogue, options = load_models(job, options, earlier)
    layer, options = open_stands(job, options)
    stands = read_stands(job, layer, catalogue, options)

    area = stands.inventory.readings["area"]
    stock = evaluate(stands.inventory, catalogue, options.pools, options.zone)
    stock, limits, interval = simulate_stands(stock, area, simulation_settings(options), job.stage(0.5, 0.7))
    columns = result_columns(stock, area) | limits
    figures = totals(columns)

    basis = trace(stock, stands.inventory) | {"interval": interval, "model_order": catalogue.preferred}
    stock.free_inputs()
    record = stand_record(job, options, stands, figures, basis)
    result = job.log(with_results(stands.layer, columns, record))
    if earlier:
        set_against(job, record, earlier)
    lines = stock_summary(stock.notes, stands.inventory.label, figures)
    lines += interval_lines(interval) if interval else []
    return stock_outcome({"output": result}, figures, lines, interval_figures(interval))
