"""The `change` command."""

from dataclasses import replace

from ..forestry.growth.change import require_comparable, stock_change
from ..forestry.growth.change_error import change_error, error_figures
from ..forestry.growth.pairing import pair_up
from ..forestry.inventory.columns import recorded_mapping
from ..forestry.stock.seal import edited_columns
from ..forestry.stock.stored import Result
from ..ground.language import tr
from ..ground.variables import FACTORS
from ..presenting.growth_lines import change_lines, difference_lines, match_line
from .declarations.typed import ChangeOptions
from .job import Job, Outcome
from .steps.layers import open_layer
from .steps.record import new_record
from .steps.results import stock_result

_VARIABLES = ("id", "project", "farm", "species", "measured", *FACTORS)


def run(job: Job, options: ChangeOptions) -> Outcome:
    before, after = _read(job, options, "before"), _read(job, options, "after")
    require_comparable(before, after)

    pairs, method = pair_up(before, after, options.match, job.stage(0.2, 0.6))
    job.say(match_line(method))
    change = stock_change(before, after, pairs, options.years)
    if change.notes.has("model_differs").any():
        job.warn(
            tr(
                "Some stands were estimated by different methods, and are left out of the change. Estimate both "
                "dates alike."
            )
        )

    if change.layer.table["dc_tha"].dropna().eq(0).all() and change.totals["change_c_t"] is not None:
        job.warn(tr("Every stand has the same stock in both results. Check that they are of two dates."))

    error = change_error(before, after, change.layer.table)
    basis = {"change_error": error, "match": method, "change": change.totals, "pools": after.record.get("pools")}
    basis["edited_inputs"] = [each.layer.name for each in (before, after) if edited_columns(each.layer)]
    record = new_record(job, options, basis | {"before": before.layer.record, "after": after.layer.record})
    result = replace(change.layer, record=record)
    nothing_compared = bool(result.table["dc_tha"].isna().all()) and not change.notes.has("model_differs").any()
    return Outcome(
        {"output": result},
        {**change.totals, **error_figures(error)},
        [*change_lines(change), *difference_lines(error)],
        nothing_estimated=nothing_compared,
    )


def _read(job: Job, options: ChangeOptions, role: str) -> Result:
    """An age only shows a replanting, and is not worth a question: it is read where the run recorded its column."""
    layer = open_layer(job, getattr(options, role), role, options)
    ages = [name for name in ("age", "planted") if name in recorded_mapping(layer).get("columns", {})]
    return stock_result(job, layer, options, (*_VARIABLES, *ages))
