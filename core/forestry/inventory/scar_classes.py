"""A burn map often holds more than one fire's ground: classes of severity, unburnt land and other years."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...ground.language import some, tr
from ...ground.remarks import Remarked, Remarks
from ...ground.text import as_number, phrase
from ...tables.arrays import mapped
from ...tables.layer import Layer
from ...tables.texts import read_texts

_UNBURNT = re.compile(
    r"(areas? )?((nao|not|no) (queimad|ardid|quemad|afe[c]?tad|atingid|burn|affected)\w*|unburn\w+|sem (queima|fogo))"
)
# With the names that a raster's values get when it is turned into polygons.
_OF_CLASSES = re.compile(r".*\b(sever\w*|sev|intens\w*|grau|gravidade|r?d?nbr)\b.*|classe?|dn|gridcode|value")
_OF_YEARS = re.compile(r"((fire|burn) )?(ano|year)( (d[ao] )?(fogo|fire|queima\w*|incendio|evento))?")


def not_burnt(layer: Layer, unused: Sequence[str], is_loss: np.ndarray, has_shares: bool) -> Remarked[np.ndarray]:
    """The losses that a cell calls unburnt. Classes are not turned into shares: no table of them is general."""
    remarks, found = Remarks(), np.zeros(len(layer), dtype=bool)
    texts = {name: read_texts(layer.table[name]) for name in unused} if is_loss.any() else {}
    for cells in texts.values():
        found |= is_loss & mapped(cells, _is_unburnt).astype(bool)
    if found.any():
        message = tr(
            "{file}: rows {rows} are not used, since they are of land that was not hit.",
            file=layer.name,
            rows=layer.row_names(np.flatnonzero(found)),
        )
        remarks.warn(message)
    for name, cells in texts.items():
        classes = [each for each in pd.unique(cells[is_loss & ~found]) if each]
        if not has_shares and len(classes) > 1 and _OF_CLASSES.fullmatch(phrase(name)):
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


def of_other_years(layer: Layer, unused: Sequence[str], year: int) -> Remarked[np.ndarray]:
    """For a file whose events were all given one date."""
    remarks, found = Remarks(), np.zeros(len(layer), dtype=bool)
    for name in (each for each in unused if _OF_YEARS.fullmatch(phrase(each))):
        years = mapped(read_texts(layer.table[name]), as_number).astype(float)
        if (is_other := (years > 1900) & (years != year)).any():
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
