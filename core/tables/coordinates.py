"""Latitudes and longitudes as a GPS receiver shows them."""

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


def in_decimal_degrees(column: pd.Series) -> pd.Series:
    """Any other cell stays as it is."""
    which, distinct = distinct_cells(column)
    angles = [degrees_of(cell) if isinstance(cell, str) else None for cell in distinct]
    if all(angle is None for angle in angles):
        return column
    cells = [cell if angle is None else angle for cell, angle in zip(distinct, angles, strict=True)]
    return pd.Series(np.array([*cells, None], dtype=object)[which])
