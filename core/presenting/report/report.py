"""The carbon report: one HTML page, or a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from ...files.workbook import Sheet, workbook_bytes
from ...forestry.mapping.groups import age_classes, labels_for, split_names
from ...forestry.mapping.summary import summarize
from ...forestry.stock.stored import Result
from ...ground.codes import CODES, STATUS_NAMES, meaning
from ...ground.fields import FIELDS
from ...ground.language import day, tr
from ..document import Block, Bullets, Heading, Table, Text, to_html
from ..summary_table import summary_table
from . import sections
from .methods import methods


@dataclass(frozen=True)
class Report:
    result: Result
    # The results whose sections are added: comparison, projection, change.
    extras: dict[str, Result]
    title: str
    # More columns to give totals by.
    by: Sequence[str] = ()

    def html(self, for_qt: bool = False) -> str:
        result = self.result
        blocks = [
            *sections.headline(result),
            *sections.stock_map(result),
            *self._figures(pictures=True),
            *sections.stand_table(result),
        ]
        problems = sections.problems(result)
        # Pages of names go last, where they do not hide the methods.
        long = (result.texts("c_status") != "ok").sum() > sections.MOST_TABLE_ROWS
        blocks += [*self._methods(), *problems] if long else [*problems, *self._methods()]
        return to_html(self.title, blocks, f"{result.subject} · {day(date.today())}", for_qt)

    def workbook(self) -> bytes:
        result = self.result
        remarks = [block for block in sections.headline(result) if isinstance(block, (Text, Table))]
        summary = [
            Heading(self.title),
            summary_table(summarize(result, {})[0], []),
            *remarks,
            *self._figures(pictures=False),
        ]
        header = [tr("Stand"), tr("Severity"), tr("Code"), tr("Detail"), tr("Meaning"), tr("Area (ha)")]
        return workbook_bytes(
            [
                _sheet(tr("Summary"), summary, rounded=True),
                Sheet.of(tr("Stands"), result.layer.table, rounded=True),
                Sheet(tr("Problems"), [header, *sections.problem_rows(result)], rounded=True),
                _sheet(tr("Methods"), self._methods()),
                _sheet(tr("Data dictionary"), _dictionary(result)),
            ]
        )

    def _figures(self, pictures: bool) -> list[Block]:
        result, records = self.result, {name: extra.record for name, extra in self.extras.items()}
        ages, groups = result.ages(), {}
        groups[tr("Species")] = result.species()
        groups[tr("Age (years)")] = age_classes(ages)
        charted = list(groups)
        groups |= {tr("Farm"): result.readings["farm"], tr("Model"): result.texts("c_model")}
        groups |= {name: labels_for(result, name, None) for name in split_names(self.by, result.layer)}
        groups = {title: labels for title, labels in groups.items() if not pd.isna(labels).all()}
        return [
            *sections.breakdowns(result, groups, charted, pictures),
            *sections.uncertainty(result.record),
            *sections.comparison(records.get("comparison", result.record)),
            *sections.projection(records.get("projection", result.record), pictures),
            *(sections.change(self.extras["change"], pictures) if "change" in self.extras else []),
        ]

    def _methods(self) -> list[Block]:
        return methods(self.result, [extra.record for name, extra in self.extras.items() if name != "change"])


def _sheet(name: str, blocks: list[Block], rounded: bool = False) -> Sheet:
    sheet = Sheet(name, [], set(), rounded)
    for block in blocks:
        if isinstance(block, Heading):
            sheet.rows += [[]] * bool(sheet.rows and sheet.rows[-1])
            sheet.titles.add(len(sheet.rows))
        if isinstance(block, Table):
            sheet.headings.add(len(sheet.rows))
            sheet.rows += [block.header, *block.rows, []]
        elif isinstance(block, (Heading, Text, Bullets)):
            sheet.rows += [[text] for text in (block.items if isinstance(block, Bullets) else [block.text])]
    return sheet


def _dictionary(result: Result) -> list[Block]:
    fields = [
        [name, tr(FIELDS[name].label), tr(FIELDS[name].unit)]
        if name in FIELDS
        else [name, tr("A column of the input"), ""]
        for name in result.layer.table.columns
    ]
    used = {code for notes in result.notes for code, _ in notes}
    codes = [[code, meaning(code), STATUS_NAMES[entry.severity]] for code, entry in CODES.items() if code in used]
    return [
        Table([tr("Field"), tr("Meaning"), tr("Unit")], fields),
        Table([tr("Code"), tr("Meaning"), tr("Status")], codes),
    ]
