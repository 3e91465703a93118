"""The `report` command."""

from pathlib import Path

from ..files.write import Content
from ..forestry.stock.stored import DESCRIBING, Result
from ..forestry.stock.totals import totals
from ..ground.errors import InputError
from ..ground.language import N_, tr
from ..ground.variables import TREE_MEASURES
from ..presenting.document import Block
from ..presenting.explanation import explanation
from ..presenting.headline import kind_of
from ..presenting.report.report import Report
from ..presenting.statement_tables import balance_lines
from ..presenting.stock_lines import change_total_lines, totals_lines
from .declarations.typed import Destination, ReportOptions, Source
from .job import Job, Outcome
from .steps.layers import open_layer
from .steps.results import any_result, stock_or_change
from .steps.reworking import rework_stand
from .steps.signing import title_block

_TITLES = {
    "stock": N_("Carbon stock report"),
    "projection": N_("Carbon projection report"),
    "change": N_("Carbon stock change report"),
    "balance": N_("Carbon balance report"),
}
_COMMAND_OF_SECTION = {"comparison": "compare", "projection": "project", "change": "change"}


def run(job: Job, options: ReportOptions) -> Outcome:
    result = stock_or_change(
        job, open_layer(job, options.input, "input", options), options, (*DESCRIBING, *TREE_MEASURES)
    )
    sources = {"comparison": options.comparison, "projection": options.projection, "change": options.change}
    extras = {name: _section(job, source, name, options) for name, source in sources.items() if source is not None}
    title, signing = options.title or tr(_TITLES[kind_of(result)]), title_block(job, options.title_block)
    report = Report(result, extras, title, options.by, signing, _example(job, result))

    job.reporter.progress(0.2)
    outputs = {"output": _in_format(report, options.output)}
    if options.pdf:
        job.reporter.progress(0.5)
        outputs["pdf"] = report.pdf()
    if not result.record:
        job.warn(tr("{file} has no run record, so the report's methods are incomplete.", file=result.layer.name))
    figures = totals(result.for_totals())
    if result.layer.is_balance:
        return Outcome(outputs, figures, balance_lines(result))
    return Outcome(outputs, figures, (change_total_lines if result.layer.is_change else totals_lines)(figures))


def _example(job: Job, result: Result) -> list[Block]:
    """The stand that the run chose, if its row still gives its figure."""
    worked = result.record.get("worked") or {}
    if (
        result.record.get("command") not in ("estimate", "compare")
        or worked.get("stems")
        or not worked.get("row", len(result)) < len(result)
    ):
        return []
    reworked, catalogue = rework_stand(job, result, worked["row"])
    return explanation(result, worked["row"], reworked, catalogue, 3) if reworked.worked else []


def _section(job: Job, source: Source, name: str, options: ReportOptions) -> Result:
    layer = open_layer(job, source, name, options)
    if name not in (layer.record or {}):
        message = tr(
            "{file} is not a result of {command} with its run record. Choose another.",
            file=layer.name,
            command=_COMMAND_OF_SECTION[name],
        )
        raise InputError(message)
    return any_result(layer, options)


def _in_format(report: Report, destination: Destination) -> Content:
    suffix = Path(destination).suffix.lower() if isinstance(destination, str) else ".html"
    return report.pdf() if suffix == ".pdf" else report.workbook() if suffix == ".xlsx" else report.html()
