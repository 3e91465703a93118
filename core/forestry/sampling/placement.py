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
from ...tables.keys import keys_of, labels_of, match
from ...tables.layer import Geometry, Layer, pick, table_of
from ..inventory.areas import choose_areas, stand_keys
from ..inventory.inventory import label_of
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


@dataclass
class Strata:
    names: list[str]
    of_plot: np.ndarray
    of_stand: np.ndarray
    areas: np.ndarray


def stratify(
    job: Job,
    sheet: FieldSheet,
    placement: Placement,
    species: np.ndarray,
    mapped_species: np.ndarray,
    usable: np.ndarray,
) -> Strata:
    """`species` names each plot's, and `mapped_species` each stand's on the map; `usable` marks the estimated plots."""
    given, stand = sheet.by_plot("stratum"), placement.stand_of_plot
    if placement.stands is None:
        labels = given if "stratum" in sheet.readings.values else np.full(sheet.plots, tr("all"), dtype=object)
        of_plot, names = _numbered(labels)
        return Strata(names, of_plot, np.empty(0, dtype=int), _areas_in_sheet(sheet, of_plot, len(names)))
    readings, first = placement.stands.readings, placement.first_rows
    if "stratum" in readings.values or "stratum" in sheet.readings.values:
        labels = _or_from_plots(readings["stratum"][first], given, stand)
    elif (np.bincount(stand[usable & (stand >= 0)], minlength=placement.count) >= 2).all():
        labels = np.array([label_of(readings, row) for row in first], dtype=object)
        job.say(tr("There is no stratum column, so each stand is a stratum."))
    else:
        labels = _or_from_plots(mapped_species, species, stand)
        if len(set(species)) == 1:
            labels[pd.isna(labels)] = species[0]
        job.say(tr("There is no stratum column and some stands have under two plots, so each species is a stratum."))
    of_stand, names = _numbered(labels)
    areas = pd.Series(placement.areas()).groupby(of_stand).sum(min_count=1).reindex(range(len(names))).to_numpy()
    of_plot = np.where(stand >= 0, of_stand[stand], -1)
    return Strata(
        names, of_plot, of_stand, _areas_in_sheet(sheet, of_plot, len(names)) if np.isnan(areas).all() else areas
    )


def _or_from_plots(labels: np.ndarray, of_plots: np.ndarray, stand: np.ndarray) -> np.ndarray:
    plots = np.flatnonzero((stand >= 0) & ~pd.isna(of_plots))[::-1]
    first = np.full(len(labels), -1)
    first[stand[plots]] = plots
    return np.where(pd.isna(labels), pick(of_plots, first), labels)


def _numbered(labels: np.ndarray) -> tuple[np.ndarray, list[str]]:
    which = pd.factorize(keys_of([labels]))[0]
    return which, [labels[np.argmax(which == index)] for index in range(which.max(initial=-1) + 1)]


def _areas_in_sheet(sheet: FieldSheet, of_plot: np.ndarray, count: int) -> np.ndarray:
    """A plain area column is the whole forest's, so it can weigh only a single stratum."""
    column = "stratum_area" if "stratum_area" in sheet.readings.values or count > 1 else "area"
    groups = pd.Series(sheet.by_plot(column)).groupby(of_plot)
    areas = groups.first().where(groups.nunique() == 1).reindex(range(count)).to_numpy()
    return np.where(areas > 0, areas, np.nan)
