from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...core.commands.declarations.option import Option
from ...core.commands.declarations.reporting import REPORT
from ...core.commands.job import Job, Outcome
from ...core.ground.language import N_
from ..algorithm import CommandAlgorithm

*_OPTIONS, _OUTPUT = REPORT.options
_PDF = Option("pdf", "out_file", N_("Report as PDF"), N_("The same report, ready to print."), choices=("pdf",))


class Report(CommandAlgorithm):
    command = replace(REPORT, options=(*_OPTIONS, replace(_OUTPUT, choices=(*_OUTPUT.choices, "pdf")), _PDF))
    packages = (*CommandAlgorithm.packages, "scipy", "matplotlib", "jinja2")
    pickers = ("id", "farm", "species", "age")
    announced = ("OUTPUT", "PDF")

    def work(self, context: Any) -> Callable[[Job], Outcome]:
        from ...core.presenting.report.report import run
        from ..pdf import to_pdf

        return lambda job: run(job, to_pdf)
