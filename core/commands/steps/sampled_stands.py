"""`estimate` on a field sheet."""

from dataclasses import replace
from typing import cast

import numpy as np

from ...forestry.catalogue.library import Catalogue
from ...forestry.growth.history import Register
from ...forestry.inventory.columns import recorded_mapping
from ...forestry.inventory.stands import Stands
from ...forestry.stock.parts import stock_of_result
from ...forestry.stock.totals import split_figures, totals
from ...ground.errors import InputError
from ...ground.language import tr
from ...presenting.sampling_lines import AS_SAMPLED, sample_lines
from ...tables.arrays import table_of
from ...tables.layer import Layer, Record
from ..declarations.typed import CompletingOptions, EstimateOptions
from ..job import Job, Outcome
from .completing import Filling, complete, completed_outcome
from .record import set_against
from .sample import as_plots_options, estimate_sample, sample_outcome, sample_totals
from .simulating import interval_figures
from .stands import Tables, read_stands, read_tables


def estimate_from_plots(
    job: Job, tables: Tables, catalogue: Catalogue, options: EstimateOptions, earlier: Record | None
) -> Outcome:
    """The stands of a field sheet; its plots, if it names no stands."""
    if options.draws and (options.date or options.fill or options.dead_matter):
        raise InputError(tr("A field sheet gives no interval with --date, --fill or --dead-matter. Leave out --draws."))
    sample = estimate_sample(job, tables, catalogue, as_plots_options(options))
    outcome = sample_outcome(job, sample, options)
    result = cast(Layer, outcome.outputs.get("stands_output") or outcome.outputs["output"])
    figures = sample_totals(sample)
    record = (result.record or {}) | {"totals": figures, "model_order": catalogue.preferred}
    result = replace(result, record=record)
    numbers = {**figures, **split_figures(figures), **interval_figures(sample.interval)}
    outcome = replace(outcome, outputs={"output": result}, numbers=numbers)
    if is_to_be_completed(options):
        lines = sample_lines(sample.plots, sample.counted.heights, sample.errors.sampling)
        outcome = _completed_sample(job, result, catalogue, options)
        outcome = replace(outcome, summary=[*lines, tr(AS_SAMPLED), *outcome.summary])
    if earlier:
        set_against(job, record, earlier)
    return outcome


def is_to_be_completed(options: CompletingOptions) -> bool:
    return bool(options.date or options.fill or options.dead_matter or options.events or options.more_events)


def sampled_register(
    job: Job, result: Layer, catalogue: Catalogue, options: Filling
) -> tuple[Stands, Register, Filling]:
    """The stands of a sample start from their plots' mean, as they would from their own measures."""
    own = replace(
        options,
        table=None,
        field={},
        set={},
        per={},
        units={},
        rows="stands",
        age_unit=recorded_mapping(result)["age_unit"],
    )
    quiet = Job(job.command, job.door)
    if "measured" in recorded_mapping(result)["columns"] and "measured" in result.table:
        # A stand that takes its stratum's mean takes its date too.
        dates = np.where(result.table["measured"].isna(), result.table["c_date"], result.table["measured"])
        result = replace(result, table=table_of({**result.table, "measured": dates}))
    stands = read_stands(quiet, read_tables(quiet, result, own), catalogue, own)
    stock = stock_of_result(result, options.pools or "total")
    return stands, Register(stands.inventory, stock, np.arange(len(result))), own


def _completed_sample(job: Job, result: Layer, catalogue: Catalogue, options: EstimateOptions) -> Outcome:
    stands, register, own = sampled_register(job, result, catalogue, options)
    done = complete(job, stands, register, catalogue, own)
    figures, record = totals(done.columns), result.record or {}
    record |= {"totals": figures, "defaults": done.basis.get("defaults", [])}
    record["models"] = [*record["models"], *done.basis["models"]]
    table = table_of({name: result.table[name] for name in result.table.columns} | done.columns)
    return completed_outcome(replace(result, table=table, record=record), stands, done, figures)
