"""What a check found, for the log and for its page."""

from collections import Counter

import pandas as pd

from ..forestry.inventory.readings import Readings
from ..forestry.inventory.stands import Stands
from ..forestry.stock.problems import Problems
from ..forestry.stock.totals import Totals
from ..ground.language import number, tr
from ..ground.variables import VARIABLES
from .document import Block, Bullets, Heading, Table, Text, to_html
from .shape_lines import shape_lines
from .stock_lines import problem_lines, status_line


def check_blocks(stands: Stands, problems: Problems, figures: Totals) -> list[Block]:
    readings = stands.inventory.readings
    unused = [name for shape in stands.shapes.values() for name in shape.unused]
    models = Counter(filter(None, problems.stock.model_ids()))
    header = [tr("Variable"), tr("Meaning"), tr("Column"), tr("Filled"), tr("Range")]
    blocks: list[Block] = [
        Heading(tr("How the table was read")),
        *(Text(shape_lines(file, shape)[0]) for file, shape in stands.shapes.items()),
        Heading(tr("Columns recognised")),
        Table(header, [_column_row(readings, name) for name in readings.columns], code_columns=(0,)),
        Text(tr("Not used: {columns}.", columns=unused or "-"), "note"),
        Heading(tr("Problems")),
        Bullets(problem_lines(problems.stock.notes, stands.inventory.label) or [tr("None found.")]),
    ]
    if problems.overlap_ha is not None:
        blocks.append(Text(tr("Counted twice in overlaps: {area} ha.", area=number(problems.overlap_ha, 3))))
    blocks.append(Heading(tr("What an estimate would give")))
    if models:
        blocks.append(Table([tr("Model"), tr("Stands")], list(models.items()), code_columns=(0,)))
    return [*blocks, Text(status_line(figures))]


def _column_row(readings: Readings, name: str) -> list[str | int]:
    known = readings[name][~pd.isna(readings[name])]
    has_range = VARIABLES[name].kind == "number" and len(known)
    span = f"{number(float(known.min()))} – {number(float(known.max()))}" if has_range else ""
    return [name, VARIABLES[name].caption, readings.columns[name].name, len(known), span]


def check_page(blocks: list[Block], warnings: list[str], subject: str) -> str:
    logged: list[Block] = [Heading(tr("Warnings in the log")), Bullets(warnings)] if warnings else []
    return to_html(tr("Data check"), [*blocks, *logged], subject)
