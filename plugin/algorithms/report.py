from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ...core.commands.declarations.option import Option
from ...core.commands.declarations.reporting import REPORT
from ...core.ground.language import N_
from ..algorithm import CommandAlgorithm

*_OPTIONS, _OUTPUT = REPORT.options
_PDF = Option("pdf", "out_file", N_("Report as PDF"), N_("The same report, ready to print."), choices=("pdf",))


class Report(CommandAlgorithm):
    command = replace(REPORT, options=(*_OPTIONS, replace(_OUTPUT, choices=(*_OUTPUT.choices, "pdf")), _PDF))
    packages = (*CommandAlgorithm.packages, "scipy", "matplotlib", "jinja2")
    pickers = ("id", "farm", "species", "age")
    announced = ("OUTPUT", "PDF")

    def own_run(self, context: Any) -> Callable[..., Any]:
        from ...core.commands.report import run
        from ..pdf import to_pdf

        return partial(run, printer=to_pdf)
