"""Reads a result back, for the commands that start from one."""

from collections.abc import Sequence

from ...forestry.stock.seal import edited_columns
from ...forestry.stock.stored import DESCRIBING, Result, as_result, require_stock
from ...ground.language import tr
from ...presenting.model_pages import recorded_bias_warnings
from ...tables.layer import Layer
from ..declarations.typed import ReadingOptions, Source
from ..job import Job
from .layers import open_layer


def read_result(
    job: Job, source: Source, role: str, options: ReadingOptions, variables: Sequence[str] = ("id", "project", "farm")
) -> Result:
    return stock_result(job, open_layer(job, source, role, options), options, variables)


def stock_or_change(
    job: Job, layer: Layer, options: ReadingOptions, variables: Sequence[str] = DESCRIBING, may_be_series: bool = False
) -> Result:
    if layer.is_change:
        _warn_of_edits(job, layer)
        return any_result(layer, options, ("id", "farm", "species"))
    return stock_result(job, layer, options, variables, may_be_series)


def stock_result(
    job: Job,
    layer: Layer,
    options: ReadingOptions,
    variables: Sequence[str] = ("id", "project", "farm"),
    may_be_series: bool = False,
) -> Result:
    require_stock(layer, may_be_series)
    _warn_of_edits(job, layer)
    for warning in recorded_bias_warnings(layer.record or {}):
        job.warn(warning)
    return any_result(layer, options, variables)


def _warn_of_edits(job: Job, layer: Layer) -> None:
    if edited := edited_columns(layer):
        job.warn(
            f"{layer.name}: " + tr("These columns were edited after the run: {columns}. Run it again.", columns=edited)
        )


def any_result(layer: Layer, options: ReadingOptions, variables: Sequence[str] = ()) -> Result:
    variables = (*variables, *(() if "c_date" in layer.table or "measured" in variables else ("measured",)))
    return as_result(layer, variables, options.field, options.age_unit, options.decimal)
