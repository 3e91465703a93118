"""A burn map often holds more than one fire's ground: classes of severity, unburnt land and other years."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from ...ground.language import some, tr
from ...ground.remarks import Remarked, Remarks
from ...ground.text import NO, phrase
from ...tables.arrays import mapped
from ...tables.layer import Layer
from ...tables.texts import read_texts

_HIT = r"(queimad|ardid|quemad|afe[c]?tad|atingid|burn|affected|damaged)\w*"
_UNBURNT = re.compile(
    rf"(areas? )?((nao|not|no) {_HIT}|un(burn|damag)\w+|sem (queima|fogo|danos?)|no (visible )?damage)"
)
# With the names that a raster's values get when it is turned into polygons.
_OF_CLASSES = re.compile(
    r".*\b(sever\w*|sev|intens\w*|grau|gravidade|r?d?nbr|danos?|damage|nivel)\b.*|class?e?|dn|gridcode|value"
)
# Some trees live through these.
_SHORT_OF_TOTAL = re.compile(
    r"((severi\w+|danos?|muito|very) )*((baix[oa]|baj[oa]|leve|ligeir[oa]|low|light|moderad[oa]|moderate|medi[oa]|"
    r"medium|parcial|partial) ?)+(severi\w+|damage|alt[oa]|high)?"
)
_OF_YEARS = re.compile("(?!.*pla?n?t).*(ano|year|safra|temporada|season|epoca)")
_YEAR_OR_SEASON = re.compile(r"((?:19|20)\d\d)( ?[/-] ?(?:19|20)?\d\d)?")


def not_burnt(layer: Layer, unused: Sequence[str], is_loss: np.ndarray, has_shares: bool) -> Remarked[np.ndarray]:
    """The losses that a cell calls unburnt. Classes are not turned into shares: no table of them is general."""
    remarks, found = Remarks(), np.zeros(len(layer), dtype=bool)
    texts = {name: read_texts(layer.table[name]) for name in unused} if is_loss.any() else {}
    for name, cells in texts.items():
        is_asked = bool(re.fullmatch(_HIT, phrase(name)))
        found |= is_loss & mapped(cells, _says_no if is_asked else _is_unburnt).astype(bool)
    if found.any():
        message = tr(
            "{file}: rows {rows} are not used, since they are of land that was not hit.",
            file=layer.name,
            rows=layer.row_names(np.flatnonzero(found)),
        )
        remarks.warn(message)
    for name, cells in texts.items():
        classes = [each for each in pd.unique(cells[is_loss & ~found]) if each]
        is_named = len(classes) > 1 and _OF_CLASSES.fullmatch(phrase(name))
        if not has_shares and (is_named or any(_SHORT_OF_TOTAL.fullmatch(phrase(each)) for each in classes[:50])):
            message = tr(
                "{file}, column '{column}' is not used, so all the trees are lost in each of its classes: {names}. Add "
                "a column called share, with what each row lost.",
                file=layer.name,
                column=name,
                names=some(classes),
            )
            remarks.warn(message)
    return remarks.on(found)


def _is_unburnt(text: str) -> bool:
    return bool(_UNBURNT.fullmatch(phrase(text)))


def _says_no(text: str) -> bool:
    return phrase(text) in NO or _is_unburnt(text)


def _is_of_another_year(text: str, year: int) -> bool:
    """A season such as 2024/25 is of both its years."""
    found = _YEAR_OR_SEASON.fullmatch(text)
    return bool(found and not 0 <= year - int(found[1]) <= bool(found[2]))


def of_other_years(layer: Layer, unused: Sequence[str], year: int) -> Remarked[np.ndarray]:
    """For a file whose events were all given one date."""
    remarks, found = Remarks(), np.zeros(len(layer), dtype=bool)
    for name in (each for each in unused if _OF_YEARS.match(phrase(each))):
        is_other = mapped(read_texts(layer.table[name]), partial(_is_of_another_year, year=year)).astype(bool)
        if is_other.any():
            message = tr(
                "{file}: rows {rows} are not used, since '{column}' gives another year than {year}. To count them, add "
                "a column of dates.",
                file=layer.name,
                rows=layer.row_names(np.flatnonzero(is_other)),
                column=name,
                year=str(year),
            )
            remarks.warn(message)
            found |= is_other
    return remarks.on(found)
