"""The `report` command."""

from collections.abc import Callable
from pathlib import Path

from ..files.write import Content
from ..forestry.stock.stored import DESCRIBING, Result
from ..forestry.stock.totals import totals
from ..ground.errors import InputError
from ..ground.language import tr
from ..presenting.report.report import Report
from ..presenting.stock_lines import totals_lines
from .declarations.typed import Destination, ReportOptions, Source
from .job import Job, Outcome
from .steps.layers import open_layer
from .steps.results import any_result, read_result

# From a page to the function that writes it as a PDF. Only QGIS has one.
Printer = Callable[[str], Content]
_COMMAND_OF_SECTION = {"comparison": "compare", "projection": "project", "change": "change"}


def run(job: Job, options: ReportOptions, printer: Printer | None = None) -> Outcome:
    result = read_result(job, options.input, "input", options, DESCRIBING)
    sources = {"comparison": options.comparison, "projection": options.projection, "change": options.change}
    extras = {name: _section(job, source, name, options) for name, source in sources.items() if source is not None}
    report = Report(result, extras, options.title or tr("Carbon stock report"), options.by)

    job.reporter.progress(0.2)
    outputs = {"output": _in_format(report, options.output, printer)}
    if options.pdf:
        job.reporter.progress(0.5)
        outputs["pdf"] = _in_format(report, options.pdf, printer)
    if not result.record:
        job.warn(tr("{file} has no run record, so the report's methods are incomplete.", file=result.layer.name))
    figures = totals(result.for_totals())
    return Outcome(outputs, figures, totals_lines(figures))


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


def _in_format(report: Report, destination: Destination, printer: Printer | None) -> Content:
    suffix = Path(destination).suffix.lower() if isinstance(destination, str) else ".html"
    if suffix == ".pdf" and printer:
        return printer(report.html(for_qt=True))
    return report.workbook() if suffix == ".xlsx" else report.html()
