"""The carbon report: one HTML page, or a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd

from ...files.workbook import Sheet, workbook_bytes
from ...forestry.mapping.groups import age_classes, labels_for, split_names
from ...forestry.mapping.summary import summarize
from ...forestry.stock.stored import Result
from ...ground.errors import OutputError
from ...ground.language import day, tr
from ..document import Block, Cards, Form, Heading, Table, Text, to_html
from ..headline import Headlines
from ..summary_table import summary_table
from . import balance, calibration, sections
from .methods import change_methods, methods
from .sheets import dictionary, sheet_of, stands_sheet


@dataclass(frozen=True)
class Report:
    result: Result
    # The results whose sections are added: comparison, projection, change.
    extras: dict[str, Result]
    title: str
    # More columns to give totals by.
    by: Sequence[str] = ()
    title_block: Sequence[tuple[str, str]] = ()
    # One stand, step by step; the record's own is shown where there is none.
    example: Sequence[Block] = ()

    def html(self) -> str:
        return to_html(self.title, self._blocks, self._subtitle)

    def pdf(self) -> bytes:
        try:
            from ..pdf import to_pdf  # Late, since only this needs ReportLab.
        except ImportError:
            raise OutputError(tr("A PDF needs the package reportlab. Install it, or write the HTML page.")) from None
        return to_pdf(self.title, self._blocks, self._subtitle)

    @property
    def _subtitle(self) -> str:
        return f"{self.result.subject} · {tr('issued on {day}', day=day(date.today()))}"

    @cached_property
    def _blocks(self) -> list[Block]:
        result = self.result
        blocks = [
            *self._headline(),
            Form(list(self.title_block)),
            *calibration.carbon_map(result),
            *(balance.pictures if result.layer.is_balance else sections.stock_map)(result),
            *self._figures(pictures=True),
            *(balance.stand_table if result.layer.is_balance else sections.stand_table)(result),
        ]
        problems = sections.problems(result)
        # Pages of names go last, where they do not hide the methods.
        long = (result.texts("c_status") != "ok").sum() > sections.MOST_TABLE_ROWS
        return blocks + ([*self._methods(), *problems] if long else [*problems, *self._methods()])

    def _headline(self) -> list[Block]:
        top = Headlines(self.result).of()
        cards = balance.cards(self.result, top) if self.result.layer.is_balance else sections.cards(top)
        return [Heading(top.title), cards, *top.blocks()]

    def workbook(self) -> bytes:
        result = self.result
        remarks = [
            block
            for block in self._headline()
            if isinstance(block, (Text, Table, Cards) if result.layer.is_balance else (Text, Table))
        ]
        summary = [
            Heading(self.title),
            *([] if result.layer.is_balance else [summary_table(summarize(result, {})[0], [])]),
            *remarks,
            Form(list(self.title_block)),
            *self._figures(pictures=False),
        ]
        header = [tr("Stand"), tr("Severity"), tr("Code"), tr("Detail"), tr("Meaning"), tr("Area (ha)")]
        return workbook_bytes(
            [
                sheet_of(tr("Summary"), summary, rounded=True),
                stands_sheet(result),
                Sheet(tr("Problems"), [header, *sections.problem_rows(result)], rounded=True),
                sheet_of(tr("Methods"), self._methods()),
                sheet_of(tr("Data dictionary"), dictionary(result)),
            ]
        )

    def _figures(self, pictures: bool) -> list[Block]:
        result, records = self.result, {name: extra.record for name, extra in self.extras.items()}
        asked = {name: labels_for(result, name, None) for name in split_names(self.by, result.layer)}
        if result.layer.is_balance:
            return [*balance.statements(result, asked, pictures), *balance.method(result)]
        ages, groups = result.ages(), {}
        groups[tr("Species")] = result.species()
        groups[tr("Age (years)")] = age_classes(ages)
        charted = list(groups)
        groups |= {tr("Farm"): result.readings["farm"], tr("Model"): result.texts("c_model")}
        groups |= asked
        groups = {title: labels for title, labels in groups.items() if not pd.isna(labels).all()}
        return [
            *sections.breakdowns(result, groups, charted, pictures),
            *calibration.fit_section(result.record, pictures),
            *sections.uncertainty(result.record),
            *sections.comparison(records.get("comparison", result.record)),
            *sections.projection(records.get("projection", result.record), pictures),
            *(sections.added_change(self.extras["change"], pictures) if "change" in self.extras else []),
            *(sections.change(result, pictures=False) if result.layer.is_change and result.record else []),
        ]

    def _methods(self) -> list[Block]:
        if self.result.layer.is_change:
            return change_methods(self.result)
        return methods(
            self.result, [extra.record for name, extra in self.extras.items() if name != "change"], self.example
        )
