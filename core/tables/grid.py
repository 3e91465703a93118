"""Finds the table in a sheet: under its title, and without empty rows, totals and footnotes."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, time
from typing import Any

import numpy as np
import pandas as pd

from ..ground.errors import InputError
from ..ground.language import some, tr
from ..ground.limits import TABLE_COLUMNS, refuse_over
from ..ground.remarks import Remarked, Remarks
from ..ground.text import words
from .arrays import table_of
from .headers import is_unit, recognise
from .numbers import looks_numeric, sums_the_rest

Row = Sequence[Any]
_SEARCHED_ROWS = 40
_TOTAL = re.compile(r"(grand |sub ?)?(total|totais|totales|totals|soma|suma|sum|media|promedio|mean|average)( |$)")
_STARTS_TOTAL = re.compile(r"\W*(grand|sub|tot|som|sum|m[eé]|prom|ave)", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[*#`]|(fonte|fuente|source|notas?|notes?|obs\w*|legenda)\b", re.IGNORECASE)
_ERROR = re.compile(r"#(DIV/0!|N/[AD]|NAME\?|NOME\?|NULL!|NULO!|N[UÚ]M!|REF!|VALUE!|VALOR!)")
_INVISIBLE = " \t\r\n\xa0\u200b\u202f\ufeff"


def header_score(rows: Sequence[Row]) -> int:
    """How many variables the likeliest header names."""
    return max(map(_score, rows[:_SEARCHED_ROWS]), default=0)


def _score(row: Row) -> int:
    texts = [cell for cell in row[:TABLE_COLUMNS] if isinstance(cell, str) and 0 < len(cell) < 80]
    return len({matches[0].variable for cell in texts if (matches := recognise(cell))})


def table_from_cells(cells: Sequence[Row], name: str, ragged: bool = True) -> Remarked[pd.DataFrame]:
    """`ragged` allows cells to the right of the header, which in a CSV file mean that a row has shifted."""
    remarks = Remarks()
    _refuse_wide(cells[:_SEARCHED_ROWS], name)
    rows = {number: row for number, raw in enumerate(cells, 1) if not _is_empty(row := _trimmed(raw))}
    # Formulas are often filled down past the last stand.
    if broken := [number for number, row in rows.items() if _is_all_errors(row)]:
        rows = {number: row for number, row in rows.items() if not _is_all_errors(row)}
        remarks.say(
            tr("{file}: left out for holding only errors, rows {rows}.", file=name, rows=some([*map(str, broken)]))
        )
    if not rows:
        raise InputError(tr("{file} is empty. Check the path.", file=name))
    start = _header_row(rows)
    header, width = rows[start], len(cells[start - 1])
    body = {number: row for number, row in rows.items() if number > start and row != header}
    if body and _is_units_row(units := next(iter(body.values()))):
        header = [_with_unit(title, units[i] if i < len(units) else None) for i, title in enumerate(header)]
        del body[next(iter(body))]
    dropped = _closing_rows(body, header)
    body = {number: row for number, row in body.items() if number not in dropped}
    if dropped:
        listed = some([str(number) for number in sorted(dropped)])
        remarks.say(tr("{file}: left out as totals or footnotes, rows {rows}.", file=name, rows=listed))
    for number, row in body.items():
        if not ragged and len(row) > width:
            raise InputError(
                tr(
                    "{file}, row {row}: there are more cells than headers. Put quotes round text and decimal commas, "
                    "or save with semicolons.",
                    file=name,
                    row=str(number),
                )
            )
    _refuse_wide(list(body.values()), name)
    return remarks.on(_columns(header, list(body.values())))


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


def _filled(row: Row) -> list[Any]:
    return [cell for cell in row if cell is not None]


def _header_row(rows: dict[int, list[Any]]) -> int:
    first = list(rows)[:_SEARCHED_ROWS]
    usual = Counter(len(_filled(rows[number])) for number in reversed(first)).most_common(1)[0][0]
    wide = [number for number in first if len(_filled(rows[number])) * 2 > usual]
    best = max(wide, key=lambda number: _score(rows[number]))
    # One known word may be a value, such as the condition D; then the first full row is the better guess.
    full = next(number for number in first if len(_filled(rows[number])) >= usual)
    return best if _score(rows[best]) >= 2 else min(best, full) if _score(rows[best]) else full


def _is_units_row(row: Row) -> bool:
    filled = [cell for cell in _filled(row) if cell != "-"]
    # In brackets, an unknown unit counts too: its column is then reported instead of misread.
    units = [isinstance(c, str) and (is_unit(c) or (c[0] in "([" and c[-1] in ")]")) for c in filled]
    return any(len(str(cell)) > 1 for cell in filled) and all(units)


def _with_unit(title: Any, unit: Any) -> Any:
    return f"{title} ({unit.strip('()[]')})" if title and unit and unit != "-" else title


def _closing_rows(body: dict[int, list[Any]], header: Row) -> set[int]:
    labels = [i for i, title in enumerate(header) if any(m.variable in ("id", "plot") for m in recognise(str(title)))]
    dropped = {number for number, row in body.items() if _is_total(row, labels)}
    numbers = [number for number in body if number not in dropped]
    while numbers and len(header) > 1:
        last = numbers.pop()
        (first, *others), apart = _filled(body[last]), last - 1 not in body
        prose = isinstance(first, str) and not others and (_FOOTNOTE.match(first) or first.count(" ") >= 3 - 2 * apart)
        unnamed = all(i >= len(body[last]) or body[last][i] is None for i in labels or [0])
        if not prose and not (unnamed and sums_the_rest(body[last], [body[number] for number in numbers])):
            break
        dropped.add(last)
    return dropped


def _is_total(row: Row, labels: list[int]) -> bool:
    """A word such as Total in the id column, or leading a row with no id. A farm may be named Soma."""
    ids = [row[i] for i in labels if i < len(row) and row[i] is not None]
    first = ids[0] if ids else next(cell for cell in row if cell is not None)
    # Excel's own subtotals put the word after the group's name.
    if labels and not ids and isinstance(first, str) and first.casefold().endswith(" total"):
        return True
    if not isinstance(first, str) or not _STARTS_TOTAL.match(first) or not _TOTAL.match(" ".join(words(first))):
        return False
    # "Média" is also a site class, so with no id column only a row of numbers under it counts.
    return bool(labels) or all(looks_numeric(cell) for cell in _filled(row)[1:])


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
