"""Finds a sheet's header, which may take two rows and have a row of units under it."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from ..ground.limits import TABLE_COLUMNS
from ..ground.text import words
from ..ground.variables import VARIABLES
from .headers import STATISTIC_WORDS, STRONG, is_unit, recognise
from .numbers import is_missing, looks_numeric
from .sheet_layout import Merged

Row = Sequence[Any]
SEARCHED_ROWS = 40
_YEAR = re.compile(r"(19|20)\d\d(\.0)?")


def header_score(rows: Sequence[Row]) -> int:
    """How many variables the likeliest header names."""
    return max(map(variables_named, rows[:SEARCHED_ROWS]), default=0)


def variables_named(row: Row) -> int:
    texts = [cell for cell in row[:TABLE_COLUMNS] if isinstance(cell, str) and 0 < len(cell) < 80]
    return len({matches[0].variable for cell in texts if (matches := recognise(cell))})


def filled_cells(row: Row) -> list[Any]:
    return [cell for cell in row if cell is not None]


def _is_units_row(row: Row) -> bool:
    filled = [cell for cell in filled_cells(row) if cell != "-"]
    # In brackets, an unknown unit counts too: its column is then reported instead of misread.
    units = [isinstance(c, str) and (is_unit(c) or (c[0] in "([" and c[-1] in ")]")) for c in filled]
    # An export may number this row like the rest, and a unit that no variable has may be among the known ones.
    no_figures = not any(looks_numeric(cell) and not is_missing(str(cell)) for cell in filled[1:])
    return any(len(str(cell)) > 1 for cell in filled) and (
        all(units) or (sum(units) >= max(3, len(units) / 2) and no_figures)
    )


def _with_unit(title: Any, unit: Any) -> Any:
    is_given = isinstance(unit, str) and not looks_numeric(unit)
    return f"{title} ({unit.strip('()[]')})" if title and is_given else title


class Header(NamedTuple):
    titles: list[Any]
    # The numbers of its rows.
    rows: list[int]


def find_header(rows: Mapping[int, list[Any]], merged: Sequence[Merged]) -> Header:
    """`rows` are those that are not empty, by their numbers."""
    start = _likeliest_row(rows)
    header = Header(rows[start], [start])
    for upper in (start, start - 1):
        if upper in rows and upper + 1 in rows and _is_one_header(rows, upper, upper == start, merged):
            header = Header(_combined(rows[upper], rows[upper + 1], upper, merged), [upper, upper + 1])
            break
    below = next((number for number in rows if number > header.rows[-1]), None)
    if below is not None and _is_units_row(rows[below]):
        titles = [_with_unit(title, cell_of(rows[below], i)) for i, title in enumerate(header.titles)]
        header = Header(titles, [*header.rows, below])
    return header


def cell_of(row: Row, column: int) -> Any:
    return row[column] if column < len(row) else None


def is_header(row: Row) -> bool:
    """For the header of a later block."""
    return (
        all(isinstance(cell, str) and not cell[0].isdigit() for cell in filled_cells(row)) and variables_named(row) >= 2
    )


def _likeliest_row(rows: Mapping[int, list[Any]]) -> int:
    first = list(rows)[:SEARCHED_ROWS]
    if "c_status" in rows[first[0]]:
        # A result's rows hold words such as measured and planted, which are names of columns too.
        return first[0]
    usual = Counter(len(filled_cells(rows[number])) for number in reversed(first)).most_common(1)[0][0]
    wide = [number for number in first if len(filled_cells(rows[number])) * 2 > usual]
    # A line such as `Talhão: | 3 | Parcela: | 1` names variables too, but between their values.
    best = max(
        wide,
        key=lambda number: (
            variables_named(rows[number]) >= 2 and _is_words(rows[number]),
            variables_named(rows[number]),
        ),
    )
    if variables_named(rows[best]) >= 2:
        return next(
            (
                number
                for number in first
                if number <= best and is_header(rows[number]) and number in wide and _heads_rows(rows, number)
            ),
            best,
        )
    # One known word may be a value, such as the condition D; then the first full row is the better guess.
    full = next(number for number in first if len(filled_cells(rows[number])) >= usual)
    return min(best, full) if variables_named(rows[best]) else full


def _heads_rows(rows: Mapping[int, list[Any]], number: int) -> bool:
    """The first block's header may name fewer variables than a later one."""
    return (
        number + 1 in rows
        and number + 2 in rows
        and not _is_words(rows[number + 1])
        and not _is_words(rows[number + 2])
    )


def _is_words(row: Row) -> bool:
    """A year may be a title too."""
    return all(
        not looks_numeric(cell) or is_missing(str(cell)) or _YEAR.fullmatch(str(cell)) for cell in filled_cells(row)
    )


def _is_one_header(rows: Mapping[int, list[Any]], top: int, top_is_likeliest: bool, merged: Sequence[Merged]) -> bool:
    upper, lower = rows[top], rows[top + 1]
    if len(filled_cells(upper)) < 2 or not _is_words(upper) or not _is_words(lower) or _is_units_row(lower):
        return False
    if top_is_likeliest and all(_is_words(row) for number, row in islice(rows.items(), SEARCHED_ROWS) if number > top):
        return False
    columns = range(max(len(upper), len(lower)))
    only_above = any(cell_of(upper, i) is not None and cell_of(lower, i) is None for i in columns)
    only_below = any(cell_of(upper, i) is None and cell_of(lower, i) is not None for i in columns[1:])
    gains = variables_named(_combined(upper, lower, top, merged)) > variables_named(
        upper if top_is_likeliest else lower
    )
    if top_is_likeliest:
        repeats = len(set(filled_cells(upper))) < len(filled_cells(upper))
        return only_below or repeats or (only_above and gains)
    return gains or (only_above and only_below and variables_named(upper) >= 2)


def _combined(upper: Row, lower: Row, top: int, merged: Sequence[Merged]) -> list[Any]:
    """A title of the upper row holds for its merged cells; in a text file, until the next title."""
    spans = [each for each in merged if each.top == top]
    titles, group = [], None
    for column in range(max(len(upper), len(lower))):
        own, part = cell_of(upper, column), cell_of(lower, column)
        outside = bool(spans) and not any(each.left <= column <= each.right for each in spans)
        if own is not None or outside or part is None:
            group = own
        titles.append(_joined(group, f"{part:.15g}" if isinstance(part, float) else part))
        if part is None:
            group = None
    return titles


def _joined(group: Any, part: Any) -> Any:
    if group is None or part is None:
        return part if group is None else group
    both = _with_unit(group, part) if is_unit(str(part)) and len(str(part)) > 1 else f"{group} {part}"
    # A group such as Identificação adds nothing to a name.
    return part if not recognise(both) and recognise(str(part)) and not _qualifies(str(group), str(part)) else both


def _qualifies(group: str, part: str) -> bool:
    """Under `Altura`, a bare `d` is no diameter; and under `Mínimo` or 2023, `DAP` is not simply the diameter."""
    own = recognise(group)
    is_measure = bool(own) and VARIABLES[own[0].variable].kind == "number"
    return (is_measure and recognise(part)[0].rank != STRONG) or bool(set(words(group)) & STATISTIC_WORDS)
