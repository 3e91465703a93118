"""The group that each stand of a result belongs to, by a name that the user gave."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import number, tr
from ...ground.rounding import round_step
from ...ground.text import squash
from ...tables.columns import find_column, no_such_column
from ...tables.headers import recognise
from ...tables.layer import Layer
from ...tables.texts import read_texts
from ..stock.stored import Result

_AGE_CLASS = ("ageclass", "classedeidade", "classeidade")


def split_names(names: Sequence[str], layer: Layer) -> list[str]:
    """Each name is one column, or several with commas or semicolons between."""
    parts = ([name] if find_column(layer, name) else name.replace(";", ",").split(",") for name in names)
    return list(dict.fromkeys(part.strip() for group in parts for part in group))


def labels_for(result: Result, name: str, class_width: float | None, *others: Layer) -> np.ndarray:
    """A column's values; or a variable's, whatever its column is called; or age classes."""
    if column := find_column(result.layer, name):
        return read_texts(result.layer.table[column])
    if is_age_class(name):
        ages = result.ages()
        if np.isnan(ages).all():
            raise InputError(
                tr("{file} has no ages in a known unit. Give --field age=COLUMN or --age-unit.", file=result.layer.name)
            )
        return age_classes(ages, class_width)
    for match in recognise(name):
        if match.variable in result.readings.columns:
            return read_texts(result.layer.table[result.readings.columns[match.variable].name])
    raise no_such_column(name, result.layer, *others)


def is_age_class(name: str) -> bool:
    return squash(name) in _AGE_CLASS


def age_classes(ages: np.ndarray, width: float | None = None) -> np.ndarray:
    """Labels such as "2 – 4", each with its lower limit inside."""
    width = width or max(round_step(np.nanmax(ages, initial=1), 10), 1)
    which, lows = pd.factorize(np.floor(ages / width + 1e-9) * width)
    return np.array([*(f"{number(low)} – {number(low + width)}" for low in lows), None], dtype=object)[which]
