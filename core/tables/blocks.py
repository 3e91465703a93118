"""A sheet in blocks: each may have its own header, and a line above it that names its farm, stand or plot."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from ..ground.text import squash
from ..ground.variables import VARIABLES
from .header_rows import Header, filled_cells, is_header
from .headers import recognise

# What a line above a block may say of all its rows.
_OF_A_BLOCK = ("project", "farm", "id", "plot", "stratum", "species", "plot_area", "area", "measured", "visit", "age")
_SEPARATOR = re.compile(r"\s+[-–—|]\s+|;|,\s")
_WORD_END = re.compile(r"\s*[:=]\s*|\s+")


class Blocks(NamedTuple):
    titles: list[Any]
    # By their numbers in the sheet, with each cell under its title.
    rows: dict[int, list[Any]]


def join_blocks(rows: Mapping[int, list[Any]], header: Header) -> Blocks:
    """The rows under the first header, with what the lines above each block say as columns."""
    titles = list(header.titles)
    width = len(filled_cells(titles))
    in_header = {match.variable for title in titles if isinstance(title, str) for match in recognise(title)[:1]}
    repeats = [rows[number] for number in header.rows]
    said: dict[str, tuple[str, Any]] = {}
    places: list[int] | None = None
    body, facts, blocks = {}, {}, 0
    for number, row in rows.items():
        if number in header.rows:
            continue
        if number < header.rows[0]:
            said = said | _statements(row, in_header)
        elif row in repeats:
            places = None
        elif not _may_be_words(row):
            body[number] = row if places is None else _moved(row, places)
            facts[number] = said
        elif _is_line(rows, number, width) and (stated := _statements(row, in_header)):
            said, blocks = said | stated, blocks + 1
        elif is_header(row) and not _statements(row, in_header):
            places = [_place(title, titles) for title in row]
        else:
            body[number] = row if places is None else _moved(row, places)
            facts[number] = said
    # One line above the only table may be about the whole farm; the size of its plots is safe to take.
    names = [name for name in _OF_A_BLOCK if name in said and (blocks or name == "plot_area")]
    if not names:
        return Blocks(titles, body)
    start = max(len(titles), *map(len, body.values()), 0)
    titles += [None] * (start - len(titles)) + [said[name][0] for name in names]
    for number, row in body.items():
        extra = [facts[number][name][1] if name in facts[number] else None for name in names]
        body[number] = [*row, *[None] * (start - len(row)), *extra]
    return Blocks(titles, body)


def _may_be_words(row: list[Any]) -> bool:
    """A quick look, which spares nearly every row the rest."""
    first = next(cell for cell in row if cell is not None)
    return isinstance(first, str) and first[:2].lower() in _openings()


@cache
def _openings() -> set[str]:
    aliases = (
        alias.strip() for each in VARIABLES.values() for alias in f"{each.aliases},{each.weak_aliases}".split(",")
    )
    return {alias[:2] for alias in aliases} | {"ár", "ín", "nº", "n°", "n.", "có"}


def _is_line(rows: Mapping[int, list[Any]], number: int, width: int) -> bool:
    """Too short for a row of the table, or followed by a header."""
    following = (rows[later] for later in range(number + 1, number + 4) if later in rows)
    return (
        len(filled_cells(rows[number])) * 2 <= width
        or len(filled_cells(rows[number])) == 1
        or any(map(is_header, following))
    )


def _statements(row: list[Any], in_header: set[str]) -> dict[str, tuple[str, Any]]:
    """By variable, the title and the value in `Parcela 3`, `Talhão: A - Área (ha): 12`, or two cells side by side."""
    parts = [
        part for cell in filled_cells(row) for part in (_SEPARATOR.split(cell) if isinstance(cell, str) else [cell])
    ]
    found: dict[str, tuple[str, Any]] = {}
    while parts:
        part = parts.pop(0)
        if not isinstance(part, str):
            continue
        title, value = part.strip(" :="), None
        if len(halves := re.split(r"\s*[:=]\s*", title, maxsplit=1)) == 2 and _variable(halves[0]):
            title, parts = halves[0], [halves[1], *parts]
        if (
            _variable(title)
            and parts
            and not (isinstance(parts[0], str) and recognise(parts[0].strip(" :=")) and len(parts[0]) > 2)
        ):
            value = parts.pop(0)
        else:
            cuts = [(part[: end.start()], part[end.end() :]) for end in _WORD_END.finditer(part)]
            title, value = next(((t, v) for t, v in reversed(cuts) if v and _variable(t)), (title, None))
            value = None if recognise(part) else value
        variable = _variable(title)
        if variable and value is not None and variable not in in_header:
            found[variable] = (title, value)
    return found


def _variable(title: str) -> str | None:
    matches = recognise(title) if 2 < len(title) < 40 else ()
    return matches[0].variable if matches and matches[0].variable in _OF_A_BLOCK else None


def _place(title: Any, titles: list[Any]) -> int:
    """The column of the first header that has this title or its meaning; else a new one."""
    meaning = recognise(str(title))[:1]
    for same in (
        lambda other: squash(other) == squash(title),
        lambda other: meaning and recognise(str(other))[:1] == meaning,
    ):
        for place, other in enumerate(titles):
            if title is not None and other is not None and same(other):
                return place
    titles.append(title)
    return len(titles) - 1


def _moved(row: list[Any], places: list[int]) -> list[Any]:
    moved = [None] * (max(places) + 1)
    for cell, place in zip(row, places, strict=False):
        moved[place] = cell
    return moved + row[len(places) :]
