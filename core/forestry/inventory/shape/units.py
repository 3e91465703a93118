"""A unit belongs to a whole column: where enough values show it, the rest have it too."""

import numpy as np

from ....ground.language import tr
from ....ground.remarks import Remarked, Remarks
from ....ground.variables import VARIABLES
from ..readings import Readings
from .groups import typical

_HEIGHTS = ("ht", "hdom")
_DIAMETERS = ("dap", "dg", "dug", "cap")
# Centimetres of diameter to a metre of height: the limits of any tree, and of one over _TALL metres.
_THINNEST, _STOUTEST, _STOUTEST_TALL, _TALL = 0.2, 15, 5, 12
# No stand is this many hectares.
_NEVER_HECTARES = 50_000


def with_column_units(readings: Readings) -> Remarked[Readings]:
    readings, remarks = readings.copy(), Remarks()
    for name in (*_HEIGHTS, *_DIAMETERS, "area", "plot_area"):
        column = readings.columns.get(name)
        if column and not column.unit and (unit := _unit_shown(readings, name)):
            readings.values[name] = readings[name] * VARIABLES[name].units[unit]
            readings.columns[name] = column._replace(unit=unit)
            message = tr(
                "The values of '{column}' show that it is in {unit}. If it is not, state it with --units.",
                column=column.name,
                unit=unit,
            )
            remarks.warn(message)
    return remarks.on(readings)


def _unit_shown(readings: Readings, name: str) -> str | None:
    known = readings[name] > 0
    values = readings[name][known]
    if name == "area":
        return "m2" if _is_shown(values > _NEVER_HECTARES, values >= 100) else None
    if name == "plot_area":
        return "ha" if _is_shown(values < VARIABLES[name].plausible[0], values <= 5) else None
    if name in _HEIGHTS:
        return _height_unit(values, readings, known)
    diameter = values / (np.pi if name == "cap" else 1)
    height = np.fmax(readings["ht"], readings["hdom"])[known]
    ratio = diameter / np.where(height > 3, height, np.nan)
    too_thick = (diameter > 200) | (ratio > _STOUTEST) | ((ratio > _STOUTEST_TALL) & (height > _TALL))
    if _is_shown(too_thick, (diameter >= 5) & ~(ratio / 10 < 1.5 * _THINNEST)):
        return "mm"
    too_thin = (diameter < 0.5) | ((ratio < _THINNEST / 2) & (diameter < 2))
    return "m" if _is_shown(too_thin, (diameter < 2) & ~(ratio * 100 > _STOUTEST)) else None


def _height_unit(heights: np.ndarray, readings: Readings, known: np.ndarray) -> str | None:
    highest = VARIABLES["ht"].plausible[1]
    if not (heights > highest).any():
        return None
    # 240 may be 24 m or 2.4 m, which only the diameter can tell.
    slender = typical(np.fmax(readings.diameters(), readings["dg"])[known] / heights)
    for unit, factor in (("dm", 0.1), ("cm", 0.01)):
        metres = heights * factor
        fits = 0.4 < slender / factor < 4 or (unit == "cm" and typical(heights) > 10 * highest)
        if fits and _is_shown(heights > highest, (metres >= 1.3) & (metres <= highest)):
            return unit
    return None


def _is_shown(impossible_as_it_is: np.ndarray, possible_in_the_unit: np.ndarray) -> bool:
    """One odd value is a slip, and fails its own row."""
    count = impossible_as_it_is.sum()
    return bool(count >= max(2, 0.2 * len(impossible_as_it_is)) and possible_in_the_unit.mean() >= 0.9)
