"""Finds the table in a sheet: under its title, and without empty rows and footnotes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time
from typing import Any

import numpy as np
import pandas as pd

from ..ground.errors import InputError
from ..ground.language import some, tr
from ..ground.limits import TABLE_COLUMNS, refuse_over
from ..ground.remarks import Remarked, Remarks
from ..ground.variables import PER_STAND, VARIABLES
from .arrays import table_of
from .blocks import join_blocks
from .header_rows import SEARCHED_ROWS, Header, Row, cell_of, filled_cells, find_header, is_header
from .headers import recognise
from .layer import Layer
from .sheet_layout import Merged, SheetLayout

_FOOTNOTE = re.compile(r"[*#`]|(fonte|fuente|source|notas?|notes?|obs\w*|legenda)\b", re.IGNORECASE)
_ERROR = re.compile(r"#(DIV/0!|N/[AD]|NAME\?|NOME\?|NULL!|NULO!|N[UÚ]M!|REF!|VALUE!|VALOR!)")
_INVISIBLE = " \t\r\n\xa0\u200b\u202f\ufeff"


def table_from_cells(
    cells: Sequence[Row], name: str, ragged: bool = True, layout: SheetLayout | None = None
) -> Remarked[Layer]:
    """`ragged` allows cells to the right of the header, which in a CSV file mean that a row has shifted."""
    remarks, layout = Remarks(), layout or SheetLayout()
    _refuse_wide(cells[:SEARCHED_ROWS], name)
    rows = {number: row for number, raw in enumerate(cells, 1) if not _is_empty(row := _trimmed(raw))}
    # Formulas are often filled down past the last stand.
    if broken := [number for number, row in rows.items() if _is_all_errors(row)]:
        rows = {number: row for number, row in rows.items() if not _is_all_errors(row)}
        remarks.say(tr("{file}: left out for holding only errors, rows {rows}.", file=name, rows=_listed(broken)))
    if not rows:
        raise InputError(tr("{file} is empty. Check the path.", file=name))
    header = find_header(rows, layout.merged)
    _fill_merged(rows, header, layout.merged, name)
    if not ragged:
        _refuse_shifted(rows, header, max(len(cells[number - 1]) for number in header.rows), name)
    titles, body = join_blocks(rows, header)
    if notes := _footnotes(body, rows) if len(titles) > 1 else []:
        body = {number: row for number, row in body.items() if number not in notes}
        remarks.say(tr("{file}: left out as footnotes, rows {rows}.", file=name, rows=_listed(notes)))
    if hidden := [number for number in layout.hidden_rows if number in body]:
        message = tr("{file} has hidden rows, which are read like the rest: {rows}.", file=name, rows=_listed(hidden))
        remarks.warn(message)
    _refuse_wide(list(body.values()), name)
    table = _columns(titles, list(body.values()))
    return remarks.on(Layer(name, table, from_cells=True, sheet_rows=np.array(list(body), dtype=int)))


def _listed(numbers: Iterable[int]) -> str:
    return some([str(number) for number in sorted(numbers)])


def _fill_merged(rows: dict[int, list[Any]], header: Header, merged: Sequence[Merged], name: str) -> None:
    """A cell merged downwards holds for each of its rows."""
    variables = [next((match.variable for match in recognise(str(title))), None) for title in header.titles]
    for top, bottom, column, _ in merged:
        value = cell_of(rows.get(top, ()), column)
        if top <= header.rows[-1] or value is None:
            continue
        covered = [rows[number] for number in range(top, min(bottom, max(rows)) + 1) if number in rows]
        if cell_of(variables, column) == "area" and "id" in variables:
            ids = [place for place, variable in enumerate(variables) if variable == "id"]
            if not {"plot", "tree"} & set(variables) and all(
                len({cell_of(row, i) for row in covered} - {None}) > 1 for i in ids
            ):
                message = tr(
                    "{file}, row {row}: one area is merged over several stands. Give each stand its own.",
                    file=name,
                    row=str(top),
                )
                raise InputError(message)
        has_areas = "area" in variables and all(cell_of(row, variables.index("area")) for row in covered)
        if len(covered) > 1 and has_areas and _is_a_total(cell_of(header.titles, column)):
            message = tr(
                "{file}, row {row}: one total is merged over several areas. Give each row its own.",
                file=name,
                row=str(top),
            )
            raise InputError(message)
        for row in covered:
            row += [None] * (column + 1 - len(row))
            row[column] = value


def _is_a_total(title: object) -> bool:
    return any(VARIABLES[match.variable].units.get(match.unit) == PER_STAND for match in recognise(str(title))[:1])


def _refuse_shifted(rows: Mapping[int, list[Any]], header: Header, width: int, name: str) -> None:
    for number, row in rows.items():
        if number > header.rows[-1] and len(row) > width:
            if not is_header(row):
                message = tr(
                    "{file}, row {row}: there are more cells than headers. Put quotes round text and decimal commas, "
                    "or save with semicolons.",
                    file=name,
                    row=str(number),
                )
                raise InputError(message)
            width = len(row)


def _refuse_wide(rows: Sequence[Row], name: str) -> None:
    widest = max((len(_trimmed(row)) for row in rows if len(row) > TABLE_COLUMNS), default=0)
    refuse_over(TABLE_COLUMNS, widest, tr("Columns in {file}", file=name), tr("Remove the unused ones."))


def _trimmed(row: Row) -> list[Any]:
    cleaned = [_text(cell) if isinstance(cell, str) else _typed(cell) for cell in row]
    while cleaned and cleaned[-1] is None:
        cleaned.pop()
    return cleaned


def _text(cell: str) -> str | None:
    text = cell.strip(_INVISIBLE)
    if text.startswith(("'=", "'+", "'-", "'@")):
        return text[1:]
    # Excel's way to keep the zeros of an id.
    return (text[2:-1] if text.startswith('="') and text.endswith('"') and text[2:-1].isdigit() else text) or None


def _typed(cell: Any) -> Any:
    """One form for each kind of cell, whichever library read it."""
    if isinstance(cell, bool):
        # As text, since True equals 1 and would pass for it.
        return str(cell)
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date()
    return float(cell) if isinstance(cell, int) else cell


def _is_all_errors(row: Row) -> bool:
    return all(cell is None or (isinstance(cell, str) and _ERROR.fullmatch(cell)) for cell in row)


def _is_empty(row: Row) -> bool:
    """A rule of dashes holds no data either."""
    return all(cell is None or (isinstance(cell, str) and not cell.strip("-–—=_")) for cell in row)


def _footnotes(body: Mapping[int, list[Any]], rows: Mapping[int, list[Any]]) -> list[int]:
    """Lines of prose under the table. `rows` are as the sheet has them."""
    found = []
    for number in reversed(list(body)):
        first, *others = filled_cells(rows[number])
        least_spaces = 3 if number - 1 in body else 1
        if others or not isinstance(first, str) or not (_FOOTNOTE.match(first) or first.count(" ") >= least_spaces):
            break
        found.append(number)
    return found


def _columns(header: Row, body: list[list[Any]]) -> pd.DataFrame:
    width = max(len(header), *map(len, body), 0)
    grid = np.empty((len(body), width), dtype=object)
    for index, row in enumerate(body):
        grid[index, : len(row)] = row
    columns: dict[str, np.ndarray] = {}
    for index in range(width):
        title = header[index] if index < len(header) else None
        if title is None and not any(cell is not None for cell in grid[:, index]):
            continue
        if isinstance(title, float):
            title = f"{title:.15g}"
        name = f"column{index + 1}" if title is None else " ".join(str(title).split())
        # The mark keeps a repeated header recognisable, so that the choice between the two is not made in silence.
        while name.lower() in map(str.lower, columns):
            name += "_"
        columns[name] = grid[:, index]
    return table_of(columns)
