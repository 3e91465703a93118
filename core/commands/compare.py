"""The `compare` command."""

from ..forestry.stock.compare import compare_models
from ..forestry.stock.evaluate import evaluate
from ..forestry.stock.result import result_columns, with_results
from ..forestry.stock.totals import totals
from ..forestry.stock.trace import models_of, trace
from ..presenting.document import to_lines
from ..presenting.stock_lines import comparison_table, stock_summary
from .declarations.typed import StandOptions
from .job import Job, Outcome
from .steps.models import load_models
from .steps.stands import open_stands, read_stands, read_tables, stand_record, stock_outcome


def run(job: Job, options: StandOptions) -> Outcome:
    catalogue, options = load_models(job, options)
    layer, options = open_stands(job, options)
    stands = read_stands(job, read_tables(job, layer, options), catalogue, options)

    reference = evaluate(stands.inventory, catalogue, options.pools, options.zone)
    comparison = compare_models(stands.inventory, reference, catalogue, options.zone, job.stage(0.5, 0.7))
    columns = result_columns(reference, stands.inventory) | comparison.columns
    figures = totals(columns)

    basis = trace(reference, stands.inventory)
    basis |= {
        "comparison": comparison.totals,
        "models": models_of(comparison.applied),
        "model_order": catalogue.preferred,
    }
    result = job.log(with_results(stands.layer, columns, stand_record(job, options, stands, figures, basis)))
    lines = to_lines([comparison_table(comparison.totals)]) if comparison.totals else []
    lines += stock_summary(reference.notes, stands.inventory.label, figures)
    return stock_outcome({"output": result}, figures, lines)
