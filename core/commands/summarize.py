"""The `summarize` command."""

from pathlib import Path

from ..forestry.mapping.groups import is_age_class, labels_for, split_names
from ..forestry.mapping.summary import summarize
from ..forestry.mapping.zones import summarize_zones
from ..forestry.stock.stored import DESCRIBING, Result
from ..forestry.stock.totals import Totals, totals
from ..presenting.stock_lines import change_total_lines, totals_lines
from ..presenting.summary_table import summary_lines
from ..tables.layer import Layer
from .declarations.typed import Source, SummarizeOptions
from .job import Job, Outcome
from .steps.layers import open_layer
from .steps.results import stock_or_change


def run(job: Job, options: SummarizeOptions) -> Outcome:
    layer = open_layer(job, options.input, "input", options)
    result = stock_or_change(job, layer, options, DESCRIBING, may_be_series=any("year" in name for name in options.by))
    names, zones = _names_and_zones(result, options)

    if zones is None:
        groups = {name: labels_for(result, name, options.age_class) for name in names}
        summary = Layer("summary", summarize(result, groups)[0])
    else:
        outlines = open_layer(job, zones, "zones", options)
        progress = job.stage(0.1, 0.6)
        summary = job.log(summarize_zones(result, outlines, names, options.zone_name, options.age_class, progress))

    lines = summary_lines(summary.table)
    if layer.is_series:
        # A total would count each stand once for every year.
        return Outcome({"output": summary}, summary=lines)
    figures = totals(result.for_totals())
    if layer.is_change:
        return Outcome({"output": summary}, _as_change(figures), [*lines, *change_total_lines(figures)])
    return Outcome({"output": summary}, figures, [*lines, *totals_lines(figures)])


def _as_change(figures: Totals) -> dict[str, object]:
    """Under other names, so that a model never takes it for a stock."""
    return {"change_c_t": figures["total_c_t"], "change_co2e_t": figures["total_co2e_t"], "area_ha": figures["area_ha"]}


def _names_and_zones(result: Result, options: SummarizeOptions) -> tuple[list[str], Source | None]:
    """What to group by. A file's name in place of the columns is taken as the zones."""
    names = split_names(options.by, result.layer)
    if options.age_class and not any(map(is_age_class, names)):
        names.append("age_class")
    if options.zones is None and len(names) == 1 and Path(names[0]).suffix and Path(names[0]).is_file():
        return [], names[0]
    return names, options.zones
