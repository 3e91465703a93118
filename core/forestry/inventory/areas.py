"""The area that each stand's totals use: its column, else its polygon."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.notes import Notes, values_of
from ...ground.variables import VARIABLES
from ...shapes.polygons import PolygonMeasures
from ...tables.arrays import blank
from ...tables.keys import repeated
from .readings import Readings
from .shape.groups import stand_keys, typical

_TOLERANCE = 0.05
_LARGE_HECTARES, _TINY_HECTARES = 1_000, 0.001


class Areas(NamedTuple):
    # With the area that each row's totals use.
    readings: Readings
    notes: Notes
    # The hectares of each row's whole stand, which may be drawn in parts.
    whole: np.ndarray


def choose_areas(
    file: str, readings: Readings, measures: PolygonMeasures | None, same: np.ndarray | None = None
) -> Areas:
    """`same` numbers the rows that share one set of figures, where their ids do not tell; -1 for the rest."""
    readings, notes = readings.copy(), Notes(readings.size)
    polygons = measures if measures is not None and not np.isnan(measures.plane_area).all() else None
    has_column = "area" in readings.values
    if polygons and np.isnan(polygons.hectares).all() and not has_column:
        message = tr(
            "{file} has no area column, and its coordinate system is missing or does not fit its coordinates. "
            "Set the layer's CRS, or add the areas in hectares.",
            file=file,
        )
        raise InputError(message)
    stated = np.where(readings["area"] == 0, np.nan, readings["area"])
    measured = polygons.hectares if polygons else blank(readings.size)
    if has_column and not readings.columns["area"].unit and 5_000 < typical(stated / measured) < 20_000:
        stated, readings.columns["area"] = stated / 1e4, readings.columns["area"]._replace(unit="m2")
    if not has_column and typical(measured) < _TINY_HECTARES:
        message = tr(
            "The stands of {file} measure almost nothing, so its coordinate system must be wrong. Set the layer's CRS, "
            "or add the areas in hectares.",
            file=file,
        )
        raise InputError(message)
    is_tiny = measured < _TINY_HECTARES
    # Then the CRS is wrong, and the polygons can neither give an area nor doubt one.
    measured = blank(readings.size) if typical(measured) < _TINY_HECTARES else measured
    share = _shares(readings, stated, polygons, same, notes)
    area = stated * share
    rejected = _reject_units(readings, area, measured, notes)
    notes.add("area_measured", np.isnan(area) & ~np.isnan(measured) & ~rejected & has_column)
    differs = (np.abs(area / measured - 1) > _TOLERANCE) & ~rejected
    notes.add("area_differs", differs, values_of("polygon", np.round(measured[differs], 3), " ha"))
    notes.add("large_area", (area > _LARGE_HECTARES) & np.isnan(measured) & ~rejected)
    area = np.where(np.isnan(area) | rejected, measured, area)
    notes.add("no_area" if polygons or has_column else "no_area_column", np.isnan(area) & ~rejected)
    if polygons:
        notes.add("tiny_area", is_tiny)
        notes.add("invalid_geometry", polygons.invalid)
        notes.add("no_geometry", np.isnan(polygons.plane_area))
    readings.values["area"] = area
    return Areas(readings, notes, area / np.where(share > 0, share, np.nan))


def _shares(
    readings: Readings, stated: np.ndarray, polygons: PolygonMeasures | None, same: np.ndarray | None, notes: Notes
) -> np.ndarray:
    """Each polygon's part of figures that were given for its whole stand."""
    share = np.ones(readings.size)
    keys = np.full(readings.size, -1) if same is None else same
    if (keys < 0).any():
        keys = stand_keys(readings) if same is None else np.where(same >= 0, same.astype(object), stand_keys(readings))
    rows = np.flatnonzero(repeated(keys))
    if not len(rows):
        return share
    if polygons is None:
        notes.add("duplicate_id", rows)
        return share
    measures = [name for name in ("dap", "ht", "n", "ba", "volume", "age", "species") if name in readings.values]
    table = pd.DataFrame({name: readings[name][rows] for name in measures})
    table = table.assign(stated=stated[rows], plane=polygons.plane_area[rows], measured=polygons.hectares[rows])
    groups = table.groupby(pd.factorize(keys[rows])[0])
    varied = groups.transform("nunique", dropna=False) > 1
    one_stand = ~varied[measures].any(axis=1).to_numpy()
    # Equal areas may still be each polygon's own; the outlines tell which.
    whole, own = (np.abs(table.stated / size - 1) for size in (groups.measured.transform("sum"), table.measured))
    repeats_whole = (~varied.stated & ~(own < whole)).to_numpy()
    shared = repeats_whole & (one_stand | (whole < _TOLERANCE).to_numpy())
    share[rows[shared]] = (table.plane.fillna(0) / groups.plane.transform("sum")).fillna(1).to_numpy()[shared]
    notes.add("area_shared", rows[shared & ~np.isnan(stated[rows])])
    # Two copies of one polygon are not one stand drawn in parts.
    notes.add("duplicate_id", rows[~one_stand | ~varied.plane.to_numpy() & ~(whole < _TOLERANCE).to_numpy()])
    return share


def _reject_units(readings: Readings, area: np.ndarray, measured: np.ndarray, notes: Notes) -> np.ndarray:
    highest = VARIABLES["area"].plausible[1]
    unchecked = np.isnan(measured) & (area > 0)
    # Without polygons, a column that is often impossible as hectares may be square metres throughout.
    mostly = unchecked.any() and np.mean(area[unchecked] > highest) > (0.2 if (area > highest).sum() > 1 else 0.5)
    square_metres = (area / measured > 500) | (unchecked & ((area > highest) | mostly))
    notes.add("wrong_unit", square_metres, values_of("area", area[square_metres], " m2?"))
    notes.add("implausible", area < 0, values_of("area", area[area < 0]))
    rejected = square_metres | (area < 0) | readings.rejected("area")
    notes.items += readings.faults.pop("area", Notes(0)).items
    return rejected
