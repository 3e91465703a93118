"""Coordinates as a GPS receiver or Google Earth shows them."""

import re

import numpy as np
import pandas as pd

from .numbers import distinct_cells

# Minutes have two digits at most, or `45 020` metres would be an angle.
_DEGREES, _SIXTIETHS = r"\d{1,3}(?:[.,]\d+)?", r"\d\d?(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([-−nsewol]?)\s*({_DEGREES})(?:[\s°º˚:]+({_SIXTIETHS})(?:[\s'′’´:]+({_SIXTIETHS}))?)?"
    r"[\s°º˚'′’´\"″”]*([nsewol]?)"
)
_UTM = re.compile(r"(\d{6,7}(?:[.,]\d+)?) ?m? ?[ens]", re.IGNORECASE)
_SOUTH_OR_WEST = set("-−swo")


def degrees_of(text: str) -> float | None:
    """From `21°09'30.9"S`, `W 51 46,194` or `21.1586 S`. None for any other text, and for a plain number."""
    if not (found := _ANGLE.fullmatch(text.strip().lower())):
        return None
    before, *parts, after = found.groups()
    *whole, last = (float(part.replace(",", ".")) for part in parts if part)
    if not (whole or after or before.isalpha() or re.search("[°º˚]", text)) or any(part % 1 for part in whole):
        return None
    degrees, *sixtieths = (*whole, last)
    if degrees > 180 or any(part >= 60 for part in sixtieths):
        return None
    size = degrees + sum(part / 60**place for place, part in enumerate(sixtieths, 1))
    return -size if {before, after} & _SOUTH_OR_WEST else size


def _number_of(text: str) -> float | None:
    """The S of `7358120.00 m S` names the hemisphere, and is no sign."""
    found = _UTM.fullmatch(text.strip())
    return float(found[1].replace(",", ".")) if found else degrees_of(text)


def as_plain_coordinates(column: pd.Series) -> pd.Series:
    """Any other cell stays as it is."""
    which, distinct = distinct_cells(column)
    numbers = [_number_of(cell) if isinstance(cell, str) else None for cell in distinct]
    if all(number is None for number in numbers):
        return column
    cells = [cell if number is None else number for cell, number in zip(distinct, numbers, strict=True)]
    return pd.Series(np.array([*cells, None], dtype=object)[which])
