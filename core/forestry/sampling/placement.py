"""Which stand each plot stands for."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from ...commands.job import Job
from ...ground.errors import InputError
from ...ground.language import some, tr
from ...ground.notes import Notes
from ...shapes.area import centres
from ...shapes.overlay import crs_for_overlay, valid_shapes
from ...tables.arrays import pick, table_of
from ...tables.keys import keys_of, labels_of, match
from ...tables.layer import Geometry, Layer
from ..inventory.areas import choose_areas, stand_keys
from ..inventory.readings import Readings
from ..inventory.stands import StandMap
from .field_sheet import FieldSheet

# What a plot takes from its stand where the sheet does not say.
_INHERITED = ("species", "clone", "stratum", "age", "planted", "measured", "site", "density")


@dataclass
class Placement:
    """Stands and strata are numbered from 0, and -1 is none."""

    stands: StandMap | None
    # A stand drawn as several polygons has several rows.
    stand_of_row: np.ndarray
    stand_of_plot: np.ndarray
    points: Geometry | None
    # The variables that the plots took from the map.
    inherited: tuple[str, ...] = ()

    @property
    def count(self) -> int:
        return int(self.stand_of_row.max(initial=-1)) + 1

    @property
    def first_rows(self) -> np.ndarray:
        return np.unique(self.stand_of_row, return_index=True)[1]

    def areas(self) -> np.ndarray:
        if self.stands is None:
            return np.empty(0)
        return pd.Series(self.stands.readings["area"]).groupby(self.stand_of_row).sum(min_count=1).to_numpy()


def place_plots(job: Job, sheet: FieldSheet, stands: StandMap | None) -> Placement:
    points = _points(job, sheet, stands)
    drawn = stands is not None
    stands = stands or _stands_of_sheet(sheet)
    if stands is None:
        return Placement(None, np.empty(0, dtype=int), np.full(sheet.plots, -1), points)
    own = stand_keys(stands.readings)
    stand_of_row = pd.factorize(np.where(pd.isna(own), np.arange(len(own)).astype(object), own))[0]
    names = [name for name in ("farm", "id") if name in sheet.readings.values and name in stands.readings.values]
    row = np.full(sheet.plots, -1)
    if "id" in names:
        keys = keys_of([stands.readings[name] for name in names])
        if len(set(keys) - {None}) < len(set(own) - {None}):
            raise InputError(tr("Stand ids repeat between farms. Add the farm to {file}.", file=sheet.layer.name))
        row = match(keys_of([sheet.by_plot(name) for name in names]), keys)
    if points and stands.layer.geometry and (row < 0).any():
        located = Layer(sheet.layer.name, sheet.layer.table, points)
        places = shapely.points(
            *np.nan_to_num(centres(points.shapes(crs_for_overlay(stands.layer, located))), nan=1e30)
        )
        plots, polygons = shapely.STRtree(valid_shapes(stands.layer)).query(places, predicate="intersects")
        inside = np.full(sheet.plots, -1)
        inside[plots] = polygons
        row = np.where(row < 0, inside, row)
    if (row < 0).all():
        raise InputError(
            tr(
                "No plot matches a stand of {file}. Give the plots the stands' ids, or coordinates.",
                file=stands.layer.name,
            )
        )
    if (row < 0).any():
        lost = labels_of([sheet.by_plot("id"), sheet.by_plot("plot")], np.flatnonzero(row < 0))
        job.warn(tr("Plots in no stand, left out of the stands and the sampling error: {ids}.", ids=some(lost, 50)))
    inherited = tuple(
        name for name in _INHERITED if name in stands.readings.values and name not in sheet.readings.values
    )
    if drawn:
        _inherit(sheet, stands.readings, row)
    return Placement(stands, stand_of_row, np.where(row >= 0, stand_of_row[row], -1), points, inherited)


def _inherit(sheet: FieldSheet, stands: Readings, row: np.ndarray) -> None:
    theirs, ours = stands.spread(row[sheet.plot]), sheet.readings
    for name in _INHERITED:
        if name in theirs.values and name not in ours.values:
            ours.values[name], ours.faults[name] = theirs[name], theirs.faults.get(name, Notes(ours.size))
            if name in theirs.columns:
                ours.columns[name] = theirs.columns[name]
        elif name in theirs.values and theirs[name].dtype == object:
            ours.values[name] = np.where(pd.isna(ours[name]), theirs[name], ours[name])


def _stands_of_sheet(sheet: FieldSheet) -> StandMap | None:
    """Without a map, the stands are those that the sheet names."""
    if "id" not in sheet.readings.values:
        return None
    keys = stand_keys(sheet.readings)
    known = (
        pd.DataFrame({"key": keys, "bare": np.isnan(sheet.readings["area"])})
        .dropna()
        .sort_values("bare", kind="stable")
    )
    rows = known.drop_duplicates("key").index.to_numpy()
    readings = sheet.readings.spread(np.sort(rows))
    readings.values = {name: readings[name] for name in ("farm", "id", "stratum", "area") if name in readings.values}
    readings.columns = {name: readings.columns[name] for name in readings.values}
    layer, notes = Layer(sheet.layer.name, table_of(dict(readings.values))), Notes(len(rows))
    choose_areas(layer, readings, None, None, notes)
    return StandMap(layer, readings, notes, np.full(len(rows), -1))


def _points(job: Job, sheet: FieldSheet, stands: StandMap | None) -> Geometry | None:
    if sheet.layer.geometry:
        return sheet.layer.geometry.take(sheet.source[sheet.first_rows()])
    x, y = sheet.by_plot("x"), sheet.by_plot("y")
    if np.isnan(x + y).all():
        return None
    # Small numbers may be degrees or the trees' places inside a plot; only the column's name tells.
    degrees = sheet.readings.columns["x"].name.lower().startswith("lon")
    mapped = stands.layer.geometry.crs if stands and stands.layer.geometry else None
    crs = job.door.crs("EPSG:4326") if degrees else mapped
    return (
        Geometry.of_shapes(pick(shapely.points(x, y), np.where(np.isnan(x + y), -1, np.arange(len(x)))), crs, "Point")
        if crs
        else None
    )
